"""What leaves a solver's process: its reports, and its answers once they are checked."""

from dataclasses import dataclass

from hdgmodel.model.deviation import Deviation
from hdgmodel.model.outcome import Outcome, Seating
from hdgmodel.model.preference import Cost
from hdgmodel.solvers.events import SolverEvent
from hdgmodel.solvers.protocol import Refutation


@dataclass(frozen=True)
class Checked:
    """An outcome that has passed the checker."""

    seating: Seating
    outcome: Outcome
    deviations: list[Deviation]
    value: Cost
    """Of the objective; 0 without one."""


@dataclass(frozen=True)
class NoneStable:
    """It is proved that no outcome is stable."""


@dataclass(frozen=True)
class Counted:
    partitions: int
    seatings: int


@dataclass(frozen=True)
class Complete:
    """An enumeration has listed everything."""


@dataclass(frozen=True)
class Exported:
    text: str


@dataclass(frozen=True)
class Proved:
    refutation: Refutation | None


@dataclass(frozen=True)
class Certified:
    text: str | None
    """None if the claim is false."""


Event = SolverEvent | Checked | NoneStable | Counted | Complete | Exported | Proved | Certified

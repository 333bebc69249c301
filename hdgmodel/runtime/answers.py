"""What leaves a solver's process: its reports, and its answers once they are checked."""

from dataclasses import dataclass

from hdgmodel.model.deviation import Deviation
from hdgmodel.model.outcome import Outcome, Seating
from hdgmodel.model.preference import Cost
from hdgmodel.solvers.events import Bound, SolverEvent
from hdgmodel.solvers.protocol import Counts, Refutation

Product = Counts | Refutation | str | None
"""What a task makes: the counts, a refutation, or the text of a model or a certificate.

It is None after an enumeration, and if the claim that was to be proved or certified is false.
"""


@dataclass(frozen=True)
class Checked:
    """An outcome that has passed the checker."""

    seating: Seating
    outcome: Outcome
    deviations: list[Deviation]
    value: Cost  # of the objective; 0 without one


@dataclass(frozen=True)
class NoneStable:
    """It is proved that no outcome is stable. It is an event of its own, so that no missing value can mean "none"."""


@dataclass(frozen=True)
class Finished:
    """A solver has finished counting, enumerating, exporting, proving or certifying."""

    product: Product


Answer = Checked | NoneStable | Finished | Bound


@dataclass(frozen=True)
class Inferred:
    """An answer to the question that was asked, which follows from the answer to a wider one."""

    answer: Answer
    why: str


Event = SolverEvent | Checked | NoneStable | Finished | Inferred

"""What every solver implements. None has to watch the clock or check its outcomes: the runtime does both."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from enum import Enum
from typing import TYPE_CHECKING, Any, NamedTuple, NoReturn, Protocol

from hdgmodel.errors import InternalError
from hdgmodel.model.outcome import Seating

from .job import Job

if TYPE_CHECKING:  # Importing numba is slow, and most solvers do without it.
    from hdgmodel.machine.kernels import Kernel


class NoOutcome(Enum):
    """A proved "none" has its own value, so that a function that forgets to return cannot claim it."""

    PROVED = "none"


NO_OUTCOME = NoOutcome.PROVED
Verdict = Seating | NoOutcome


class Counts(NamedTuple):
    partitions: int
    seatings: int
    """Those that differ by more than swaps within classes."""


class Refutation(NamedTuple):
    formula: str
    """In DIMACS."""
    proof: str
    """In DRAT."""


def _undeclared() -> NoReturn:
    raise InternalError("a solver was given a task that it does not implement")


class Backend(Protocol):
    """A solver inherits from this, and overrides the methods of the tasks that it declares in the registry.

    Each method may raise `GaveUp` for "unknown", and `NotApplicable` for a game that the solver cannot take.
    """

    def solve(self, job: Job) -> Verdict:
        """A stable outcome, or `NO_OUTCOME`."""
        return _undeclared()

    def enumerate_outcomes(self, job: Job) -> None:
        """Gives each stable outcome to `job.found`, once."""
        _undeclared()

    def count(self, job: Job) -> Counts | None:
        """For a solver that can count without listing. It gives some outcomes to `job.found`, to be checked."""
        return None

    def optimize(self, job: Job) -> NoOutcome | None:
        """Calls `job.found` and `job.lower_bound`. Returns `NO_OUTCOME` if there is no outcome to choose from."""
        return _undeclared()

    def publish(self, job: Job) -> Any:
        """The whole `Model` of an encoding, as it leaves the program. It belongs to the task `export`."""
        return _undeclared()

    def export(self, job: Job) -> str:
        """The model as the text of a file."""
        return _undeclared()

    def prove(self, job: Job) -> Refutation | None:
        """None if the formula has a model."""
        return _undeclared()

    def certify(self, job: Job) -> str | None:
        """The text of a certificate that no partition has fewer than `job.to_certify` deviators. None if one has."""
        return _undeclared()

    def preload(self, job: Job) -> None:
        """Loads what this job needs into the calling process, without waiting for anything to be compiled."""
        return

    def kernels(self) -> Sequence["Kernel"]:
        """Imports and lists the solver's compiled functions. `hdgmodel compile` builds them."""
        return ()

    def warm_up(self) -> None:
        """Imports and compiles all that any job could need, before a measurement."""
        for kernel in self.kernels():
            kernel.require_all()


@dataclass(frozen=True)
class Decider(Backend):
    """A solver that is one function."""

    decide: Callable[[Job], Verdict]

    def solve(self, job: Job) -> Verdict:
        return self.decide(job)

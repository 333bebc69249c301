"""What a solver is given, and how it speaks back."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from math import inf
from time import monotonic

from hdgmodel.errors import InternalError
from hdgmodel.machine.allowance import checkpoint, leave_caller
from hdgmodel.model.concepts import ENVY_FREE, INDIVIDUAL
from hdgmodel.model.game import Game
from hdgmodel.model.outcome import Seating
from hdgmodel.model.preference import Cost
from hdgmodel.model.question import Question

from .events import Bound, Built, Compiled, Compiling, Progress, SolverEvent

SAT_SOLVERS = ("cadical195", "cadical153", "glucose42", "glucose4", "maplechrono", "minisat22")


def _ignore(event: SolverEvent) -> None:
    return None


def _refuse_outcome(seating: Seating) -> Cost:
    raise InternalError("a solver reported an outcome where none was asked for")


@dataclass(frozen=True)
class Job:
    question: Question
    seed: int = 0
    workers: int = 1
    sat_solver: str = SAT_SOLVERS[0]
    probing: bool = True
    """Whether an encoding may drop, narrow and split its table before the engine starts."""
    deadline: float = inf
    """When the solver will be stopped, on the clock `monotonic`."""
    wants_path: bool = False
    to_beat: Cost | None = None
    """The value of the best outcome known, so that an optimizer looks only for better ones."""
    to_certify: int = 0
    """The number of deviators that a certificate is to prove every partition to have."""
    most_outcomes: float = inf
    """An enumeration stops after this many."""
    excused: frozenset[int] = frozenset()
    """Classes whose deviations do not count. Only the task `explain` sets them."""
    send: Callable[[SolverEvent], None] = field(default=_ignore, repr=False)
    found: Callable[[Seating], Cost] = field(default=_refuse_outcome, repr=False)
    """Takes one outcome of an enumeration, or a candidate of an optimization. It checks it, and returns its value."""

    @property
    def game(self) -> Game:
        return self.question.game

    @property
    def is_timed(self) -> bool:
        """Whether there is a deadline. Without one, a local search has to give up by itself."""
        return self.deadline < inf

    @property
    def seconds_left(self) -> float:
        return self.deadline - monotonic()

    @property
    def individual(self) -> bool:
        """Whether individual stability by itself is asked, so that members can veto a newcomer."""
        return self.question.concepts == (INDIVIDUAL,)

    @property
    def envy(self) -> bool:
        """Whether envy-freeness by itself is asked, so that agents take others' places instead of moving."""
        return self.question.concepts == (ENVY_FREE,)

    def without_objective(self) -> "Job":
        return replace(self, question=replace(self.question, objective=None), to_beat=None)

    def progress(self, text: str) -> None:
        checkpoint()
        self.send(Progress(text))

    def built(self, **size: int) -> None:
        self.send(Built(size))
        checkpoint()

    @contextmanager
    def compiling(self, title: str, is_kept: bool) -> Iterator[None]:
        leave_caller()
        self.send(Compiling(title, is_kept))
        yield
        self.send(Compiled())

    def lower_bound(self, value: Cost) -> None:
        self.send(Bound(value))

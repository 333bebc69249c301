"""The one place where events are interpreted: what is known so far, and whether it answers the question."""

from collections import deque
from dataclasses import dataclass, field
from time import monotonic
from typing import assert_never

from hdgmodel.errors import WrongAnswer
from hdgmodel.machine.kernel_cache import SETTING as CACHE_SETTING
from hdgmodel.model.objectives import may_cost_below_zero
from hdgmodel.model.preference import Cost
from hdgmodel.model.question import Question
from hdgmodel.solvers.events import Bound, Built, Compiled, Compiling, Progress, Walked
from hdgmodel.text import rounded, saved_number

from .answers import Certified, Checked, Complete, Counted, Event, Exported, NoneStable, Proved
from .support import Task


@dataclass
class Compilation:
    event: Compiling
    began: float
    ended: float | None = None

    def __str__(self) -> str:
        spent = f"{(self.ended or monotonic()) - self.began:.1f} s went to compiling {self.event.title}"
        if not self.event.is_kept:
            return f"{spent}, and there is nowhere to keep it: set {CACHE_SETTING} to a folder with room"
        return f"{spent}, which happens once" + ("" if self.ended else " and goes on in the background")


@dataclass
class Findings:
    task: Task
    question: Question

    is_settled: bool = False
    is_none: bool = False
    """Whether it is proved that there is no outcome to give."""
    best: Checked | None = None
    bound: Cost | None = 0
    """None as long as costs could be as low as any."""
    unread: deque[Checked] = field(default_factory=deque)
    """The outcomes of an enumeration that nobody has taken yet."""
    counted: Counted | None = None
    exported: Exported | None = None
    proved: Proved | None = None
    certified: Certified | None = None
    path: list[str] = field(default_factory=list)
    crashes: list[dict[str, str]] = field(default_factory=list)

    solver: str | None = None
    """The one that settled the question, or else found the best outcome."""
    finder: str | None = None
    bounder: str | None = None
    statistics: dict[str, dict[str, float]] = field(default_factory=dict)
    compilations: dict[str, Compilation] = field(default_factory=dict)
    activities: dict[str, str] = field(default_factory=dict)
    _started: dict[str, float] = field(default_factory=dict)

    def __post_init__(self) -> None:
        objective = self.question.objective
        is_users = objective is not None and objective.expression is not None
        if is_users or (self.question.asks_for_costs and may_cost_below_zero(self.question.game)):
            self.bound = None

    def start(self, solver: str) -> None:
        self._started[solver], self.activities[solver] = monotonic(), "building"

    def absorb(self, solver: str, event: Event) -> None:
        match event:
            case Checked():
                self._take_outcome(solver, event)
            case NoneStable() if self.best:
                raise WrongAnswer(f"{solver} says none, but {self.finder} has found an outcome")
            case NoneStable():
                self.is_none = True
                self._settle(solver)
            case Bound():
                self._take_bound(solver, event.value)
            case Counted():
                self.counted = event
                self._settle(solver)
            case Exported():
                self.exported = event
                self._settle(solver)
            case Proved():
                self.proved = event
                self._settle(solver)
            case Certified():
                self.certified = event
                self._settle(solver)
            case Complete():
                self._settle(solver)
            case Walked():
                self.path += event.path
            case Progress():
                self.activities[solver] = event.text
            case Built():
                seconds = round(monotonic() - self._started[solver], 4)
                self.statistics[solver] = {"build_seconds": seconds, **event.size}
                self.activities[solver] = "solving, " + ", ".join(f"{n:,} {name}" for name, n in event.size.items())
            case Compiling():
                self.compilations[solver] = Compilation(event, monotonic())
                self.activities[solver] = "compiling"
            case Compiled():
                self.compilations[solver].ended = monotonic()
                self.activities[solver] = "solving"
            case _:
                assert_never(event)

    def _settle(self, solver: str) -> None:
        if not self.is_settled:
            self.is_settled, self.solver = True, solver

    def _take_outcome(self, solver: str, found: Checked) -> None:
        if self.task is Task.ENUMERATE:
            self.unread.append(found)
            self.solver = self.finder = solver
        elif self.best is None or found.value < self.best.value:
            self.best, self.solver, self.finder = found, solver, solver
            self._compare_with_bound(solver)

    def _take_bound(self, solver: str, bound: Cost) -> None:
        if self.bound is None or bound > self.bound:
            self.bound, self.bounder = bound, solver
            self._compare_with_bound(solver)

    def _compare_with_bound(self, solver: str) -> None:
        if self.best is None or self.bound is None:
            return
        if self.bound > self.best.value:
            raise WrongAnswer(
                f"{self.bounder} claims a lower bound of {saved_number(self.bound)}, "
                f"but {self.finder} has reached {saved_number(self.best.value)}"
            )
        if self.bound == self.best.value:
            self._settle(solver)

    @property
    def contributors(self) -> frozenset[str]:
        """The solvers that the answer rests on. One may find the best outcome, and another prove that it is."""
        return frozenset(name for name in (self.solver, self.finder, self.bounder) if name)

    def status_line(self, running: list[str]) -> str:
        parts = [f"{solver}: {self.activities[solver]}" for solver in running]
        if self.task is Task.OPTIMIZE and self.best:
            sign = self.question.objective.sign if self.question.objective else 1
            bound = "" if self.bound is None else f", bound {rounded(sign * self.bound)}"
            parts.insert(0, f"best {rounded(sign * self.best.value)}{bound}")
        return " | ".join(parts)

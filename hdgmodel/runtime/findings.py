"""The one place where events are interpreted: what is known so far, and whether it answers the question."""

from collections import deque
from dataclasses import dataclass, field
from time import monotonic
from typing import assert_never

from hdgmodel.errors import InternalError, WrongAnswer
from hdgmodel.machine.kernel_cache import SETTING as CACHE_SETTING
from hdgmodel.model.objectives import may_cost_below_zero
from hdgmodel.model.preference import Cost
from hdgmodel.model.question import Question
from hdgmodel.solvers.events import Bound, Built, Compiled, Compiling, Probed, Progress, Walked
from hdgmodel.solvers.protocol import Counts
from hdgmodel.solvers.support import Task
from hdgmodel.text import rounded, saved_number

from .answers import Checked, Event, Finished, Inferred, NoneStable, Product

TASKS_WITH_A_VERDICT = (Task.SOLVE, Task.EXPLAIN, Task.OPTIMIZE)
"""Only a checked outcome that meets the bound, or `NoneStable`, settles these."""
RELATED = "solving a related question"


@dataclass
class Compilation:
    event: Compiling
    began: float
    ended: float | None = None

    def __str__(self) -> str:
        seconds = (self.ended or monotonic()) - self.began
        spent = f"{seconds:.1f} s went to compiling {self.event.title}"
        if not self.event.is_kept:
            return f"{spent}, and there is nowhere to keep it: set {CACHE_SETTING} to a folder with room"
        if self.ended:
            return f"{spent}, which happens once"
        return f"{spent}, which happens once and goes on in the background"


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
    product: Product = None
    path: list[str] = field(default_factory=list)
    crashes: list[dict[str, str]] = field(default_factory=list)

    solver: str | None = None
    """The one that settled the question, or else found the best outcome."""
    finder: str | None = None  # the solver that found the best outcome
    bounder: str | None = None  # the solver that proved the bound
    inferred: Inferred | None = None  # the last news from a related question that changed what is known
    statistics: dict[str, dict[str, float]] = field(default_factory=dict)
    probed: dict[str, Probed] = field(default_factory=dict)
    compilations: dict[str, Compilation] = field(default_factory=dict)
    activities: dict[str, str] = field(default_factory=dict)
    _started: dict[str, float] = field(default_factory=dict)
    _stopped: dict[str, float] = field(default_factory=dict)
    _probed_at: dict[str, float] = field(default_factory=dict)

    def __post_init__(self) -> None:
        objective = self.question.objective
        is_expression = objective is not None and objective.expression is not None
        if is_expression or (self.question.asks_for_costs and may_cost_below_zero(self.question.game)):
            self.bound = None

    def start(self, solver: str) -> None:
        self._started[solver] = monotonic()
        self.activities[solver] = "building"

        # A plan may start a solver twice, and the figures of two runs must not mix.
        for of_earlier_run in (self.statistics, self.probed, self._probed_at, self._stopped):
            of_earlier_run.pop(solver, None)

    def stop(self, solver: str) -> None:
        self._stopped[solver] = monotonic()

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
            case Finished() if self.task in TASKS_WITH_A_VERDICT:
                raise InternalError(f"{solver} has finished without a verdict")
            case Finished():
                self.product = event.product
                self._settle(solver)
            case Inferred():
                self._take_inference(solver, event)
            case Walked():
                self.path += event.path
            case Progress():
                self.activities[solver] = event.text
            case Built():
                seconds = round(event.at - self._started[solver], 4)
                is_later_case = solver in self.statistics and solver in self.probed and self.probed[solver].cases > 1
                if not is_later_case:
                    self.statistics[solver] = {"build_seconds": seconds, **event.size}
                sizes = [f"{number:,} {name}" for name, number in event.size.items()]
                self.activities[solver] = "solving, " + ", ".join(sizes)
            case Probed():
                self.probed[solver] = event
                self._probed_at[solver] = monotonic()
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
            self.is_settled = True
            self.solver = solver

    def _take_inference(self, solver: str, inferred: Inferred) -> None:
        before = (self.is_settled, self.best, self.bound)
        self.absorb(solver, inferred.answer)
        if (self.is_settled, self.best, self.bound) != before:
            self.inferred = inferred

    @property
    def inference(self) -> str | None:
        """Says how the answer follows from that to a related question, if it still does."""
        if self.inferred is None:
            return None
        answer = self.inferred.answer
        has_better_outcome = isinstance(answer, Checked) and answer is not self.best
        has_better_bound = isinstance(answer, Bound) and answer.value != self.bound
        return None if has_better_outcome or has_better_bound else self.inferred.why

    def _take_outcome(self, solver: str, found: Checked) -> None:
        if self.task is Task.ENUMERATE:
            self.unread.append(found)
            self.solver = self.finder = solver
        elif self.best is None or found.value < self.best.value:
            self.best = found
            self.solver = solver
            self.finder = solver
            self._compare_with_bound(solver)

    def _take_bound(self, solver: str, bound: Cost) -> None:
        if self.bound is None or bound > self.bound:
            self.bound = bound
            self.bounder = solver
            self._compare_with_bound(solver)

    def _compare_with_bound(self, solver: str) -> None:
        """An outcome that meets the bound settles the question. Without an objective, both values are 0."""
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
    def counted(self) -> Counts | None:
        """The counts, once a count has finished."""
        return self.product if isinstance(self.product, Counts) else None

    @property
    def contributors(self) -> frozenset[str]:
        """The solvers that the answer rests on. One may find the best outcome, and another prove that it is."""
        return frozenset(name for name in (self.solver, self.finder, self.bounder) if name)

    def statistics_of_answer(self) -> dict[str, float] | None:
        """Those of the solver that answered. If none did, those of the last encoding that has reported."""
        reporters = list(self._probed_at or self.statistics)
        solver = self.solver or (reporters[-1] if reporters else None)
        if solver is None or self.inference:
            return None
        return self.statistics.get(solver, {}) | self._probing_statistics(solver) or None

    def _probing_statistics(self, solver: str) -> dict[str, float]:
        probed = self.probed.get(solver)
        if probed is None:
            return {}

        # The workers that were busy at the last event went on until the solver was stopped.
        unreported = self._stopped.get(solver, monotonic()) - self._probed_at[solver]
        return {
            "shapes_before": probed.shapes_before,
            "shapes_after": probed.shapes_after,
            "cases": probed.cases,
            "probing_seconds": round(probed.probing_seconds + probed.workers_probing * unreported, 4),
            "engine_seconds": round(probed.engine_seconds + probed.workers_in_engine * unreported, 4),
        }

    def status_line(self, running: list[str]) -> str:
        parts = [f"{solver}: {self.activities.get(solver, RELATED)}" for solver in running]
        if self.task is Task.OPTIMIZE and self.best:
            sign = self.question.objective.sign if self.question.objective else 1
            bound = "" if self.bound is None else f", bound {rounded(sign * self.bound)}"
            parts.insert(0, f"best {rounded(sign * self.best.value)}{bound}")
        return " | ".join(parts)

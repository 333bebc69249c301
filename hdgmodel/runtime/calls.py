"""One call of the API: its options and its clock, and the result that its findings make."""

from __future__ import annotations

from collections.abc import Callable
from contextlib import closing
from dataclasses import dataclass, field, replace
from itertools import count
from numbers import Integral, Real
from time import monotonic
from typing import Any

from hdgmodel.errors import GaveUp, InputError, Interrupted, quoted, unknown
from hdgmodel.machine.cores import available_cores
from hdgmodel.model.implied_bounds import with_implied_bounds
from hdgmodel.model.preference import simplest
from hdgmodel.model.question import Question
from hdgmodel.render.deviations import deviation_documents
from hdgmodel.results.answers import CountResult, OptimizeResult, SolveResult, asked
from hdgmodel.solvers.job import SAT_SOLVERS, Job
from hdgmodel.solvers.support import GENERAL_TASKS, Task

from .advice import require_support
from .answers import Event
from .findings import Findings
from .performing import perform
from .plans import plan_for
from .race import FOREVER, Race
from .registry import AUTO, find_solver

MOST_WORKERS = 64
USUAL_WORKERS = 16
_races = count()
"""Numbers the races of this process."""


def require_whole(name: str, value: object, least: int, most: int = 2**63) -> int:
    if not isinstance(value, Integral) or isinstance(value, bool) or not least <= int(value) < most:
        below = f" and below {most:,}" if most < 2**63 else ""
        raise InputError(f"{name}: expected a whole number of at least {least}{below}, not {quoted(value)}")
    return int(value)


def require_boolean(name: str, value: object) -> bool:
    if not isinstance(value, bool):
        raise InputError(f"{name}: expected True or False, not {quoted(value)}")
    return value


def deadline_after(time_limit: object) -> float:
    if time_limit is None:
        return FOREVER
    if not (isinstance(time_limit, Real) and float(time_limit) >= 0):
        raise InputError(f"time_limit: expected a number of seconds, not {quoted(time_limit)}")
    return monotonic() + float(time_limit)


@dataclass
class Call:
    """A job, with the name of its solver and the deadline that all its races share."""

    job: Job
    solver: str = AUTO
    deadline: float = FOREVER
    watch: Callable[[str], None] | None = None
    began: float = field(default_factory=monotonic)
    crashes: list[dict[str, str]] = field(default_factory=list)
    """Those of all races of this call. Its copies share the list."""

    @classmethod
    def of(
        cls,
        question: Question,
        solver: str,
        time_limit: float | None = None,
        seed: int = 0,
        workers: int | None = None,
        sat_solver: str = SAT_SOLVERS[0],
        progress: Callable[[str], None] | None = None,
        probing: bool = True,
    ) -> Call:
        if workers is None:
            workers = min(available_cores(), USUAL_WORKERS)
        if sat_solver not in SAT_SOLVERS:
            raise InputError(unknown("SAT solver", sat_solver, SAT_SOLVERS))
        job = Job(
            question,
            seed=require_whole("seed", seed, 0, 2**31),
            workers=require_whole("workers", workers, 1, MOST_WORKERS + 1),
            sat_solver=sat_solver,
            probing=require_boolean("probing", probing),
        )
        return cls(job, find_solver(solver).name, deadline_after(time_limit), progress)

    @property
    def question(self) -> Question:
        return self.job.question

    @property
    def seconds(self) -> float:
        return round(monotonic() - self.began, 4)

    def with_job(self, **changes: Any) -> Call:
        return replace(self, job=replace(self.job, **changes))

    def race(self, task: Task) -> Race:
        solver = find_solver(self.solver)
        require_support(solver, task, self.job)
        job = self.job
        if solver.chooses and task in GENERAL_TASKS:
            job = replace(job, question=with_implied_bounds(job.question))
        plan = plan_for(solver, task, replace(job, deadline=self.deadline), next(_races) == 0)
        race = Race(plan, task, job, self.deadline, self.watch)
        race.findings.crashes = self.crashes
        return race

    def findings_here(self, task: Task, most_outcomes: float = FOREVER) -> Findings:
        """Runs a named solver in this process and without a time limit, which spares a fork for each small game."""
        solver = find_solver(self.solver)
        race = self.race(task) if solver.chooses else None
        findings = race.findings if race else Findings(task, self.question)

        def require_few_outcomes() -> None:
            if len(findings.unread) > most_outcomes:
                raise GaveUp("too many outcomes to keep")

        def absorb(event: Event) -> None:
            findings.absorb(solver.name, event)
            require_few_outcomes()

        if race:
            with closing(race.run()) as steps:
                for _ in steps:
                    require_few_outcomes()
        else:
            findings.start(solver.name)
            perform(solver, task, self.job, absorb)
        return findings

    def _shared_fields(self, race: Race, stop: GaveUp | None) -> dict[str, Any]:
        """The fields that the results of solving, counting and optimizing all have."""
        solver = race.findings.solver or self.solver
        return {
            **asked(self.question),
            "solver": solver,
            "seconds": self.seconds,
            "reason": str(stop) if stop else None,
            "stopped_by": stop.cause if stop else None,
            "crashes": self.crashes or None,
            "why": race.findings.inference
            or race.plan.reasons.get(race.findings.solver or race.plan.lanes[0][0].solver),
            "statistics": race.findings.statistics_of_answer(),
        }

    def solve(self, task: Task = Task.SOLVE) -> SolveResult:
        race = self.race(task)
        stop = _run_to_a_stop(race)
        findings = race.findings
        if findings.best:
            status = "stable"
        elif findings.is_none:
            status = "none"
        else:
            status = "unknown"
        return SolveResult(
            status=status,
            coalitions=findings.best.outcome if findings.best else None,
            path=findings.path if self.job.wants_path else None,
            **self._shared_fields(race, stop),
        )

    def count(self) -> CountResult:
        race = self.race(Task.COUNT)
        stop = _run_to_a_stop(race)
        shared = self._shared_fields(race, stop)
        counted = race.findings.counted
        if counted is None:
            return CountResult(status="unknown", **shared)
        return CountResult(status="complete", count=counted.partitions, up_to_symmetry=counted.seatings, **shared)

    def optimize(self) -> OptimizeResult:
        race = self.race(Task.OPTIMIZE)
        try:
            stop = _run_to_a_stop(race)
        except KeyboardInterrupt:
            stop = Interrupted()
        objective = self.question.objective
        assert objective
        findings = race.findings
        shared = self._shared_fields(race, stop)
        shared |= {"objective": objective.name, "direction": objective.direction}

        # Solvers always minimize. The sign turns their values back into those of a maximum.
        bound = None if findings.bound is None else simplest(objective.sign * findings.bound)
        if findings.is_none:
            return OptimizeResult(status="none", **shared)
        if findings.best is None:
            return OptimizeResult(status="unknown", bound=bound, **shared)
        return OptimizeResult(
            status="optimal" if findings.is_settled else "feasible",
            value=simplest(objective.sign * findings.best.value),
            bound=bound,
            coalitions=findings.best.outcome,
            deviations=deviation_documents(self.job.game, findings.best.outcome, findings.best.deviations),
            **shared,
        )


def _run_to_a_stop(race: Race) -> GaveUp | None:
    """What stopped the race before it had settled the question, if anything did."""
    try:
        race.finish()
    except GaveUp as stop:
        return stop
    return None

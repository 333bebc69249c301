"""Turns what a race sends into results."""

from __future__ import annotations

import time
from collections.abc import Callable, Iterator
from contextlib import closing
from dataclasses import dataclass, field, replace
from numbers import Integral, Real
from typing import Any

from hdgmodel.errors import InputError, WrongAnswer, quoted, unknown
from hdgmodel.formats.phrases import deviation_texts
from hdgmodel.model.checker import Deviation
from hdgmodel.model.game import STABILITIES, Game, Stability
from hdgmodel.model.outcome import Outcome
from hdgmodel.model.sizes import fitting_sizes
from hdgmodel.results import CountResult, OptimizeResult, SolveResult

from .job import SAT_SOLVERS, GaveUp, Job, available_cores
from .plans import plan_for
from .race import FOREVER, Race
from .registry import find_solver
from .tasks import Checked

INTERRUPTED = "interrupted"


def require_game(game: object, stability: object) -> None:
    if not isinstance(game, Game):
        raise InputError(f"expected a Game, not {quoted(game)}; make one with hdgmodel.load or Game.from_dict")
    if stability not in STABILITIES:
        raise InputError(unknown("stability", stability, STABILITIES))


def require_whole(name: str, value: object, least: int, most: int = 2**63) -> int:
    if not isinstance(value, Integral) or isinstance(value, bool) or not least <= int(value) < most:
        below = f" and below {most:,}" if most < 2**63 else ""
        raise InputError(f"{name}: expected a whole number of at least {least}{below}, not {quoted(value)}")
    return int(value)


def deviation_dicts(game: Game, outcome: Outcome, stability: Stability, moves: list[Deviation]) -> list[dict[str, Any]]:
    return [
        {"agent": name, "count": agents, "from": source, "to": "alone" if target is None else target, "text": text}
        for (name, agents, source, target), text in zip(moves, deviation_texts(game, outcome, stability, moves))
    ]


@dataclass
class Call:
    """One call of the API: a job, the solver asked for, and the clock."""

    job: Job
    solver: str = "auto"
    deadline: float = FOREVER
    watch: Callable[[str], None] | None = None
    began: float = field(default_factory=time.monotonic)

    @classmethod
    def of(
        cls,
        game: Game,
        stability: Stability,
        solver: str,
        time_limit: float | None,
        *,
        seed: int = 0,
        workers: int | None = None,
        sat_solver: str = SAT_SOLVERS[0],
        progress: Callable[[str], None] | None = None,
    ) -> Call:
        require_game(game, stability)
        if time_limit is not None and not (isinstance(time_limit, Real) and time_limit >= 0):
            raise InputError(f"time_limit: expected a number of seconds, not {quoted(time_limit)}")
        seed = require_whole("seed", seed, 0, 2**31)
        workers = min(available_cores(), 16) if workers is None else require_whole("workers", workers, 1, 65)
        if sat_solver not in SAT_SOLVERS:
            raise InputError(unknown("SAT solver", sat_solver, SAT_SOLVERS))
        job = Job(game, stability, seed, workers, sat_solver)
        deadline = FOREVER if time_limit is None else time.monotonic() + float(time_limit)
        return cls(job, find_solver(solver).name, deadline, progress)

    @property
    def seconds(self) -> float:
        return round(time.monotonic() - self.began, 4)

    def race(self, task: str) -> Race:
        solver = find_solver(self.solver)
        solver.require(task.removesuffix("-optimize"), self.job.stability)
        return Race(plan_for(solver, task, self.job), task, self.job, self.deadline, self.watch)

    def _common(self, race: Race, solver: str | None) -> dict[str, Any]:
        solver = solver or self.solver
        return {
            "game": self.job.game,
            "stability": self.job.stability,
            "solver": solver,
            "seconds": self.seconds,
            "why": race.plan.why,
            "statistics": race.statistics.get(solver),
        }

    def solve(self, task: str = "solve") -> SolveResult:
        race = self.race(task)
        path: list[str] | None = [] if self.job.wants_path else None
        try:
            with closing(race.events()) as events:
                while (event := next(events))[1] == "step":
                    path = path if path is None else [*path, *event[2]]
        except GaveUp as ending:
            return SolveResult(status="unknown", reason=str(ending), path=path, **self._common(race, None))
        step, kind, payload = event
        status, coalitions = {"outcome": "stable", "none": "none"}[kind], payload and payload.outcome
        return SolveResult(status=status, coalitions=coalitions, path=path, **self._common(race, step.solver))

    def count(self) -> CountResult:
        race = self.race("count")
        try:
            with closing(race.events()) as events:
                step, _, (count, seatings) = next(events)
        except GaveUp as ending:
            return CountResult(status="unknown", reason=str(ending), **self._common(race, None))
        return CountResult(status="complete", count=count, up_to_symmetry=seatings, **self._common(race, step.solver))

    def file(self, task: str) -> tuple[str, Any]:
        """The solver's name and what it wrote, for the tasks that make files."""
        with closing(self.race(task).events()) as events:
            step, _, payload = next(events)
        return step.solver, payload

    def optimize(self) -> OptimizeResult:
        game, race = self.job.game, self.race("optimize")
        best: Checked | None = None
        bound, solver, reason = 0, None, None
        if watch := self.watch:
            race.watch = lambda note: watch((f"best {best.deviators:,}, bound {bound:,} | " if best else "") + note)
        try:
            with closing(race.events()) as events:
                while best is None or best.deviators > bound:
                    step, kind, payload = next(events)
                    if kind == "none" and not fitting_sizes(game):
                        return OptimizeResult(status="none", **self._common(race, step.solver))
                    if kind == "outcome" and (best is None or payload.deviators < best.deviators):
                        best, solver = payload, step.solver
                        race.job = replace(race.job, to_beat=payload.deviators)
                    elif kind in ("bound", "none"):
                        bound = max(bound, 1 if kind == "none" else payload)
                solver = step.solver
        except GaveUp as ending:
            reason = str(ending)
        except KeyboardInterrupt:
            reason = INTERRUPTED
        common = self._common(race, solver) | {"reason": reason, "bound": bound}
        if best is None:
            return OptimizeResult(status="unknown", **common)
        if bound > best.deviators:
            raise WrongAnswer(f"a lower bound of {bound} deviators was claimed, but an outcome has {best.deviators}")
        return OptimizeResult(
            status="optimal" if bound == best.deviators else "feasible",
            value=best.deviators,
            coalitions=best.outcome,
            deviations=deviation_dicts(game, best.outcome, self.job.stability, best.deviations),
            **common,
        )


class Enumeration:
    """Stable outcomes, streamed. After the last, `status` is complete, limit, or unknown with a `reason`."""

    def __init__(self, call: Call, limit: int | None) -> None:
        if limit is not None:
            limit = require_whole("limit", limit, 1)
        self.status, self.solver = "unknown", call.solver
        self.reason: str | None = "not read to the end"
        self._outcomes = self._stream(call.race("enumerate"), limit)

    def _stream(self, race: Race, limit: int | None) -> Any:
        try:
            with closing(race.events()) as events:
                for number, (step, kind, payload) in enumerate(events, 1):
                    if number == 1:
                        self.solver = step.solver
                        race.commit_to(step)
                    if kind == "complete" or number == limit:
                        self.status, self.reason = "complete" if kind == "complete" else "limit", None
                        break
                    yield payload.outcome
        except GaveUp as ending:
            self.reason = str(ending)
        if self.status == "limit":
            yield payload.outcome

    def __iter__(self) -> Iterator[Outcome]:
        return self

    def __next__(self) -> Outcome:
        outcome: Outcome = next(self._outcomes)
        return outcome

    def close(self) -> None:
        """Stops the solver early."""
        self._outcomes.close()

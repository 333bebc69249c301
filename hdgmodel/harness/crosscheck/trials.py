"""Runs many solvers on one game. They share one child process, which is replaced when one runs out of time."""

from __future__ import annotations

from collections.abc import Generator, Iterator, Sequence
from contextlib import closing
from dataclasses import dataclass, field, replace
from functools import partial
from multiprocessing.connection import wait
from typing import Any, NamedTuple

from hdgmodel.errors import InternalError, NotApplicable
from hdgmodel.model.game import Game, Stability
from hdgmodel.solvers.calls import Call
from hdgmodel.solvers.child import Child, Send
from hdgmodel.solvers.job import GaveUp, Job
from hdgmodel.solvers.race import Race, Step
from hdgmodel.solvers.registry import SOLVERS, find_solver
from hdgmodel.solvers.tasks import perform

TASKS = ("solve", "enumerate", "optimize")
MOST_OUTCOMES = 5000


@dataclass(frozen=True)
class Setup:
    solvers: tuple[str, ...]
    tasks: tuple[str, ...]
    time_limit: float

    @classmethod
    def of(cls, solvers: Sequence[str] = (), tasks: Sequence[str] = (), time_limit: float = 10) -> Setup:
        """By default every solver but the engines' names, which only stand for their formulations."""
        every = [name for name, solver in SOLVERS.items() if not solver.chooses or name == "auto"]
        named = [find_solver(name.strip()).name for listed in solvers for name in listed.split(",")]
        return cls(tuple(dict.fromkeys(named or every)), tuple(dict.fromkeys(tasks or TASKS)), time_limit)

    def preload(self) -> None:
        """Imports and compiles once, outside every time limit."""
        for name in self.solvers:
            SOLVERS[name].load()
        if "search" in self.solvers or "auto" in self.solvers:
            import hdgmodel.solvers.search.crowds  # noqa: F401
            from hdgmodel.solvers.search.driver import load_kernel

            load_kernel()


class Trial(NamedTuple):
    solver: str
    task: str
    game: Game


class Answer(NamedTuple):
    ending: str
    """answered, refused, timeout, gave-up or faulty."""
    value: Any = None
    """Whether an outcome exists; the list of all seatings; the fewest deviators; or the fault's message."""
    solvers: frozenset[str] = frozenset()
    """Those whose work the answer rests on. For `auto` or an engine's name, they are the ones that it chose."""


Events = list[tuple[str, Any]]


@dataclass
class _RecordedRace(Race):
    heard: list[tuple[Step, str, Any]] = field(default_factory=list)

    def events(self) -> Generator[tuple[Step, str, Any], None, None]:
        with closing(super().events()) as stream:
            for event in stream:
                self.heard.append(event)
                yield event


@dataclass
class _RecordedCall(Call):
    """A result names one solver, but one may find the best outcome and another prove that it is the best."""

    heard: list[tuple[Step, str, Any]] = field(default_factory=list)

    def race(self, task: str) -> Race:
        return _RecordedRace(**vars(super().race(task)), heard=self.heard)

    def solvers_behind(self, optimum: int | None) -> set[str]:
        return {
            step.solver
            for step, kind, payload in self.heard
            if (kind == "outcome" and payload.deviators == optimum)
            or (kind == "bound" and payload == optimum and optimum != 0)
            or (kind == "none" and optimum in (None, 1))
        }


def _run(trial: Trial, job: Job) -> tuple[Events, set[str]]:
    """What was sent, and by which solvers."""
    events: Events = []

    def note(kind: str, payload: Any) -> None:
        if kind in ("outcome", "none", "bound", "complete"):
            events.append((kind, payload))
        if len(events) > MOST_OUTCOMES:
            raise GaveUp("too many outcomes to compare")

    if not SOLVERS[trial.solver].chooses:
        perform(SOLVERS[trial.solver], trial.task, replace(job, send=note))
        return events, {trial.solver}
    if trial.task == "optimize":
        call = _RecordedCall(job, trial.solver)
        result = call.optimize()
        if result.status not in ("optimal", "none"):
            raise GaveUp("no optimum was proved")
        return [("optimum", result.value)], call.solvers_behind(result.value)
    race = Call(job, trial.solver).race(trial.task)
    with closing(race.events()) as stream:
        while not events or (trial.task == "enumerate" and events[-1][0] != "complete"):
            step, kind, payload = next(stream)
            note(kind, payload)
            if events:
                race.commit_to(step)
    return events, {step.solver}


def _value(task: str, events: Events) -> Any:
    outcomes, last = [payload for kind, payload in events if kind == "outcome"], dict(events)
    if task == "solve":
        return bool(outcomes)
    if task == "enumerate":
        return sorted(checked.seating for checked in outcomes)
    if "optimum" in last or "none" in last:
        return last.get("optimum")
    bound = max((payload for kind, payload in events if kind == "bound"), default=0)
    if not outcomes or bound < outcomes[-1].deviators:
        raise GaveUp("no optimum was proved")
    if bound > outcomes[-1].deviators:
        raise InternalError(f"its lower bound {bound} is above its own outcome's {outcomes[-1].deviators} deviators")
    return bound


def _attempt_all(trials: Sequence[Trial], stability: Stability, send: Send) -> None:
    for trial in trials:
        try:
            events, solvers = _run(trial, Job(trial.game, stability))
            send("answer", Answer("answered", _value(trial.task, events), frozenset(solvers)))
        except NotApplicable:
            send("answer", Answer("refused"))
        except GaveUp:
            send("answer", Answer("gave-up"))


def answers(trials: Sequence[Trial], stability: Stability, time_limit: float) -> Iterator[Answer]:
    done = 0
    while done < len(trials):
        with closing(Child(partial(_attempt_all, trials[done:], stability))) as child:
            kind = "answer"
            while kind == "answer" and done < len(trials):
                done += 1
                kind, payload = child.receive() if wait([child.pipe], min(time_limit, 10**6)) else ("timeout", None)
                if kind == "end":
                    yield Answer("gave-up") if isinstance(payload, GaveUp) else Answer("faulty", str(payload))
                else:
                    yield payload or Answer("timeout")

"""Runs many solvers on one game. They share one child process, which is replaced when one runs out of time."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import closing
from dataclasses import dataclass, replace
from functools import partial
from multiprocessing.connection import wait
from typing import Any, NamedTuple

from hdgmodel.errors import InternalError, NotApplicable
from hdgmodel.model.game import Game, Stability
from hdgmodel.solvers.calls import Call
from hdgmodel.solvers.child import Child, Send
from hdgmodel.solvers.job import GaveUp, Job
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


def _events(trial: Trial, job: Job) -> list[tuple[str, Any]]:
    events: list[tuple[str, Any]] = []

    def note(kind: str, payload: Any) -> None:
        if kind in ("outcome", "none", "bound", "complete"):
            events.append((kind, payload))
        if len(events) > MOST_OUTCOMES:
            raise GaveUp("too many outcomes to compare")

    if not SOLVERS[trial.solver].chooses:
        perform(SOLVERS[trial.solver], trial.task, replace(job, send=note))
    elif trial.task == "optimize":
        result = Call(job, trial.solver).optimize()
        return [("optimum", result.value)] if result.status in ("optimal", "none") else []
    else:
        race = Call(job, trial.solver).race(trial.task)
        with closing(race.events()) as stream:
            while not events or (trial.task == "enumerate" and events[-1][0] != "complete"):
                note(*next(stream)[1:])
    return events


def _value(task: str, events: list[tuple[str, Any]]) -> Any:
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
            send("answer", Answer("answered", _value(trial.task, _events(trial, Job(trial.game, stability)))))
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

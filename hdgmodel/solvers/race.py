"""Runs a plan of solvers in child processes, under one deadline."""

from __future__ import annotations

import time
from collections.abc import Callable, Generator
from dataclasses import dataclass, field, replace
from multiprocessing.connection import wait
from typing import Any, NamedTuple

from hdgmodel.errors import NotApplicable

from .child import Child
from .forking import no_forks
from .job import GaveUp, Job
from .kernel_cache import SETTING as CACHE_SETTING
from .memory import allocation_cap
from .registry import SOLVERS
from .tasks import perform

TICK = 0.1
TIME_LIMIT = "time limit reached"
FOREVER = float("inf")
ROOM_FOR_LIBRARIES = 2**31


class Step(NamedTuple):
    solver: str
    seconds: float = FOREVER
    """After this long the step makes way for the next of its lane."""
    workers: int | None = None
    task: str | None = None
    """Another task than the plan's: a plain solve bounds an optimization from below."""


@dataclass
class Plan:
    """Lanes run side by side; the steps of a lane run in turn until one answers."""

    lanes: list[list[Step]]
    why: str | None = None
    head_start: float = 0.0
    """How long the first lane runs by itself, so that an easy game starts one process."""


@dataclass
class _Compiling:
    title: str
    is_kept: bool
    began: float
    ended: float | None = None

    def __str__(self) -> str:
        spent = f"{(self.ended or time.monotonic()) - self.began:.1f} s went to compiling {self.title}"
        if not self.is_kept:
            return f"{spent}, and there is nowhere to keep it: set {CACHE_SETTING} to a folder with room"
        return f"{spent}, which happens once" + ("" if self.ended else " and goes on in the background")


@dataclass
class Race:
    plan: Plan
    task: str
    job: Job
    """Each step takes the job as it is when the step starts."""
    deadline: float = FOREVER
    watch: Callable[[str], None] | None = None
    statistics: dict[str, dict[str, float]] = field(default_factory=dict)
    _running: dict[int, tuple[Step, Child, float]] = field(default_factory=dict)
    _queues: list[list[Step]] = field(default_factory=list)
    _notes: dict[int, str] = field(default_factory=dict)
    _endings: list[Exception] = field(default_factory=list)
    _compiling: dict[int, _Compiling] = field(default_factory=dict)

    def events(self) -> Generator[tuple[Step, str, Any], None, None]:
        """What the solvers send. When all have ended or time is up, raises GaveUp, or NotApplicable if all refused."""
        queues = self._queues = [list(lane) for lane in self.plan.lanes]
        self._preload(queues[0][0])
        began = time.monotonic()
        try:
            while self._running or any(queues):
                if (now := time.monotonic()) >= self.deadline:
                    raise GaveUp(self._time_is_up())
                for lane, queue in enumerate(queues):
                    if lane in self._running and now - self._running[lane][2] > self._running[lane][0].seconds:
                        self._end(lane, GaveUp(f"{self._running[lane][0].solver} used up its share of the time"))
                    is_due = lane == 0 or now - began >= self.plan.head_start or not self._running or self._compiling
                    if lane not in self._running and queue and is_due:
                        self._start(lane, queue.pop(0))
                pipes = [child.pipe for _, child, _ in self._running.values()]
                ready = wait(pipes, min(TICK, self.deadline - now)) if pipes else []
                for lane in [lane for lane, (_, child, _) in self._running.items() if child.pipe in ready]:
                    if lane in self._running:
                        yield from self._receive(lane)
                if self.watch:
                    self.watch(" | ".join(self._notes.values()))
        finally:
            for _, child, _ in self._running.values():
                child.close()
        if all(isinstance(ending, NotApplicable) for ending in self._endings):
            summary = ["no solver that was tried takes this game; a smaller max_size usually helps"] * bool(
                self.plan.why
            )
            raise NotApplicable("\n".join([*summary, *dict.fromkeys(map(str, self._endings))]))
        raise GaveUp("; ".join(dict.fromkeys(map(str, self._endings))))

    def _time_is_up(self) -> str:
        return "; ".join([TIME_LIMIT, *dict.fromkeys(map(str, self._compiling.values()))])

    def commit_to(self, step: Step) -> None:
        """Drops every other step: a stream that a second solver took over would repeat outcomes."""
        for queue in self._queues:
            queue.clear()
        for lane in [lane for lane, running in self._running.items() if running[0] != step]:
            self._running.pop(lane)[1].close()
            del self._notes[lane]

    def _preload(self, step: Step) -> None:
        """What the parent imports, every later child has for free."""
        if (allocation_cap() or FOREVER) < ROOM_FOR_LIBRARIES:
            return  # A library that finds no memory takes its process down, and this one holds the result.
        with no_forks():
            backend = SOLVERS[step.solver].load()
            if hasattr(backend, "preload"):
                backend.preload(self.job)

    def _start(self, lane: int, step: Step) -> None:
        workers = min(step.workers or self.job.workers, self.job.workers)
        job = replace(self.job, workers=workers, is_timed=min(step.seconds, self.deadline) < FOREVER)
        child = Child(lambda send: perform(SOLVERS[step.solver], step.task or self.task, replace(job, send=send)))
        self._running[lane] = step, child, time.monotonic()
        self._notes[lane] = f"{step.solver}: building"

    def _end(self, lane: int, ending: Exception) -> None:
        self._running.pop(lane)[1].close()
        del self._notes[lane]
        self._endings.append(ending)

    def _receive(self, lane: int) -> Generator[tuple[Step, str, Any], None, None]:
        step, child, started = self._running[lane]
        kind, payload = child.receive()
        if kind == "end":
            if payload is not None and not isinstance(payload, GaveUp | NotApplicable):
                raise payload
            self._end(lane, payload or GaveUp(f"{step.solver} has finished"))
        elif kind == "built":
            self.statistics[step.solver] = {"build_seconds": round(time.monotonic() - started, 4)} | payload
            self._notes[lane] = f"{step.solver}: solving, " + ", ".join(f"{n:,} {name}" for name, n in payload.items())
        elif kind == "compiling":
            self._compiling[lane] = _Compiling(payload[0], payload[1], time.monotonic())
            self._notes[lane] = f"{step.solver}: compiling"
        elif kind == "compiled":
            self._compiling[lane].ended = time.monotonic()
        elif kind == "progress":
            self._notes[lane] = f"{step.solver}: {payload}"
        else:
            yield step, kind, payload

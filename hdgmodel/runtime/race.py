"""Runs a plan of solvers in child processes, under one deadline."""

import warnings
from collections.abc import Callable, Generator
from contextlib import closing
from dataclasses import dataclass, replace
from functools import partial
from multiprocessing.connection import wait
from time import monotonic
from typing import NamedTuple

from hdgmodel.errors import GaveUp, InputError, InternalError, NotApplicable, OutOfMemory, TimeIsUp, WrongAnswer
from hdgmodel.machine.memory import allocation_cap
from hdgmodel.solvers.job import Job

from .advice import advice_after
from .answers import Event
from .child import TICK, Child, End
from .findings import Findings
from .forking import no_forks
from .performing import decide_for_optimizer, perform
from .registry import SOLVERS
from .support import Task

FOREVER = float("inf")
ROOM_FOR_LIBRARIES = 2**31


class CrashWarning(RuntimeWarning):
    """A solver has crashed, and the call goes on with the other solvers or with the best outcome so far."""


class Step(NamedTuple):
    solver: str
    seconds: float = FOREVER
    """After this long the step makes way for the next of its lane."""
    workers: int | None = None
    only_decides: bool = False
    """Whether it just solves, in a plan that optimizes: that gives a stable outcome, or says that there is none."""


@dataclass
class Plan:
    """Lanes run side by side; the steps of a lane run in turn until one answers."""

    lanes: list[list[Step]]
    why: str | None = None
    head_start: float = 0.0
    """How long the first lane runs by itself, so that an easy game starts one process."""


class _Running(NamedTuple):
    step: Step
    child: Child[Event]
    started: float


class Race:
    def __init__(self, plan: Plan, task: Task, job: Job, deadline: float, watch: Callable[[str], None] | None) -> None:
        self.plan, self.task, self.job, self.deadline, self.watch = plan, task, job, deadline, watch
        self.findings = Findings(task, job.question)
        self._waiting = [list(lane) for lane in plan.lanes]
        self._running: dict[int, _Running] = {}
        self._endings: list[Exception] = []
        self._tried: set[str] = set()

    def finish(self) -> Findings:
        with closing(self.run()) as steps:
            for _ in steps:
                pass
        return self.findings

    def run(self) -> Generator[None, None, None]:
        """Pauses after each event, until the question is settled. Raises GaveUp, or NotApplicable if all refuse."""
        self._preload(self._waiting[0][0])
        began = monotonic()
        try:
            while self._running or any(self._waiting):
                if monotonic() >= self.deadline:
                    raise TimeIsUp(*map(str, self.findings.compilations.values()))
                self._advance_lanes(began)
                for lane in self._lanes_with_news():
                    if lane in self._running:
                        self._receive(lane)
                        if self.findings.is_settled:
                            return
                        yield
                if self.watch:
                    self.watch(self.findings.status_line([running.step.solver for running in self._running.values()]))
        finally:
            for running in self._running.values():
                running.child.close()
        raise self._failure()

    def _failure(self) -> Exception:
        crashes = [ending for ending in self._endings if isinstance(ending, InternalError)]
        if crashes and not self.findings.best:
            return crashes[0]
        reasons = list(dict.fromkeys("a solver crashed" if end in crashes else str(end) for end in self._endings))
        advice = advice_after(self._tried, self.task, self.job)
        if all(isinstance(ending, NotApplicable) for ending in self._endings):
            if self.plan.why:
                reasons.insert(0, "no solver that was tried takes this game; a smaller max_size usually helps")
            return NotApplicable("\n".join(reasons) + advice)
        lacked_memory = any(isinstance(ending, OutOfMemory) for ending in self._endings)
        return (OutOfMemory if lacked_memory else GaveUp)("; ".join(reasons) + advice)

    def _preload(self, step: Step) -> None:
        """What the parent imports, every later child has for free."""
        if (allocation_cap() or FOREVER) < ROOM_FOR_LIBRARIES:
            return  # A library that finds no memory takes its process down, and this one holds the result.
        job = self._job_for(step)
        with no_forks():
            SOLVERS[step.solver].backend.preload(job.without_objective() if step.only_decides else job)

    def _advance_lanes(self, began: float) -> None:
        for lane, waiting in enumerate(self._waiting):
            running = self._running.get(lane)
            if running and monotonic() - running.started > running.step.seconds:
                self._end(lane, GaveUp(f"{running.step.solver} used up its share of the time"))
            head_start_is_over = monotonic() - began >= self.plan.head_start or self.findings.compilations
            if lane not in self._running and waiting and (lane == 0 or head_start_is_over or not self._running):
                self._start(lane, waiting.pop(0))

    def _lanes_with_news(self) -> list[int]:
        lanes = {running.child.pipe: lane for lane, running in self._running.items()}
        ready = wait(list(lanes), max(0, min(TICK, self.deadline - monotonic()))) if lanes else []
        return [lane for pipe, lane in lanes.items() if pipe in ready]

    def _job_for(self, step: Step) -> Job:
        job, best = self.job, self.findings.best
        return replace(
            job,
            workers=min(step.workers or job.workers, job.workers),
            deadline=min(monotonic() + step.seconds, self.deadline),
            to_beat=best.value if best else job.to_beat,
        )

    def _start(self, lane: int, step: Step) -> None:
        solver, job = SOLVERS[step.solver], self._job_for(step)
        work = (
            partial(decide_for_optimizer, solver, job)
            if step.only_decides
            else partial(perform, solver, self.task, job)
        )
        try:
            child: Child[Event] = Child(work)
        except GaveUp as ending:
            self._endings.append(ending)
            return
        self._running[lane] = _Running(step, child, monotonic())
        self._tried.add(step.solver)
        self.findings.start(step.solver)

    def _end(self, lane: int, ending: Exception) -> None:
        self._running.pop(lane).child.close()
        self._endings.append(ending)

    def _receive(self, lane: int) -> None:
        solver = self._running[lane].step.solver
        message = self._running[lane].child.receive()
        if not isinstance(message, End):
            self.findings.absorb(solver, message)
            if self.findings.unread:
                self._keep_only(lane)
        elif message.error is None or isinstance(message.error, GaveUp | NotApplicable):
            self._end(lane, message.error or GaveUp(f"{solver} has finished"))
        elif isinstance(message.error, InputError | WrongAnswer):
            raise message.error  # The other lanes share the input, and may share the fault behind a wrong answer.
        else:
            self._end(lane, message.error)
            self._note_crash(solver, message.error)

    def _note_crash(self, solver: str, error: Exception) -> None:
        self.findings.crashes.append({"solver": solver, "error": str(error)})
        if self._running or any(self._waiting) or self.findings.best:
            warnings.warn(f"{solver} crashed: {str(error).strip().splitlines()[-1]}", CrashWarning, stacklevel=1)

    def _keep_only(self, kept: int) -> None:
        """An enumeration that a second solver took over would repeat outcomes."""
        for waiting in self._waiting:
            waiting.clear()
        for lane in self._running.keys() - {kept}:
            self._running.pop(lane).child.close()

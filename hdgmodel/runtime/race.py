"""Runs a plan of solvers under one deadline: in child processes, or at first in this one if the work is short."""

import warnings
from collections.abc import Callable, Collection, Generator
from contextlib import closing, suppress
from dataclasses import dataclass, field, replace
from functools import partial
from multiprocessing.connection import wait
from time import monotonic
from typing import NamedTuple

from hdgmodel.errors import GaveUp, InputError, InternalError, NotApplicable, OutOfMemory, TimeIsUp, WrongAnswer
from hdgmodel.machine.child import TICK, Child, End
from hdgmodel.machine.forking import no_forks
from hdgmodel.machine.late_child import LateChild
from hdgmodel.machine.memory import allocation_cap
from hdgmodel.model.collector import collector_paused
from hdgmodel.solvers.job import Job
from hdgmodel.solvers.support import Task

from .advice import advice_after
from .answers import Event
from .findings import Findings
from .inference import infer, related_job
from .performing import perform
from .registry import SOLVERS
from .relations import Related

FOREVER = float("inf")
ROOM_FOR_LIBRARIES = 2**31
"""Under a smaller cap on memory, in bytes, only the children import the engines."""
SECONDS_TO_PRELOAD = 1
LONGEST_OPENING = 1
"""A step with no more seconds than this is a brief turn, which a compiler would only hold up."""
ALLOWANCE = 0.1
"""The seconds for which a short step may run in the caller's process. With 0, every step has a child."""


class CrashWarning(RuntimeWarning):
    """A solver has crashed, and the call goes on with the other solvers or with the best outcome so far."""


class Step(NamedTuple):
    solver: str
    seconds: float = FOREVER
    """After this long the step makes way for the next of its lane."""
    workers: int | None = None
    related: Related | None = None
    """If set, the step solves this question, and only its conclusions count."""


@dataclass
class Plan:
    """Lanes run side by side; the steps of a lane run in turn until one answers."""

    lanes: list[list[Step]]
    reasons: dict[str, str] = field(default_factory=dict)
    """Why each solver fits the question. A solver that was named needs no reason."""
    head_start: float = 0.0
    """How long the first lane runs by itself, so that an easy game starts one process."""
    short: Collection[str] = ()
    """The solvers whose work is known to be short. They begin in the caller's process while no other is running."""


class _Running(NamedTuple):
    step: Step
    child: Child[Event]
    ends: float
    """When its share of the time is used up."""


class Race:
    """Starts the steps of a plan, hands their events to `findings`, and stops them all once the question is settled."""

    def __init__(self, plan: Plan, task: Task, job: Job, deadline: float, watch: Callable[[str], None] | None) -> None:
        self.plan = plan
        self.task = task
        self.job = job
        self.deadline = deadline
        self.watch = watch
        self.findings = Findings(task, job.question)
        self._waiting = [list(lane) for lane in plan.lanes]  # for each lane, the steps that have not started
        self._running: dict[int, _Running] = {}  # by lane
        self._endings: list[Exception] = []  # why each step ended without an answer
        self._tried: set[str] = set()
        self._unlimited: set[str] = set()  # those that have been started without a share of the time

    def finish(self) -> Findings:
        with closing(self.run()) as steps:
            for _ in steps:
                pass
        return self.findings

    def run(self) -> Generator[None, None, None]:
        """Pauses after each event, until the question is settled. Raises GaveUp, or NotApplicable if all refuse."""
        head_start_ends = monotonic() + self.plan.head_start
        self._preload(self._waiting[0][0])
        try:
            while self._running or any(self._waiting):
                # What a step has sent from this process is read first, since it may spare all other work.
                if not self._lanes_with_backlog():
                    if monotonic() >= self.deadline:
                        raise TimeIsUp(*map(str, self.findings.compilations.values()))
                    self._advance_lanes(head_start_ends)
                for lane in self._lanes_with_backlog() or self._lanes_with_news():
                    if lane in self._running:  # An earlier lane's news may have stopped this one.
                        self._receive(lane)
                        if self.findings.is_settled:
                            return
                        yield
                if self.watch:
                    solvers = [running.step.solver for running in self._running.values()]
                    self.watch(self.findings.status_line(solvers))
        finally:
            for lane in list(self._running):
                self._stop(lane)
        raise self._failure()

    def _failure(self) -> Exception:
        """What to raise once every step has ended and the question is still open."""
        crashes = [ending for ending in self._endings if isinstance(ending, InternalError)]
        if crashes and not self.findings.best:
            return crashes[0]

        texts = ["a solver crashed" if ending in crashes else str(ending) for ending in self._endings]
        reasons = list(dict.fromkeys(texts))
        advice = advice_after(self._tried, self.task, self.job)

        # It is a refusal only if every solver refused.
        if all(isinstance(ending, NotApplicable) for ending in self._endings):
            if self.plan.reasons:
                reasons.insert(0, "no solver that was tried takes this game; a smaller max_size usually helps")
            return NotApplicable("\n".join(reasons) + advice)

        message = "; ".join(reasons) + advice
        if any(isinstance(ending, OutOfMemory) for ending in self._endings):
            return OutOfMemory(message)
        return GaveUp(message)

    def _preload(self, step: Step) -> None:
        """Imports the step's solver in the parent, so that no child has to import it again."""
        if (allocation_cap() or FOREVER) < ROOM_FOR_LIBRARIES:
            return  # A library that finds no memory takes its process down, and this one holds the result.
        job = self._job_for(step)
        # What fails here fails again in the child. There it is this solver's crash, and the others go on.
        with no_forks(), suppress(Exception):
            SOLVERS[step.solver].backend.preload(related_job(job, step.related) if step.related else job)

    def _spare_the_favorite(self) -> None:
        """After the opening, the first lane's step does not lose its share of the time by waiting for the compiler."""
        running = self._running.get(0)
        if running and running.step.seconds > LONGEST_OPENING:
            compilation = self.findings.compilations.get(running.step.solver)
            if compilation and compilation.ended is None:
                self._running[0] = running._replace(ends=monotonic() + running.step.seconds)

    def _advance_lanes(self, head_start_ends: float) -> None:
        """Ends the steps whose time is up, and starts the next step of each idle lane."""
        self._spare_the_favorite()
        for lane, waiting in enumerate(self._waiting):
            running = self._running.get(lane)
            if running and monotonic() >= running.ends:
                self._end(lane, GaveUp(f"{running.step.solver} used up its share of the time"))
            if lane in self._running or not waiting:
                continue

            # A lane waits only while the first one runs within its head start, and no solver has to compile.
            if 0 not in self._running or monotonic() >= head_start_ends or self.findings.compilations:
                self._start(lane, waiting.pop(0))
                if self._lanes_with_backlog() or monotonic() >= self.deadline:
                    return

    def _lanes_with_backlog(self) -> list[int]:
        return [lane for lane, running in self._running.items() if running.child.backlog]

    def _lanes_with_news(self) -> list[int]:
        """Waits at most a tick for messages, and returns the lanes that have one."""
        lane_of = {running.child.pipe: lane for lane, running in self._running.items() if running.child.pid}
        if not lane_of:
            return []
        next_end = min(self.deadline, *(running.ends for running in self._running.values()))
        ready = wait(list(lane_of), min(TICK, max(0, next_end - monotonic())))
        return [lane for pipe, lane in lane_of.items() if pipe in ready]

    def _job_for(self, step: Step) -> Job:
        job = self.job
        best = self.findings.best
        return replace(
            job,
            workers=min(step.workers or job.workers, job.workers),
            deadline=min(monotonic() + step.seconds, self.deadline),
            to_beat=best.value if best else job.to_beat,
        )

    def _may_begin_here(self, step: Step) -> bool:
        if self._running:
            return False  # Nobody would listen to the other lanes meanwhile.
        if allocation_cap() is not None:
            return False  # An engine that finds no memory takes its process down.
        return step.solver in self.plan.short and ALLOWANCE > 0

    def _late_child(self, step: Step, work: Callable[[Callable[[Event], None]], None]) -> Child[Event]:
        # A model's many clauses would have the collector walk all of the caller's objects, again and again.
        with collector_paused():
            return LateChild(work, min(step.seconds, ALLOWANCE), self.deadline, may_move=step.seconds > ALLOWANCE)

    def _start(self, lane: int, step: Step) -> None:
        if not step.related:
            if step.solver in self._unlimited:
                return  # Another lane has got to it first.
            if step.seconds == FOREVER:
                self._unlimited.add(step.solver)
        if lane == 0 and self._tried and self.deadline - monotonic() > SECONDS_TO_PRELOAD:
            self._preload(step)  # It may be the leader, after an opening.

        solver = SOLVERS[step.solver]
        job = self._job_for(step)
        work = partial(perform, solver, self.task, job)
        if step.related:
            work = partial(infer, solver, self.task, job, step.related)
        else:
            self._tried.add(step.solver)
            self.findings.start(step.solver)

        ends = monotonic() + step.seconds
        try:
            child = self._late_child(step, work) if self._may_begin_here(step) else Child(work)
        except GaveUp as ending:
            self._endings.append(ending)
            return
        self._running[lane] = _Running(step, child, ends)

    def _stop(self, lane: int) -> None:
        running = self._running.pop(lane)
        if not running.step.related:
            self.findings.stop(running.step.solver)
        running.child.close()

    def _end(self, lane: int, ending: Exception) -> None:
        # The user has not asked a related question, so only a crash on it is worth a word.
        if not self._running[lane].step.related or isinstance(ending, InternalError):
            self._endings.append(ending)
        self._stop(lane)

    def _receive(self, lane: int) -> None:
        solver = self._running[lane].step.solver
        message = self._running[lane].child.receive()
        if not isinstance(message, End):
            self.findings.absorb(solver, message)
            if self.findings.unread:
                self._keep_only(lane)
        elif message.error is None and self._running[lane].step.related:
            # That question is answered, and another solver would only answer it again.
            self._waiting[lane] = [step for step in self._waiting[lane] if not step.related]
            self._stop(lane)
        elif message.error is None or isinstance(message.error, GaveUp | NotApplicable):
            self._end(lane, message.error or GaveUp(f"{solver} has finished"))
        elif isinstance(message.error, InputError | WrongAnswer):
            raise message.error  # The other lanes share the input, and may share the fault behind a wrong answer.
        else:
            self._end(lane, message.error)
            self._note_crash(solver, message.error)

    def _note_crash(self, solver: str, error: Exception) -> None:
        self.findings.crashes.append({"solver": solver, "error": str(error)})
        # With no solver left and no outcome, the race raises the crash, so a warning would say it twice.
        if self._running or any(self._waiting) or self.findings.best:
            last_line = str(error).strip().splitlines()[-1]
            warnings.warn(f"{solver} crashed: {last_line}", CrashWarning, stacklevel=1)

    def _keep_only(self, kept: int) -> None:
        """Stops all other solvers once one has listed an outcome, since they would list it again."""
        for waiting in self._waiting:
            waiting.clear()
        self._running[kept] = self._running[kept]._replace(ends=FOREVER)
        for lane in self._running.keys() - {kept}:
            self._stop(lane)

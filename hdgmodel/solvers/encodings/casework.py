"""Works through the cases of a table on all workers: each is probed, and then split or handed to the engine."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property, partial
from multiprocessing.connection import wait
from time import monotonic
from typing import Annotated, NamedTuple

import numpy as np

from hdgmodel.lowering import Lowered
from hdgmodel.machine.allowance import leave_caller
from hdgmodel.machine.child import Child, End
from hdgmodel.model.outcome import Seating, outcome_of
from hdgmodel.model.preference import Cost
from hdgmodel.solvers.events import Bound, Probed, SolverEvent
from hdgmodel.solvers.job import Job
from hdgmodel.solvers.shared.arrays import Array
from hdgmodel.solvers.shared.shapes.cases import ProbingCase, count_seats, split
from hdgmodel.solvers.shared.shapes.probing import probe, with_requirements
from hdgmodel.solvers.shared.shapes.strict_core.narrowing import narrow
from hdgmodel.solvers.shared.shapes.table import ShapeTable
from hdgmodel.solvers.shared.shapes.vetoes import without_uncertain_offers

MOST_ROWS_PROBED_WHOLE: Annotated[int, Lowered(5)] = 1500
"""Probing takes the square of the rows, so a larger case is split first."""
MOST_SEATS_UNSPLIT: Annotated[int, Lowered(0)] = 4000
"""An engine decides a case of this size sooner than probing decides its parts."""


class _Split(NamedTuple):
    """Probing has replaced a case by these. There are none if it has refuted the case."""

    cases: list[ProbingCase]


class _Handed(NamedTuple):
    """Probing has left these rows of a case to the engine."""

    rows: Array


class _Found(NamedTuple):
    seating: Seating


_Message = _Split | _Handed | _Found | SolverEvent


@dataclass
class _Turn:
    """One worker's turn on one case."""

    is_last: bool  # whether all other cases are done
    since: float  # when its seconds were last counted
    is_in_engine: bool = False


class Casework:
    """Runs a task on every case of a table. The outcomes of all cases go to `job.found`.

    If any case cannot be finished, `run` raises. So an end without an outcome means that there is none.

    Attributes:
        run_engine: Does the task on one case. It reports through the job that it is given.
        to_beat: The value of the best outcome so far, which later cases have to beat.
    """

    def __init__(self, job: Job, table: ShapeTable, run_engine: Callable[[Job, ProbingCase], None]) -> None:
        self.job = job
        self.table = table
        self.run_engine = run_engine
        self.to_beat = job.to_beat
        self.has_outcome = False
        self.waiting = [ProbingCase.whole(table)]
        self.turns: list[_Turn] = []
        self.children: list[tuple[Child[_Message], _Turn]] = []

        # For the statistics. Rows that differ only in their vetoes are one shape.
        self.shapes_before = len(np.unique(table.origin))
        self.is_handed = np.zeros(len(table), bool)
        self.cases = 0
        self.probing_seconds = 0.0
        self.engine_seconds = 0.0

    def run(self, stops_at_first: bool) -> None:
        """Goes on until every case is done or, with `stops_at_first`, until there is an outcome."""
        try:
            while (self.waiting or self.children) and not (stops_at_first and self.has_outcome):
                if self.waiting and len(self.children) < self.job.workers:
                    self._start(self.waiting.pop())
                else:
                    self._listen()
        finally:
            for child, _ in self.children:
                child.close()

    def _start(self, case: ProbingCase) -> None:
        turn = _Turn(is_last=not self.waiting and not self.children, since=monotonic())
        self.turns.append(turn)
        self._report()
        job = replace(self.job, workers=self.job.workers if turn.is_last else 1, to_beat=self.to_beat)

        # Probing and building hold Python's lock, so only processes can work side by side.
        if turn.is_last or self.job.workers == 1:
            self._work_on(case, replace(job, found=self._take), partial(self._receive, turn))
            self._finish(turn)
        else:
            leave_caller()
            self.children.append((Child(partial(self._work_in_child, case, job)), turn))

    def _work_on(self, case: ProbingCase, job: Job, send: Callable[[_Message], None]) -> None:
        """Does one turn, here or in a child process."""
        if job.probing:
            case, parts = self._probe_or_split(case)
            if parts or not len(case):
                send(_Split(parts))
                return

        send(_Handed(case.rows))
        self.run_engine(replace(job, send=send), case)

    @cached_property
    def _certain(self) -> ShapeTable:
        """The table that probing works on. Each of its offers stands whenever its row is used."""
        return without_uncertain_offers(self.table) if self.job.individual else self.table

    def _probe_or_split(self, case: ProbingCase) -> tuple[ProbingCase, list[ProbingCase]]:
        """Returns what is left of the case, and the cases that it splits into, if that pays."""
        case = with_requirements(case, self._certain)
        if self.table.blockers:
            case = narrow(case, self.table, self.job.excused)
        if len(case) > MOST_ROWS_PROBED_WHOLE and (parts := split(case, case.part_of(self._certain))):
            return case, parts
        case = probe(case, self._certain)
        table = case.part_of(self._certain)
        return case, split(case, table) if count_seats(table) > MOST_SEATS_UNSPLIT else []

    def _work_in_child(self, case: ProbingCase, job: Job, send: Callable[[_Message], None]) -> None:
        def found(seating: Seating) -> Cost:
            send(_Found(seating))
            objective = job.question.objective
            # Only stable outcomes are split into cases, so there are no deviations to count.
            return objective.value_of(job.game, outcome_of(job.game, seating), []) if objective else 0

        self._work_on(case, replace(job, found=found), send)

    def _listen(self) -> None:
        """Takes the next message of some child."""
        ready = wait([child.pipe for child, _ in self.children])
        child, turn = next(entry for entry in self.children if entry[0].pipe in ready)
        message = child.receive()
        if not isinstance(message, End):
            self._receive(turn, message)
            return
        if message.error:
            raise message.error
        child.close()
        self.children.remove((child, turn))
        self._finish(turn)

    def _receive(self, turn: _Turn, message: _Message) -> None:
        match message:
            case _Split(cases):
                self.waiting += cases
                self.cases += not cases
            case _Handed(rows):
                self.is_handed[rows] = True
                self.cases += 1
                self._count_seconds()
                turn.is_in_engine = True
                self._report()
            case _Found(seating):
                self._take(seating)
            case Bound() if not turn.is_last:
                pass  # Another case may hold a better outcome.
            case _:
                self.job.send(message)

    def _take(self, seating: Seating) -> Cost:
        value = self.job.found(seating)
        self.has_outcome = True
        self.to_beat = value if self.to_beat is None else min(value, self.to_beat)
        return value

    def _finish(self, turn: _Turn) -> None:
        self._count_seconds()
        self.turns = [other for other in self.turns if other is not turn]
        self._report()

    def _count_seconds(self) -> None:
        now = monotonic()
        for turn in self.turns:
            if turn.is_in_engine:
                self.engine_seconds += now - turn.since
            elif self.job.probing:
                self.probing_seconds += now - turn.since
            turn.since = now

    def _report(self) -> None:
        self._count_seconds()
        in_engine = sum(turn.is_in_engine for turn in self.turns)
        probed = Probed(
            shapes_before=self.shapes_before,
            shapes_after=len(np.unique(self.table.origin[self.is_handed])),
            cases=self.cases,
            probing_seconds=self.probing_seconds,
            engine_seconds=self.engine_seconds,
            workers_probing=len(self.turns) - in_engine,
            workers_in_engine=in_engine,
        )
        self.job.send(probed)

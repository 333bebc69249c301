"""Runs the compiled search in slices, on several threads that share the open branches."""

from collections import Counter
from concurrent.futures import FIRST_COMPLETED, Future, ThreadPoolExecutor, wait
from functools import cache

import numpy as np

from hdgmodel.machine.kernels import Kernel
from hdgmodel.model.game import Entry, Game
from hdgmodel.model.outcome import Seating, seating_of
from hdgmodel.model.preference import ClosestOwnShare
from hdgmodel.model.question import Question

from ..job import Job
from ..protocol import NO_OUTCOME, Verdict
from ..shapes.listing import list_shapes
from ..shapes.table import ShapeTable
from . import kernel
from .state import Problem, State, agent_columns, make_problem, make_state, split_off

EFFORT_PER_SLICE = 500_000
SEARCH = Kernel("the search", kernel.advance, f"{__name__}:SEARCH")


@cache
def typical_arguments() -> tuple[Problem, State, int]:
    """They have the types that all games but those with over 32,000 ranks give."""
    game = Game(("a",), (Entry("a", "a", ClosestOwnShare((1, 1)), 1),))
    problem = make_problem(list_shapes(Job(Question(game))), individual=False)
    return problem, make_state(problem), 0


def _seating(job: Job, table: ShapeTable, problem: Problem, state: State) -> Seating | None:
    """The matching seats everyone; if it misses a veto, another seating of the same shapes may not."""
    depth = int(state.status.depth) + 1
    rows, seated = state.chosen[:depth], state.seated[depth * (depth - 1) // 2 :][:depth]
    owed = (problem.duty_agents[problem.duty_start[row] : problem.duty_start[row + 1]] for row in rows)
    if all((duties & members).any(axis=1).all() for duties, members in zip(owed, seated)):
        columns, marks = agent_columns(table), np.unpackbits(seated.view(np.uint8), axis=1, bitorder="little")
        return seating_of((Counter(columns[np.flatnonzero(members)].tolist()), 1) for members in marks)
    from .crowds import complete

    return complete(job, table, np.minimum(2, np.bincount(rows, minlength=len(table))))


def search_by_agents(job: Job, table: ShapeTable) -> Verdict:
    if not len(table):
        return NO_OUTCOME
    problem = make_problem(table, job.individual)
    waiting, nodes, slices = [make_state(problem)], 0, 0
    SEARCH.require(problem, waiting[0], EFFORT_PER_SLICE, announce=job.compiling)
    running: dict[Future[int], State] = {}
    with ThreadPoolExecutor(job.workers) as threads:
        while waiting or running:
            running |= {threads.submit(kernel.advance, problem, state, EFFORT_PER_SLICE): state for state in waiting}
            waiting = []
            for future in wait(running, return_when=FIRST_COMPLETED).done:
                state, status = running.pop(future), future.result()
                nodes += int(state.status.nodes) - 1
                state.status.nodes = 1  # Zero would start the search afresh.
                if status == kernel.SEATED:
                    seating = _seating(job, table, problem, state)
                    if seating:
                        return seating
                if status == kernel.NEEDS_ROOM:
                    state = state._replace(candidates=np.concatenate([state.candidates, state.candidates]))
                if status != kernel.EXHAUSTED:
                    waiting.append(state)
            if waiting and len(waiting) + len(running) < job.workers:
                other = split_off(problem, waiting[0])
                if other is not None:
                    waiting.append(other)
            slices += 1
            if slices % 32 == 0:
                job.progress(f"{nodes:,} nodes")
    return NO_OUTCOME

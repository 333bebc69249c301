"""Runs a compiled search in slices, on several threads that share the open branches."""

from collections.abc import Generator
from concurrent.futures import FIRST_COMPLETED, Future, ThreadPoolExecutor, wait
from functools import cache

import numpy as np

from hdgmodel.machine.kernels import Kernel
from hdgmodel.model.game import Entry, Game
from hdgmodel.model.preference import ClosestOwnShare
from hdgmodel.model.question import Question

from ..job import Job
from . import budget, kernel
from .cases import cases_of
from .levels import EXHAUSTED, NEEDS_ROOM, SEATED
from .state import Problem, State, make_problem, make_state, split_off

EFFORT_PER_SLICE = 500_000
SEARCH = Kernel("the search", kernel.advance, f"{__name__}:SEARCH")
BUDGETED_SEARCH = Kernel("the search with a budget", budget.advance, f"{__name__}:BUDGETED_SEARCH")


@cache
def typical_arguments() -> tuple[Problem, State, int]:
    """They have the types that all games but those with over 32,000 ranks give."""
    game = Game(("a",), (Entry("a", "a", ClosestOwnShare((1, 1)), 1),))
    problem = make_problem(next(cases_of(Job(Question(game)))), may_split=False)
    return problem, make_state(problem), 0


def wide_arguments() -> tuple[Problem, State, int]:
    """They have the types that a table with over 32,000 ranks gives."""
    narrow, _, _ = typical_arguments()
    problem = narrow._replace(
        stay=narrow.stay.astype(np.int32), join=narrow.join.astype(np.int32), alone=narrow.alone.astype(np.int32)
    )
    return problem, make_state(problem), 0


def leaves(job: Job, search: Kernel, problem: Problem, deviators: int = 0) -> Generator[State, None, None]:
    """Each multiset of shapes that can be filled with at most so many deviators, once, as the state that reached it."""
    if not len(problem.size):
        return
    waiting, nodes, slices = [make_state(problem, deviators)], 0, 0
    search.require(problem, waiting[0], EFFORT_PER_SLICE, announce=job.compiling)
    running: dict[Future[int], State] = {}
    with ThreadPoolExecutor(job.workers) as threads:
        while waiting or running:
            running |= {threads.submit(search.function, problem, state, EFFORT_PER_SLICE): state for state in waiting}
            waiting = []
            for future in wait(running, return_when=FIRST_COMPLETED).done:
                state, status = running.pop(future), future.result()
                nodes += int(state.status.nodes) - 1
                state.status.nodes = 1  # Zero would start the search afresh.
                if status == SEATED:
                    yield state
                if status == NEEDS_ROOM:
                    state = state._replace(candidates=np.concatenate([state.candidates, state.candidates]))
                if status != EXHAUSTED:
                    waiting.append(state)
            if waiting and len(waiting) + len(running) < job.workers:
                other = split_off(problem, waiting[0])
                if other is not None:
                    waiting.append(other)
            slices += 1
            if slices % 32 == 0:
                job.progress(f"{nodes:,} nodes")

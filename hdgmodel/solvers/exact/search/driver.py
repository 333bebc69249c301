"""Runs a compiled search in slices, on several threads that share the open branches."""

from collections.abc import Generator
from functools import cache
from typing import Annotated

import numpy as np

from hdgmodel.lowering import Lowered
from hdgmodel.machine.kernels import Kernel, Sample
from hdgmodel.machine.slices import SliceRunner
from hdgmodel.model.game import Entry, Game
from hdgmodel.model.preference import ClosestOwnShare
from hdgmodel.model.question import Question
from hdgmodel.solvers.job import Job

from . import budget, kernel
from .cases import cases_of
from .levels import EXHAUSTED, NEEDS_ROOM, SEATED
from .state import Problem, Stack, make_problem, make_stack, split_off

EFFORT_PER_SLICE: Annotated[int, Lowered(1)] = 500_000
SLICES_BETWEEN_REPORTS = 32


@cache
def _sample_with_narrow_ranks() -> tuple[Problem, Stack, int]:
    """Ranks take 16 bits, unless a game has over 32,000 of them."""
    game = Game(("a",), (Entry("a", "a", ClosestOwnShare((1, 1)), 1),))
    case = next(cases_of(Job(Question(game))))
    problem = make_problem(case, may_split=False)
    return problem, make_stack(problem), 0


def _sample_with_wide_ranks() -> tuple[Problem, Stack, int]:
    narrow, _, _ = _sample_with_narrow_ranks()
    problem = narrow._replace(
        stay=narrow.stay.astype(np.int32), join=narrow.join.astype(np.int32), alone=narrow.alone.astype(np.int32)
    )
    return problem, make_stack(problem), 0


_SAMPLES: list[Sample] = [_sample_with_narrow_ranks, _sample_with_wide_ranks]
SEARCH = Kernel("the search", kernel.advance, f"{__name__}:SEARCH", _SAMPLES)
BUDGETED_SEARCH = Kernel("the search with a budget", budget.advance, f"{__name__}:BUDGETED_SEARCH", _SAMPLES)


def leaves(job: Job, search: Kernel, problem: Problem, deviators: int = 0) -> Generator[Stack, None, None]:
    """Yields each multiset of shapes that can be filled with at most `deviators` deviators, once.

    A multiset comes as the stack that reached it. Each stack searches its own part of the tree.
    """
    if not len(problem.size):
        return
    root = make_stack(problem, deviators)
    search.require(problem, root, EFFORT_PER_SLICE, announce=job.compiling)

    def run_slice(stack: Stack) -> int:
        status: int = search.function(problem, stack, EFFORT_PER_SLICE)
        return status

    waiting = [root]
    nodes = slices = 0
    with SliceRunner(run_slice, job.workers) as runner:
        while waiting or runner.running:
            for stack in waiting:
                runner.start(stack)
            waiting = []

            for stack, status in runner.finished():
                nodes += int(stack.status.nodes) - 1
                stack.status.nodes = 1  # Zero would start the search afresh.
                if status == SEATED:
                    yield stack
                if status == NEEDS_ROOM:
                    # A kernel cannot allocate, so its array of candidates is doubled here.
                    stack = stack._replace(candidates=np.concatenate([stack.candidates, stack.candidates]))
                if status != EXHAUSTED:
                    waiting.append(stack)

            # An idle thread takes over an open branch of a paused search.
            if waiting and len(waiting) + runner.running < job.workers:
                other = split_off(problem, waiting[0])
                if other is not None:
                    waiting.append(other)

            slices += 1
            if slices % SLICES_BETWEEN_REPORTS == 0:
                job.progress(f"{nodes:,} nodes")

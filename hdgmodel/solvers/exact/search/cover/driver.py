"""Runs the exact cover in slices. Each thread takes a batch of first coalitions at a time."""

from collections.abc import Generator
from functools import cache
from itertools import islice
from typing import Annotated

import numpy as np

from hdgmodel.lowering import Lowered
from hdgmodel.machine.kernels import Kernel
from hdgmodel.machine.slices import SliceRunner
from hdgmodel.model.game import Entry, Game
from hdgmodel.model.preference import ClosestOwnShare
from hdgmodel.model.question import Question
from hdgmodel.solvers.job import Job
from hdgmodel.solvers.shared.arrays import Array
from hdgmodel.solvers.shared.shapes.listing import list_shapes
from hdgmodel.solvers.shared.shapes.table import ShapeTable

from . import kernel
from .state import CoverStack, Problem, make_problem, make_stack

EFFORT_PER_SLICE: Annotated[int, Lowered(1)] = 20_000_000
BATCHES: Annotated[int, Lowered(1)] = 64


@cache
def _sample() -> tuple[Problem, CoverStack, int]:
    game = Game(("a",), (Entry("a", "a", ClosestOwnShare((1, 1)), 1),))
    table = list_shapes(Job(Question(game)))
    return make_problem(table), make_stack(table.alone, range(0)), 0


COVER = Kernel("the exact cover", kernel.advance, f"{__name__}:COVER", [_sample])


def covers(job: Job, table: ShapeTable) -> Generator[Array, None, None]:
    """Yields the rows of each Nash stable outcome, once. The job must pass `suits_cover`."""
    problem = make_problem(table)
    COVER.require(announce=job.compiling)

    def run_slice(stack: CoverStack) -> int:
        status: int = COVER.function(problem, stack, EFFORT_PER_SLICE)
        return status

    # Every outcome has exactly one row from the shortest list.
    shortest = min(map(range, problem.list_start, problem.list_end[:, -1]), key=len)
    step = 1 + len(shortest) // BATCHES
    batches = (make_stack(table.alone, shortest[first : first + step]) for first in range(0, len(shortest), step))

    tried = 0
    with SliceRunner(run_slice, job.workers) as runner:
        for stack in islice(batches, job.workers):
            runner.start(stack)
        while runner.running:
            for stack, status in runner.finished():
                if status == kernel.SEATED:
                    yield np.array(stack.chosen[: stack.depth[0] + 1])
                if status != kernel.EXHAUSTED:
                    runner.start(stack)
                    continue
                tried = min(tried + step, len(shortest))
                job.progress(f"{tried:,} of {len(shortest):,} first coalitions")
                if (batch := next(batches, None)) is not None:
                    runner.start(batch)

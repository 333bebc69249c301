"""Runs the sweep's kernel as machine code, on several threads."""

from collections.abc import Generator
from inspect import isfunction
from itertools import islice
from typing import Annotated, Any

import numpy as np
from numba.extending import register_jitable

from hdgmodel.lowering import Lowered
from hdgmodel.machine.kernels import Kernel, compiled
from hdgmodel.machine.slices import SliceRunner
from hdgmodel.solvers.job import Job

from . import kernel
from .kernel import COMPLETE, EXHAUSTED, NODES, BlockPath, Problem
from .states import new_state

EFFORT_PER_SLICE: Annotated[int, Lowered(1)] = 2_000_000
STRIPES_PER_THREAD = 16
"""The work below a first block varies a lot, so the first blocks are dealt into more stripes than threads."""


def _let_numba_call_the_helpers() -> None:
    """The kernel's module imports no numba, since it also runs as plain Python. So it is decorated from here."""
    for value in list(vars(kernel).values()):
        if isfunction(value) and value.__module__ == kernel.__name__:
            register_jitable(_nrt=False, error_model="numpy", forceinline=True)(value)


def _in_arrays(record: Any) -> Any:
    """Copies a `Problem` or a `BlockPath`, with arrays in the place of its lists."""
    fields = (np.array(field, np.int64) if isinstance(field, list) else field for field in record)
    return type(record)(*fields)


def _sample() -> tuple[Problem, BlockPath, int]:
    problem = Problem([1], [1], 1, 0, 1, 1)
    return _in_arrays(problem), _in_arrays(new_state(problem)), 0


_let_numba_call_the_helpers()
SWEEP = Kernel("the sweep", compiled(kernel.advance), f"{__name__}:SWEEP", [_sample])


def complete_paths(job: Job, problem: Problem) -> Generator[BlockPath, None, None]:
    """Yields each path that seats everyone and survives the rules, as a state in lists."""
    arrays = _in_arrays(problem)
    stripes = STRIPES_PER_THREAD * job.workers if job.workers > 1 else 1
    unstarted = (_in_arrays(new_state(problem, stripe, stripes)) for stripe in range(stripes))

    def run_slice(state: BlockPath) -> int:
        status: int = SWEEP.function(arrays, state, EFFORT_PER_SLICE)
        return status

    nodes = 0
    with SliceRunner(run_slice, job.workers) as runner:
        for state in islice(unstarted, job.workers):
            runner.start(state)
        while runner.running:
            for state, status in runner.finished():
                nodes += int(state.status[NODES]) - 1
                state.status[NODES] = 1  # Zero would start the stripe afresh.
                if status == COMPLETE:
                    yield BlockPath(*(array.tolist() for array in state))

                # A thread stays with its stripe until that is exhausted, and then takes a new one.
                if status != EXHAUSTED:
                    runner.start(state)
                elif (next_stripe := next(unstarted, None)) is not None:
                    runner.start(next_stripe)
            job.progress(f"{nodes:,} blocks tried")

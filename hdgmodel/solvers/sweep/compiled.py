"""Runs the sweep's kernel as machine code, on several threads."""

from collections.abc import Generator
from concurrent.futures import FIRST_COMPLETED, ThreadPoolExecutor, wait
from inspect import isfunction
from typing import Any

import numpy as np
from numba.extending import register_jitable

from hdgmodel.machine.kernels import Kernel, compiled

from ..job import Job
from . import kernel
from .kernel import COMPLETE, EXHAUSTED, NODES, Problem, State
from .states import new_state

EFFORT_PER_SLICE = 2_000_000
LANES_PER_THREAD = 16
"""The work below a first block varies a lot, so each thread takes several shares of them in turn."""

for function in [value for value in vars(kernel).values() if isfunction(value) and value.__module__ == kernel.__name__]:
    register_jitable(_nrt=False, error_model="numpy", forceinline=True)(function)
SWEEP = Kernel("the sweep", compiled(kernel.advance), f"{__name__}:SWEEP")


def _in_arrays(record: Any) -> Any:
    return type(record)(*(np.array(field, np.int64) if isinstance(field, list) else field for field in record))


def typical_arguments() -> tuple[Problem, State, int]:
    """Every game gives these types."""
    problem = Problem([1], [1], 1, 0, 1, 1)
    return _in_arrays(problem), _in_arrays(new_state(problem)), 0


def complete_paths(job: Job, problem: Problem) -> Generator[State, None, None]:
    """Yields each path that seats everyone and survives the rules, as a state in lists."""
    arrays, lanes, nodes = _in_arrays(problem), LANES_PER_THREAD * job.workers if job.workers > 1 else 1, 0
    unstarted = (_in_arrays(new_state(problem, lane, lanes)) for lane in range(lanes))
    with ThreadPoolExecutor(job.workers) as threads:
        running = {}

        def start(state: State | None) -> None:
            if state is not None:
                running[threads.submit(SWEEP.function, arrays, state, EFFORT_PER_SLICE)] = state

        for _ in range(job.workers):
            start(next(unstarted, None))
        while running:
            for future in wait(running, return_when=FIRST_COMPLETED).done:
                state, status = running.pop(future), future.result()
                nodes += int(state.status[NODES]) - 1
                state.status[NODES] = 1  # Zero would start the lane afresh.
                if status == COMPLETE:
                    yield State(*(array.tolist() for array in state))
                start(next(unstarted, None) if status == EXHAUSTED else state)
            job.progress(f"{nodes:,} blocks tried")

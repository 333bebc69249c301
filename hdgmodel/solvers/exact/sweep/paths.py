"""Lists the complete paths that survive the rules, each once."""

from collections.abc import Generator
from contextlib import closing
from typing import NamedTuple

from hdgmodel.machine.allowance import checkpoint, leave_caller
from hdgmodel.solvers.job import Job

from .kernel import BLUE, COMPLETE, DEPTH, EXHAUSTED, RED, TAKEN, TIMES, BlockPath, Problem, advance, part_cell
from .states import new_state


class Path(NamedTuple):
    blocks: list[list[int]]
    """Each has the columns that the kernel names."""
    parts: list[list[int]]
    """For each block, the parts that no rule has ruled out, in rising order."""

    @property
    def heads(self) -> tuple[tuple[int, int], ...]:
        """The red and blue agents of each block, which tell the path from all others."""
        return tuple((block[TAKEN + RED], block[TAKEN + BLUE]) for block in self.blocks)


def path_at(state: BlockPath) -> Path:
    """Copies the complete path out of a state, which the kernel goes on to change."""
    blocks = [list(block) for block in state.blocks[: state.status[DEPTH] + 1]]
    parts = [
        [part for part in range(1, block[TIMES] + 1) if not state.banned[part_cell(block, part)]] for block in blocks
    ]
    return Path(blocks, parts)


def _is_compiled() -> bool:
    """Whether the kernel is ready. If not, it is compiled in the background."""
    leave_caller()
    from .compiled import SWEEP

    if SWEEP.folder is None:
        SWEEP.require()
    return SWEEP.load_or_start()


def surviving_paths(job: Job, problem: Problem, effort_between_looks: int) -> Generator[Path, None, None]:
    """Runs in Python at first. Once the machine code is ready, that starts over and skips what Python has listed."""
    state = new_state(problem)
    listed = set()
    while True:
        checkpoint()
        status = advance(problem, state, effort_between_looks)
        if status == EXHAUSTED:
            return
        if status == COMPLETE:
            path = path_at(state)
            listed.add(path.heads)
            yield path
        elif _is_compiled():
            break
    from .compiled import complete_paths

    with closing(complete_paths(job, problem)) as states:
        for path in map(path_at, states):
            if path.heads not in listed:
                yield path

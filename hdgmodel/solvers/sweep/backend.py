"""The solver `sweep`: it lists the paths of blocks that could be stable, and seats each."""

from collections.abc import Generator, Sequence
from contextlib import closing
from typing import TYPE_CHECKING

from hdgmodel.errors import NotApplicable
from hdgmodel.model.sizes import fitting_sizes

from ..job import Job
from ..protocol import NO_OUTCOME, Backend, Verdict
from .kernel import BLUE, COMPLETE, DEPTH, EXHAUSTED, HEADS, RED, Problem, State, advance
from .line import line_of, obstacle
from .seating import any_seating, sorted_seating
from .states import new_state

if TYPE_CHECKING:
    from hdgmodel.machine.kernels import Kernel

EFFORT_BETWEEN_LOOKS = 50_000
"""The blocks that Python tries before it looks for the compiled kernel. Loading that takes about as long."""


def _is_compiled() -> bool:
    """Whether the kernel is ready. If not, it is compiled in the background."""
    from .compiled import SWEEP

    if SWEEP.folder is None:
        SWEEP.require()
    return SWEEP.load_or_start()


def _complete_paths(job: Job, problem: Problem) -> Generator[State, None, None]:
    """Runs in Python at first, and starts over in machine code once that is ready. So a path may come twice."""
    state = new_state(problem)
    while True:
        status = advance(problem, state, EFFORT_BETWEEN_LOOKS)
        if status == EXHAUSTED:
            return
        if status == COMPLETE:
            yield state
        elif _is_compiled():
            break
    from .compiled import complete_paths

    yield from complete_paths(job, problem)


class Sweep(Backend):
    def solve(self, job: Job) -> Verdict:
        if reason := obstacle(job.game):
            raise NotApplicable(reason)
        if not fitting_sizes(job.game):
            return NO_OUTCOME
        line = line_of(job.game)
        refuted = set()  # The sets of palettes that are known to have no stable outcome.
        job.built(classes=len(job.game.classes))
        with closing(_complete_paths(job, line.problem)) as states:
            for state in states:
                blocks = state.blocks[: state.status[DEPTH] + 1]
                if seating := sorted_seating(line, blocks, state.banned):
                    return seating

                # Seating the agents in sorted order has failed, so an exact solver tries this path's palettes.
                palettes = frozenset((block[HEADS + RED], block[HEADS + BLUE]) for block in blocks)
                if palettes not in refuted and (verdict := any_seating(job, palettes)) is not NO_OUTCOME:
                    return verdict
                refuted.add(palettes)
        return NO_OUTCOME

    def kernels(self) -> Sequence["Kernel"]:
        from .compiled import SWEEP

        return (SWEEP,)


BACKEND = Sweep()

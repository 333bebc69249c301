"""The solver `sweep`: it lists the paths of blocks that could be stable, and seats each."""

from collections.abc import Generator
from contextlib import closing

from hdgmodel.errors import NotApplicable
from hdgmodel.model.sizes import fitting_sizes

from ..job import Job
from ..protocol import NO_OUTCOME, Backend, Verdict
from .kernel import BLUE, COMPLETE, DEPTH, EXHAUSTED, HEADS, RED, Problem, State, advance
from .line import line_of, obstacle
from .seating import any_seating, sorted_seating
from .states import new_state

EFFORT_BETWEEN_LOOKS = 50_000
"""Python tries so many blocks in about the time that loading the compiled kernel takes."""


def _is_compiled() -> bool:
    """Whether the kernel is ready. If not, it is compiled in the background."""
    from .compiled import SWEEP, typical_arguments

    if SWEEP.folder is None:
        SWEEP.require(*typical_arguments())
    return SWEEP.load_or_start(*typical_arguments())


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
        line, refuted = line_of(job.game), set()
        job.built(classes=len(job.game.classes))
        with closing(_complete_paths(job, line.problem)) as states:
            for state in states:
                blocks = state.blocks[: state.status[DEPTH] + 1]
                if seating := sorted_seating(line, blocks, state.banned):
                    return seating
                palettes = frozenset((block[HEADS + RED], block[HEADS + BLUE]) for block in blocks)
                if palettes not in refuted and (verdict := any_seating(job, palettes)) is not NO_OUTCOME:
                    return verdict
                refuted.add(palettes)
        return NO_OUTCOME

    def warm_up(self) -> None:
        from .compiled import SWEEP, typical_arguments

        SWEEP.require(*typical_arguments())


BACKEND = Sweep()

"""The solver `sweep`: it lists the paths of blocks that could be stable, and seats each."""

from collections.abc import Generator, Iterator, Sequence
from contextlib import closing
from typing import TYPE_CHECKING

from hdgmodel.errors import NotApplicable
from hdgmodel.model.game import Game
from hdgmodel.model.outcome import Seating
from hdgmodel.model.sizes import fitting_sizes

from ..job import Job
from ..multisets.outlines import Outline
from ..multisets.tasks import best_outcome, count_outcomes, first_outcome, list_outcomes
from ..protocol import NO_OUTCOME, Backend, Counts, NoOutcome, Verdict
from .line import Line, line_of, obstacle
from .outlines import path_outline
from .paths import Path, surviving_paths
from .seating import sorted_seating

if TYPE_CHECKING:
    from hdgmodel.machine.kernels import Kernel

EFFORT_BETWEEN_LOOKS = 50_000
"""The blocks that Python tries before it looks for the compiled kernel. Loading that takes about as long."""


def _line(job: Job) -> Line:
    if reason := obstacle(job.game):
        raise NotApplicable(reason)
    job.built(classes=len(job.game.classes))
    return line_of(job.game)


def _paths(job: Job, line: Line) -> Generator[Path, None, None]:
    if fitting_sizes(job.game):
        yield from surviving_paths(job, line.problem, EFFORT_BETWEEN_LOOKS)


def _outlines(job: Job) -> Iterator[Outline]:
    """Yields the outline of each path that might hold a stable outcome."""
    for path in _paths(job, _line(job)):
        if outline := path_outline(job.game, path):
            yield outline


def _has_few_enough_coalitions(game: Game, seating: Seating) -> bool:
    coalitions = sum(copies for _, copies in seating)
    nontrivial = sum(copies for members, copies in seating if sum(agents for _, agents in members) > 1)
    return coalitions <= game.limits.max_coalitions and nontrivial <= game.limits.max_nontrivial


class Sweep(Backend):
    def solve(self, job: Job) -> Verdict:
        game = job.game
        line = _line(job)
        with closing(_paths(job, line)) as paths:
            for path in paths:
                seating = None if game.constraints else sorted_seating(line, path)
                if seating and _has_few_enough_coalitions(game, seating):
                    return seating

                # The sorted order does not settle it, so a model tries all splits and seatings of this path.
                outline = path_outline(game, path)
                if outline and (verdict := first_outcome(job, [outline])) is not NO_OUTCOME:
                    return verdict
        return NO_OUTCOME

    def enumerate_outcomes(self, job: Job) -> None:
        list_outcomes(job, _outlines(job))

    def count(self, job: Job) -> Counts | None:
        return count_outcomes(job, _outlines(job))

    def optimize(self, job: Job) -> NoOutcome | None:
        return best_outcome(job, _outlines(job))

    def kernels(self) -> Sequence["Kernel"]:
        from .compiled import SWEEP

        return (SWEEP,)


BACKEND = Sweep()

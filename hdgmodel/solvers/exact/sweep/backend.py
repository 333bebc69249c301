"""The solver `sweep`: it lists the paths of blocks that could be stable, and seats each."""

from collections.abc import Generator, Iterable, Iterator, Sequence
from contextlib import closing
from typing import TYPE_CHECKING, Annotated

from hdgmodel.lowering import Lowered
from hdgmodel.model.game import Game
from hdgmodel.model.outcome import Seating
from hdgmodel.model.sizes import fitting_sizes
from hdgmodel.solvers.job import Job
from hdgmodel.solvers.protocol import NO_OUTCOME, Backend, Counts, NoOutcome, Verdict

from .line import Line, line_of
from .paths import Path, surviving_paths
from .seating import sorted_seating

if TYPE_CHECKING:
    from hdgmodel.machine.kernels import Kernel

    from ..multisets.outlines import Outline

EFFORT_BETWEEN_LOOKS: Annotated[int, Lowered(1)] = 50_000
"""The blocks that Python tries before it looks for the compiled kernel. Loading that takes about as long."""


def _line(job: Job) -> Line:
    job.built(classes=len(job.game.classes))
    return line_of(job.game)


def _paths(job: Job, line: Line) -> Generator[Path, None, None]:
    if fitting_sizes(job.game):
        yield from surviving_paths(job, line.problem, EFFORT_BETWEEN_LOOKS)


def _outlines(job: Job, paths: Iterable[Path]) -> Iterator["Outline"]:
    """Yields the outline of each path that might hold a stable outcome.

    Outlines need numpy, which a small game without constraints does not load. So their modules are imported late.
    """
    from .outlines import path_outline

    for path in paths:
        if outline := path_outline(job.game, path):
            yield outline


def _all_outlines(job: Job) -> Iterator["Outline"]:
    return _outlines(job, _paths(job, _line(job)))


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
                from ..multisets.tasks import first_outcome

                if (verdict := first_outcome(job, _outlines(job, [path]))) is not NO_OUTCOME:
                    return verdict
        return NO_OUTCOME

    def enumerate_outcomes(self, job: Job) -> None:
        from ..multisets.tasks import list_outcomes

        list_outcomes(job, _all_outlines(job))

    def count(self, job: Job) -> Counts | None:
        from ..multisets.tasks import count_outcomes

        return count_outcomes(job, _all_outlines(job))

    def optimize(self, job: Job) -> NoOutcome | None:
        from ..multisets.tasks import best_outcome

        return best_outcome(job, _all_outlines(job))

    def kernels(self) -> Sequence["Kernel"]:
        from .compiled import SWEEP

        return (SWEEP,)

    def warm_up(self) -> None:
        from ..multisets import models, tasks  # noqa: F401  (They have no kernel, but are slow to import.)

        super().warm_up()


BACKEND = Sweep()

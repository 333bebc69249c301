"""Branch and propagate over shapes: choose coalitions one at a time, for the agents who have the fewest left."""

import numpy as np

from hdgmodel.errors import NotApplicable
from hdgmodel.model.game import Game
from hdgmodel.model.sizes import fitting_sizes

from ..job import Job
from ..protocol import NO_OUTCOME, Backend, Verdict
from ..shapes.listing import list_shapes
from ..shapes.sizing import fits_table, is_crowd
from ..shapes.vetoes import split_by_vetoes

NOT_WORTH_COMPILING = 12


def _uses_kernel(game: Game) -> bool:
    if is_crowd(game):
        return False
    from .driver import SEARCH, typical_arguments

    return game.size > NOT_WORTH_COMPILING or SEARCH.load(*typical_arguments())


class Search(Backend):
    def solve(self, job: Job) -> Verdict:
        if not fitting_sizes(job.game):
            return NO_OUTCOME
        if not fits_table(job.question):
            raise NotApplicable(
                "with a bound on the number of coalitions, feasible moves depend on all of them; try cpsat"
            )
        self.preload(job)
        table = list_shapes(job)
        if job.individual:
            table = split_by_vetoes(table)
        # Large shapes settle many agents at once, and shapes with more vetoes tempt fewer.
        table = table.rows(np.lexsort((-table.closed.sum(axis=1), -table.sizes)))
        job.built(shapes=len(table))
        if _uses_kernel(job.game):
            from .driver import search_by_agents

            return search_by_agents(job, table)
        from .crowds import search_by_classes

        return search_by_classes(job, table)

    def preload(self, job: Job) -> None:
        if is_crowd(job.game):
            return
        from .driver import SEARCH, typical_arguments

        if job.game.size > NOT_WORTH_COMPILING:
            SEARCH.load_or_start(*typical_arguments())
        else:
            SEARCH.load(*typical_arguments())

    def warm_up(self) -> None:
        from . import crowds, driver  # noqa: F401

        driver.SEARCH.require(*driver.typical_arguments())


BACKEND = Search()

"""Branch and propagate over shapes: choose coalitions one at a time, for the agents who have the fewest left."""

import numpy as np

from hdgmodel.model.game import Game
from hdgmodel.model.sizes import fitting_sizes, largest_size

from ..job import NO_OUTCOME, Job, Verdict
from ..shapes.listing import list_shapes
from ..shapes.vetoes import split_by_vetoes

NOT_WORTH_COMPILING = 12
MOST_AGENTS_AS_BITS = 20_000
MOST_LEVELS = 2000


def is_crowd(game: Game) -> bool:
    """Whether outcomes repeat shapes so often that copies should be counted, not chosen one by one."""
    if game.size > MOST_AGENTS_AS_BITS or game.limits.max_coalitions > MOST_LEVELS:
        return True
    return game.size >= 12 * len(game.classes) and game.size >= 20 * max(1, largest_size(game))


def preload(job: Job) -> None:
    if not is_crowd(job.game):
        from .driver import load_if_compiled

        load_if_compiled()


def needs_compiling(game: Game) -> bool:
    if is_crowd(game) or game.size <= NOT_WORTH_COMPILING:
        return False
    from .driver import is_compiled

    return not is_compiled()


def _uses_kernel(game: Game) -> bool:
    if is_crowd(game):
        return False
    from .driver import is_compiled

    return game.size > NOT_WORTH_COMPILING or is_compiled()


def solve(job: Job) -> Verdict:
    if not fitting_sizes(job.game):
        return NO_OUTCOME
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

"""Says which questions the kernels take, and how far their tables go. It is cheap, and imports no numba."""

from bisect import bisect_right
from typing import Annotated

from hdgmodel.lowering import Lowered
from hdgmodel.model.concepts import Block, Envy, Swap
from hdgmodel.model.game import Game, Limits
from hdgmodel.model.sizes import sizes_within
from hdgmodel.solvers.job import Job
from hdgmodel.solvers.shared.shapes.sizing import blocking_sizes, count_vectors, uses_lists

CELLS_OF_TABLES: Annotated[tuple[int, int], Lowered((50, 10**6))] = (4 * 10**6, 2 * 10**7)
"""A cell is an agent in a shape. A core is first sought in the smallest table, since most blockers are small."""
MOST_PLACES = 3000
"""Trading keeps three numbers for each pair of places."""


def limits_up_to(game: Game, size: int) -> Limits:
    """Returns the game's bounds, narrowed to coalitions of at most this size."""
    return game.limits._replace(max_size=min(size, game.limits.max_size))


def _largest_within(game: Game, cells: int, most: int) -> int:
    """Returns the largest size up to `most` whose table has at most `cells` cells."""
    return bisect_right(range(1, most + 1), cells, key=lambda size: count_vectors(game, size) * game.size)


def _sizes_for_a_core(job: Job) -> list[int]:
    game = job.game
    _, most = blocking_sizes(job.question)
    sizes = sorted({_largest_within(game, cells, most) for cells in CELLS_OF_TABLES})
    if sizes[-1] < most and uses_lists(job):
        return []  # The numpy loop sees every listed palette, however large.
    return [size for size in sizes if size and sizes_within(limits_up_to(game, size), game.size)]


def _sizes_for_trading(game: Game) -> list[int]:
    shapes = count_vectors(game, game.limits.max_size)
    places = (shapes - count_vectors(game, game.limits.min_size - 1)) * len(game.heads)
    fits = places <= MOST_PLACES and shapes * game.size <= CELLS_OF_TABLES[-1]
    return [game.limits.max_size] if fits else []


def table_sizes(job: Job) -> list[int]:
    """Returns the largest coalition of each table to use, in rising order. It is empty if no kernel here suits."""
    question = job.question
    if len(question.concepts) > 1 or question.objective:
        return []
    if question.asks_for(Block):
        return _sizes_for_a_core(job)
    return _sizes_for_trading(job.game) if question.asks_for(Swap, Envy) else []

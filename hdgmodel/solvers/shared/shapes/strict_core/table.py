"""Builds the dense table of the strict core. A row offers its own rank, since an outsider could replace a member."""

from dataclasses import replace
from typing import Annotated

import numpy as np

from hdgmodel.lowering import Lowered
from hdgmodel.machine.memory import require_memory
from hdgmodel.model.game import Game
from hdgmodel.model.question import Question
from hdgmodel.model.rank_table import all_vectors, never, rank_table
from hdgmodel.model.sizes import largest_size
from hdgmodel.solvers.job import Job
from hdgmodel.solvers.shared.arrays import Array

from ..rows import allowed_by_constraints
from ..rules import copies_within_bounds
from ..sizing import REMEDY, blocking_sizes, count_vectors
from ..table import Blockers, ShapeTable
from .distances import has_distances, near_shapes

FIRST_BLOCKERS: Annotated[int, Lowered(3)] = 150
"""A table starts with this many of the smallest blockers. The others are added when a solution needs them."""
MOST_CELLS_WITHOUT_DISTANCES: Annotated[int, Lowered(0)] = 10**6


def _vectors_up_to(game: Game, size: int) -> Array:
    require_memory(count_vectors(game, size) * (24 * len(game.heads) + 40), "the list of shapes", REMEDY)
    return all_vectors(game, size)[1:]


def _pieces(heads: Array, least_size: int) -> Array:
    """Returns for each shape into how many coalitions of its palette it can be cut, none below the least size."""
    multiple = np.gcd.reduce(heads, axis=1)
    size_in_lowest_terms = heads.sum(axis=1) // multiple
    least_multiple = -(-least_size // size_in_lowest_terms)
    return np.asarray(multiple // least_multiple)


def _first_blockers(question: Question) -> tuple[Array, bool]:
    """Returns the heads of the smallest blockers, and whether there are no others."""
    game = question.game
    fewest, most = blocking_sizes(question)
    most = min(most, game.size)
    size = min(fewest, most)
    while True:
        heads = _vectors_up_to(game, size)
        # A palette blocks at its smallest allowed size, if at any.
        heads = heads[heads.sum(axis=1) >= fewest]
        size_in_lowest_terms = heads.sum(axis=1) // np.gcd.reduce(heads, axis=1)
        heads = heads[heads.sum(axis=1) - size_in_lowest_terms < fewest]
        if len(heads) > FIRST_BLOCKERS or size == most:
            by_size = np.argsort(heads.sum(axis=1), kind="stable")
            return heads[by_size[:FIRST_BLOCKERS]], len(heads) <= FIRST_BLOCKERS
        size = min(most, size + 1 + (size - fewest) // 2)


def _may_cut_coalitions(question: Question) -> bool:
    """Tells whether an outcome still answers the question when a coalition is cut into pieces of its palette."""
    game = question.game
    limits = game.limits
    allows_any_number = limits.max_coalitions >= game.size // limits.min_size
    allows_any_nontrivial = limits.max_nontrivial >= game.size // max(2, limits.min_size)
    return allows_any_number and allows_any_nontrivial and not question.expressions


def _ranks(game: Game, heads: Array) -> Array:
    """Returns the ranks by shape and class, and `never` where the shape lacks the class's color."""
    require_memory(len(heads) * (14 * len(game.classes) + 200), "the table of shapes", REMEDY)
    if not len(heads):
        return np.zeros((0, len(game.classes)), np.int16)
    ranks = rank_table(game, heads)
    ranks[(heads == 0)[:, game.class_colors]] = never(ranks)
    return ranks


def _no_vetoes(origins: Array, color: int) -> Array:
    raise AssertionError("the strict core has no vetoes")


def _table(job: Job, heads: Array, most: Array, blockers: Array, has_all_blockers: bool) -> ShapeTable:
    """Ranks the shapes and the blockers on one scale."""
    game = job.game
    stay, blocker_ranks = np.split(_ranks(game, np.vstack([heads, blockers])), [len(heads)])
    join = stay.copy()
    join[:, list(job.excused)] = never(join)
    return ShapeTable(
        game=game,
        heads=heads,
        stay=stay,
        join=join,
        alone=np.full(len(game.classes), never(stay) - 1, stay.dtype),  # To be alone is one of the blockers.
        most=most,
        origin=np.arange(len(heads)),
        vetoes=_no_vetoes,
        closed=np.zeros(heads.shape, bool),
        blockers=Blockers(blockers, blocker_ranks, has_all_blockers),
    )


def strict_core_table(job: Job, needs_every_outcome: bool) -> ShapeTable:
    """Returns the table for a job that `suits_narrowing`, with the smallest blockers."""
    game = job.game
    blockers, has_all_blockers = _first_blockers(job.question)

    cells = count_vectors(game, largest_size(game)) * len(game.classes)
    if job.probing and cells > MOST_CELLS_WITHOUT_DISTANCES and has_distances(game):
        heads = near_shapes(game, blockers, job.excused)
    else:
        heads = _vectors_up_to(game, largest_size(game))

    if job.probing and not needs_every_outcome and _may_cut_coalitions(job.question):
        heads = heads[_pieces(heads, game.limits.min_size) < 2]

    most = copies_within_bounds(game, heads.sum(axis=1, dtype=np.int64))
    is_kept = (most > 0) & allowed_by_constraints(game, heads)
    return _table(job, heads[is_kept], most[is_kept], blockers, has_all_blockers).without_unfillable()


def with_more_blockers(job: Job, table: ShapeTable, heads: Array) -> ShapeTable:
    """Returns the table with these blockers too. Its ranks are on a new scale, and it keeps its rows and seats."""
    assert table.blockers
    wider = _table(job, table.heads, table.most, np.vstack([table.blockers.heads, heads]), has_all_blockers=False)
    wider.stay[table.stay == table.never] = wider.never
    return replace(wider, origin=table.origin)

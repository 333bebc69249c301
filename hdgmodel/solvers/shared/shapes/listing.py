"""Builds the dense table: from all head counts, from short lists, from a grid of own shares, or from values."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from hdgmodel.machine.allowance import leave_caller
from hdgmodel.machine.memory import require_memory
from hdgmodel.model.game import Game
from hdgmodel.model.rank_table import all_vectors, never, rank_table
from hdgmodel.model.sizes import largest_size
from hdgmodel.solvers.job import Job
from hdgmodel.solvers.shared.arrays import Array

from .opinions import changed, opinions_of
from .own_color import OwnColorGrid, suits_grid
from .rows import allowed_by_constraints, fillable_rows
from .rules import copies_within_bounds, drop_forbidden_exits, drop_idle_offers, drop_unwanted_seats
from .sizing import REMEDY, count_vectors, lists_tolerated, uses_lists
from .table import ShapeTable, fillable_copies
from .tolerated import Gains
from .vacancies import with_vacancies

CELLS_IN_CALLER = 100_000


class Ranked(NamedTuple):
    heads: Array
    stay: Array
    offers: Callable[[Array], Array]
    """The ranks after joining these rows. Only rows that can be filled are asked for."""
    alone: Array
    vetoes: Callable[[Array, int], Array]


def rank_all_vectors(game: Game) -> Ranked:
    size = largest_size(game)
    totals = np.array(list(game.heads.values()))
    needed = count_vectors(game, size + 1) * (14 * len(game.classes) + 24 * len(totals) + 200)
    require_memory(needed, "the table of shapes", REMEDY)

    # Rank all head counts. A full coalition is still a target, so the points go one past the largest size.
    vectors = all_vectors(game, size + 1)
    points = vectors[1:]
    small = vectors[vectors.sum(axis=1) <= size]
    ranks = rank_table(game, points)

    # [small, colors] The point that one more agent of a color makes, or -1 if the game has no such agent.
    after = np.full(small.shape, -1, np.int32)
    for color, total in enumerate(totals):
        # Adding an agent keeps the lexicographic order, so the two lists pair up row by row.
        after[small[:, color] < total, color] = np.flatnonzero(points[:, color])

    # [shapes, classes] A class may sit only in shapes that have its color.
    colors = np.array(game.class_colors)
    point_of = np.flatnonzero(points.sum(axis=1) <= size)
    stay = ranks.take(point_of, axis=0)
    for color in range(len(totals)):
        stay[np.ix_(small[1:, color] == 0, colors == color)] = never(ranks)

    def offers(origins: Array) -> Array:
        join = np.empty((len(origins), len(colors)), ranks.dtype)
        for color, targets in enumerate(after[origins + 1].T):
            classes = np.flatnonzero(colors == color)
            columns = ranks.take(classes, axis=1).take(targets, axis=0)
            columns[targets < 0] = never(ranks)
            join[:, classes] = columns
        return join

    def vetoes(origins: Array, color: int) -> Array:
        return np.asarray(ranks[after[origins + 1, color]] > ranks[point_of[origins]])

    alone = ranks[after[0, colors], np.arange(len(colors))]
    return Ranked(small[1:], stay, offers, alone, vetoes)


def _from_lists(job: Job) -> Ranked:
    game = job.game
    opinions = opinions_of(job)
    rows = fillable_rows(game, opinions.seats())
    colors = game.class_colors
    classes = range(len(game.classes))
    require_memory(len(rows) * (24 * len(classes) + 30 * len(game.heads) + 600), "the table of shapes", REMEDY)
    alone = [opinions.alone(index) for index in classes]
    worst = max([*alone, *(rank for row in rows for rank in row.stay.values())])
    dtype = np.int16 if worst < 2**15 - 2 else np.int32
    stay, join = (np.full((len(rows), len(classes)), np.iinfo(dtype).max, dtype) for _ in range(2))
    heads = np.zeros((len(rows), len(game.heads)), np.int32)
    for position, row in enumerate(rows):
        for color, count in row.heads:
            heads[position, color] = count
        for index, rank in row.stay.items():
            stay[position, index] = rank
    position_of = {row.heads: position for position, row in enumerate(rows)}
    for index in classes:
        for shape, rank in opinions.wishes(index, worst, largest_size(game) + 1):
            target = position_of.get(changed(shape, colors[index], -1))
            if target is not None:
                join[target, index] = rank

    def vetoes(origins: Array, color: int) -> Array:
        refusing = np.zeros((len(origins), len(classes)), bool)
        for position, origin in enumerate(origins.tolist()):
            after = changed(rows[origin].heads, color, +1)
            for index, rank in rows[origin].stay.items():
                refusing[position, index] = opinions.rank(index, after) > rank
        return refusing

    return Ranked(heads, stay, join.__getitem__, np.array(alone, dtype), vetoes)


def _from_values(game: Game) -> Ranked:
    """Ranks only the tolerated coalitions. Each agent is a class."""
    gains = Gains(game)
    coalitions = gains.tolerated()
    if coalitions.has.size > CELLS_IN_CALLER:
        leave_caller()
    require_memory(40 * coalitions.has.size, "the table of shapes", REMEDY)

    # Put the rows in lexicographic order, as among all head counts. Colors may come in another order than agents.
    agent_of_color = np.argsort(game.class_colors)
    packed_heads = np.packbits(coalitions.has[agent_of_color], axis=0)
    coalitions = coalitions.at(np.lexsort(packed_heads[::-1]))

    ranks, alone = gains.ranks(coalitions)
    is_member = np.ascontiguousarray(coalitions.has.T)
    stay = np.where(is_member, ranks, never(ranks))
    join = np.where(is_member, never(ranks), ranks)
    heads = is_member.take(agent_of_color, axis=1).astype(np.int32)

    def vetoes(origins: Array, color: int) -> Array:
        return gains.would_lose(coalitions.at(origins), agent_of_color[color])

    return Ranked(heads, stay, join.__getitem__, alone, vetoes)


def _fillable_rows(job: Job, ranked: Ranked, any_seat: bool, large_first: bool) -> ShapeTable:
    game = job.game
    heads, stay, offers, alone, vetoes = ranked
    sizes = heads.sum(axis=1, dtype=np.int64)
    drop_forbidden_exits(job, alone)
    drop_unwanted_seats(job, stay, alone, sizes, any_seat)
    most = np.minimum(copies_within_bounds(game, sizes), fillable_copies(game, heads, stay < never(stay)))
    kept = np.flatnonzero(most)
    if large_first:
        kept = kept[np.argsort(-sizes[kept], kind="stable")]
    join = offers(kept)
    drop_idle_offers(job, join, alone, sizes[kept])
    closed = np.zeros((len(kept), len(game.heads)), bool)
    return ShapeTable(game, heads[kept], stay.take(kept, axis=0), join, alone, most[kept], kept, vetoes, closed)


def list_shapes(job: Job, any_seat: bool = False, large_first: bool = False) -> ShapeTable:
    """The shapes within the bounds that agents can fill, for a question that `fits_table`.

    Nobody sits where it would rather be alone, unless the question or `any_seat` asks for that.
    `large_first` sorts the rows by falling size, and keeps the order within each size.
    """
    if uses_lists(job) and not any_seat:
        table = _fillable_rows(job, _from_lists(job), any_seat, large_first)
    elif not any_seat and lists_tolerated(job):
        table = _fillable_rows(job, _from_values(job.game), any_seat, large_first)
    elif suits_grid(job.game):
        table = OwnColorGrid(job, any_seat).table(large_first)
    else:
        table = _fillable_rows(job, rank_all_vectors(job.game), any_seat, large_first)
    if job.envy:
        table = with_vacancies(table, job.excused)
    is_allowed = allowed_by_constraints(job.game, table.heads)
    return table if is_allowed.all() else table.rows(is_allowed)

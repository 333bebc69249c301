"""Builds the dense table: from all head counts, or from the palettes on the agents' short lists."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from hdgmodel.machine.memory import require_memory
from hdgmodel.model.game import Game
from hdgmodel.model.moves import Moves
from hdgmodel.model.sizes import largest_size

from ..job import Job
from .opinions import changed, opinions_of
from .ranks import Array, Ranker, all_vectors, never
from .rows import list_rows
from .sizing import INSTEAD, count_vectors, may_be_alone, uses_lists
from .table import ShapeTable


class _Ranked(NamedTuple):
    heads: Array
    stay: Array
    join: Array
    alone: Array
    vetoes: Callable[[Array, int], Array]


def _from_all_vectors(game: Game) -> _Ranked:
    size, totals = largest_size(game), np.array(list(game.heads.values()))
    needed = count_vectors(game, size + 1) * (14 * len(game.classes) + 24 * len(totals) + 200)
    require_memory(needed, "the table of shapes", INSTEAD)
    # A full coalition is still a target, so the points go one past the largest size.
    vectors = all_vectors(game, size + 1)
    points, small = vectors[1:], vectors[vectors.sum(axis=1) <= size]
    ranks = Ranker(game, points).table()
    after = np.full(small.shape, -1, np.int32)
    for color, total in enumerate(totals):
        # Adding an agent keeps the lexicographic order, so the two lists pair up row by row.
        after[small[:, color] < total, color] = np.flatnonzero(points[:, color])
    colors = np.array(game.class_colors)
    point_of = np.flatnonzero(points.sum(axis=1) <= size)
    offers = np.empty((len(small), len(colors)), ranks.dtype)
    for color in range(len(totals)):
        classes = np.flatnonzero(colors == color)
        columns = ranks[:, classes].take(after[:, color], axis=0)
        columns[after[:, color] < 0] = never(ranks)
        offers[:, classes] = columns
    stay = ranks[point_of]
    stay[(small[1:] == 0)[:, colors]] = never(ranks)

    def vetoes(origins: Array, color: int) -> Array:
        return np.asarray(ranks[after[origins + 1, color]] > ranks[point_of[origins]])

    return _Ranked(small[1:], stay, offers[1:], offers[0].copy(), vetoes)


def _from_lists(job: Job) -> _Ranked:
    game, opinions = job.game, opinions_of(job)
    rows, colors, classes = list_rows(opinions), game.class_colors, range(len(game.classes))
    require_memory(len(rows) * (24 * len(classes) + 30 * len(game.heads) + 600), "the table of shapes", INSTEAD)
    alone = [opinions.alone(index) for index in classes]
    worst = max([*alone, *(rank for row in rows for rank in row.stay.values())])
    kind = np.int16 if worst < 2**15 - 2 else np.int32
    stay, join = (np.full((len(rows), len(classes)), np.iinfo(kind).max, kind) for _ in range(2))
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

    return _Ranked(heads, stay, join, np.array(alone, kind), vetoes)


def _drop_forbidden_moves(job: Job, ranked: _Ranked, sizes: Array) -> None:
    moves, limits, nothing = job.question.moves, job.game.limits, never(ranked.stay)
    excused = list(job.excused)
    ranked.alone[excused], ranked.join[:, excused] = nothing - 1, nothing
    if not may_be_alone(job.question):
        ranked.alone[:] = nothing - 1
    if moves is not Moves.ANY:
        ranked.join[sizes >= limits.max_size] = nothing
    if moves is Moves.FEASIBLE and limits.min_size > 1:
        # Nobody may leave a coalition of the least size, which is as if it were the best place for all its members.
        np.putmask(ranked.stay, (sizes == limits.min_size)[:, None] & (ranked.stay < nothing), 0)


def list_shapes(job: Job, any_seat: bool = False) -> ShapeTable:
    """The shapes within the bounds that agents can fill, for a question that `fits_table`.

    Nobody sits where it would rather be alone, unless the question or `any_seat` asks for that.
    """
    game = job.game
    ranked = _from_lists(job) if uses_lists(job) and not any_seat else _from_all_vectors(game)
    heads, stay, join, alone, vetoes = ranked
    sizes = heads.sum(axis=1, dtype=np.int64)
    _drop_forbidden_moves(job, ranked, sizes)
    if not any_seat and job.question.objective is None:
        np.putmask(stay, stay > alone, never(stay))
    np.putmask(join, join >= alone, never(stay))
    min_size, max_size, max_coalitions, max_nontrivial = game.limits
    most = np.where(sizes > 1, max_nontrivial, max_coalitions)
    most[sizes < max(min_size, min(2**62, game.size - (max_coalitions - 1) * max_size))] = 0
    closed = np.zeros(heads.shape, bool)
    return ShapeTable(game, heads, stay, join, alone, most, np.arange(len(heads)), vetoes, closed).without_unfillable()

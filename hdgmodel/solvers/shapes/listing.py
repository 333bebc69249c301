"""Builds the table: from all head counts, or from the palettes on the agents' short lists."""

from collections import defaultdict
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from hdgmodel.machine.memory import require_memory
from hdgmodel.model.game import Game
from hdgmodel.model.palette import Palette, joined
from hdgmodel.model.preference import Preference, Ranking
from hdgmodel.model.sizes import largest_size

from ..job import Job
from .ranks import Array, Ranker, never
from .sizing import count_shapes, count_vectors, has_short_lists, listed_palettes, most_multiples
from .table import ShapeTable

INSTEAD = "set max_size, or try an assignment formulation (cpsat-assign) or dynamics"


class _Ranked(NamedTuple):
    heads: Array
    stay: Array
    join: Array
    alone: Array
    vetoes: Callable[[Array, int], Array]


def _vectors(game: Game, size: int) -> Array:
    """All head counts of at most this size, the empty one first, in lexicographic order."""
    totals, steps = np.zeros(1, np.int64), []
    for heads in game.heads.values():
        choices = np.minimum(heads, size - totals) + 1
        parents = np.repeat(np.arange(len(totals), dtype=np.int32), choices)
        counts = (np.arange(len(parents)) - (np.cumsum(choices) - choices)[parents]).astype(np.int32)
        totals = totals[parents] + counts
        steps.append((parents, counts))
    vectors, rows = np.empty((len(totals), len(steps)), np.int32), np.arange(len(totals))
    for column, (parents, counts) in reversed(list(enumerate(steps))):
        vectors[:, column], rows = counts[rows], parents[rows]
    return vectors


def _from_all_vectors(game: Game) -> _Ranked:
    size, totals = largest_size(game), np.array(list(game.heads.values()))
    needed = count_vectors(game, size + 1) * (14 * len(game.classes) + 24 * len(totals) + 200)
    require_memory(needed, "the table of shapes", INSTEAD)
    # A full coalition is still a target, so the points go one past the largest size.
    vectors = _vectors(game, size + 1)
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


def _acceptable(game: Game) -> list[dict[Palette, int]]:
    """For each class, the ranks of the head counts that it likes as well as being alone, up to one past the size."""
    by_color: dict[Preference, dict[str, list[Palette]]] = {}
    lists = []
    for group in game.classes:
        color, ranking = group.color, group.preference
        assert isinstance(ranking, Ranking)
        if ranking not in by_color:
            by_color[ranking] = defaultdict(list)
            for palette in ranking.palettes:
                for name, _ in palette:
                    by_color[ranking][name].append(palette)
        alone, accepted = ranking.rank({color: 1}, color), {}
        for palette in [((color, 1),), *by_color[ranking][color], *(listed_palettes(game, ranking, color) or ())]:
            heads = dict(palette)
            if color not in heads:
                continue
            rank = ranking.rank(heads, color)
            if rank <= alone:
                for times in range(1, most_multiples(game, palette, largest_size(game) + 1) + 1):
                    accepted[tuple((name, times * count) for name, count in palette)] = rank
        lists.append(accepted)
    return lists


def _from_short_lists(game: Game) -> _Ranked:
    needed = count_shapes(game) * (24 * len(game.classes) + 30 * len(game.heads) + 600)
    require_memory(needed, "the table of shapes", INSTEAD)
    lists, size, names = _acceptable(game), largest_size(game), list(game.heads)
    shapes = list({shape: None for accepted in lists for shape in accepted if sum(n for _, n in shape) <= size})
    row_of = {shape: row for row, shape in enumerate(shapes)}
    heads = np.zeros((len(shapes), len(names)), np.int32)
    for row, shape in enumerate(shapes):
        for name, count in shape:
            heads[row, game.color_order[name]] = count
    alone = np.array([accepted[((group.color, 1),)] for accepted, group in zip(lists, game.classes)])
    alone = alone.astype(np.int16 if alone.max() < 2**15 - 2 else np.int32)
    stay, join = (np.full((len(shapes), len(lists)), never(alone), alone.dtype) for _ in range(2))
    for index, accepted in enumerate(lists):
        color = game.classes[index].color
        for shape, rank in accepted.items():
            if shape in row_of:
                stay[row_of[shape], index] = rank
            before = tuple((c, n - (c == color)) for c, n in shape if (c, n) != (color, 1))
            if before in row_of:
                join[row_of[before], index] = rank

    def vetoes(origins: Array, color: int) -> Array:
        refusing = np.zeros((len(origins), len(lists)), bool)
        for position, row in enumerate(origins.tolist()):
            after = tuple(sorted(joined(dict(shapes[row]), names[color]).items()))
            for index in np.flatnonzero(stay[row] < never(stay)).tolist():
                refusing[position, index] = lists[index].get(after, never(stay)) > stay[row, index]
        return refusing

    return _Ranked(heads, stay.copy(), join, alone, vetoes)


def list_shapes(job: Job, any_seat: bool = False) -> ShapeTable:
    """The shapes within the bounds that agents can fill. Unless `any_seat`, nobody sits where being alone is better."""
    game = job.game
    from_lists = not any_seat and not job.excused and has_short_lists(game)
    heads, stay, join, alone, vetoes = _from_short_lists(game) if from_lists else _from_all_vectors(game)
    excused = list(job.excused)
    alone[excused], join[:, excused] = never(stay) - 1, never(stay)
    if not any_seat:
        np.putmask(stay, stay > alone, never(stay))
    np.putmask(join, join >= alone, never(stay))
    min_size, max_size, max_coalitions, max_nontrivial = game.limits
    sizes = heads.sum(axis=1, dtype=np.int64)
    most = np.where(sizes > 1, max_nontrivial, max_coalitions)
    most[sizes < max(min_size, min(2**62, game.size - (max_coalitions - 1) * max_size))] = 0
    closed = np.zeros(heads.shape, bool)
    return ShapeTable(game, heads, stay, join, alone, most, np.arange(len(heads)), vetoes, closed).without_unfillable()

"""Lists the head counts that Theorem 5 guesses, and holds what each class thinks of them."""

from collections.abc import Iterator
from itertools import islice
from math import ceil

import numpy as np

from hdgmodel.machine.memory import require_memory
from hdgmodel.model.game import Game
from hdgmodel.model.points import Array
from hdgmodel.model.rank_table import all_vectors, never, rank_table

from .asking import Vector, at_most_vectors, vectors_within

SAMPLES = (1, 32, 512)  # how many head counts are tried before a large table is built
SMALL_TABLE = 2**15  # cells


def _distinct(vectors: Array) -> tuple[Array, Array]:
    """Returns the distinct vectors, and where each given one is among them. `np.unique` is much slower at this."""
    order = np.lexsort(vectors.T)
    ordered = vectors[order]
    is_new = np.append(True, (ordered[1:] != ordered[:-1]).any(axis=1))
    places = np.empty(len(vectors), np.int64)
    places[order] = np.cumsum(is_new) - 1
    return ordered[is_new].astype(np.int64), places


class Guesses:
    """Has a row for each guess, the largest first, and then one for a lone agent of each color.

    Its columns are the classes, sorted by color. A smaller rank is better.
    """

    def __init__(self, game: Game, vectors: Array) -> None:
        self.totals = np.array(list(game.heads.values()))
        colors = len(self.totals)
        self.classes = np.argsort(game.class_colors, kind="stable")  # [column]: its index in the game
        self.color = np.array(game.class_colors)[self.classes]
        groups = [game.classes[index] for index in self.classes]
        self.agents = np.array([group.agents for group in groups], np.min_scalar_type(-game.size - 1))
        self._first_columns = np.searchsorted(self.color, np.arange(colors))

        units = np.eye(colors, dtype=np.int64)
        self.first_lone = len(vectors)
        self.heads = np.concatenate([vectors[np.argsort(-vectors.sum(axis=1), kind="stable")], units])
        self.sizes = self.heads.sum(axis=1)

        # Rank each guess, and each with one more agent of a color. If there is no such agent, it stays as it is.
        has_outsider = self.heads < self.totals  # [row, color]
        around = np.repeat(self.heads.astype(np.min_scalar_type(self.totals.max()))[:, None], colors + 1, axis=1)
        around[:, np.arange(colors), np.arange(colors)] += has_outsider
        points, places = _distinct(around.reshape(-1, colors))
        places = places.reshape(-1, colors + 1)
        self._joined = places[:, :colors]  # [row, color]: the point after an agent of the color has joined
        self._ranks = rank_table(game, points, classes=groups)
        self.never = never(self._ranks)

        # stay[row, column] is the rank of a member, or `never` if the class cannot be one or would rather be alone.
        self.stay = self._ranks[places[:, colors]]
        self.alone = self.stay[self.first_lone + self.color, np.arange(len(groups))]
        self.stay[(self.heads == 0)[:, self.color] | (self.stay > self.alone)] = self.never

        # offer[row, column] is the rank of joining, or of being alone if that is better or nobody can join.
        self.offer = np.empty_like(self.stay)
        for color, (start, end) in enumerate(zip(self._first_columns, [*self._first_columns[1:], len(groups)])):
            alone = self.alone[start:end]
            joining = np.minimum(self._ranks[self._joined[:, color], start:end], alone)
            self.offer[:, start:end] = np.where(has_outsider[:, color, None], joining, alone)

    def count(self, marked: Array) -> Array:
        """Counts the agents of the marked classes by color, along the last axis."""
        return np.add.reduceat(marked * self.agents, self._first_columns, axis=-1, dtype=self.agents.dtype)

    def objects(self, rows: Array | int) -> Array:
        """Tells by row, color and column whether a member of the class loses if an agent of the color joins."""
        loses: Array = self._ranks[self._joined[rows]] > self.stay[rows][..., None, :]
        return loses


def _with_rests(totals: Vector, firsts: list[Vector], least: int, most: int) -> list[Vector]:
    """Adds to each head count those that seat the remaining agents greedily."""
    found = set(firsts)
    for first in firsts:
        left, heads = totals, first
        while heads:
            found.add(heads)
            copies = min(have // need for have, need in zip(left, heads) if need)
            left = tuple(have - copies * need for have, need in zip(left, heads))
            heads = next(vectors_within(left, least, most), ())
    return sorted(found, reverse=True)


def _at_most(game: Game, size: int) -> int:
    """Bounds the number of head counts up to a size. `at_most_vectors` counts only 100 colors, so scale it up."""
    hundreds = max(1, len(game.heads) / 100)
    scale: int = ceil(hundreds ** min(size, 10))
    return scale * at_most_vectors(list(game.heads.values()), size)


def _require_room(game: Game, guesses: int) -> None:
    colors, classes, depth = len(game.heads), len(game.classes), game.limits.max_nontrivial
    rows = guesses + colors
    points = min(rows * (colors + 1), _at_most(game, game.limits.max_size + 1))
    table = rows * (8 * classes + (colors + 1) * (4 * colors + 40)) + points * (4 * classes + 24 * colors)
    require_memory(table + 5 * depth * rows, "the table of guesses", "set max_size, or try another solver")


def growing_tables(game: Game) -> Iterator[tuple[Guesses, bool]]:
    """Yields tables, and whether each is only a sample. Those come before a large table, to answer easy games."""
    min_size, max_size, max_coalitions, max_nontrivial = game.limits
    totals = tuple(game.heads.values())
    most = max_size if max_nontrivial else 0

    # A coalition holds at least those for whom the other coalitions have no room.
    elsewhere = (max_nontrivial - 1) * max_size + max_coalitions - max_nontrivial
    least = max(2, min_size, game.size - elsewhere)

    def table_of(vectors: list[Vector]) -> Guesses:
        _require_room(game, len(vectors))
        return Guesses(game, np.array(vectors, np.int64).reshape(-1, len(totals)))

    guesses = _at_most(game, most)
    for sample in SAMPLES:
        if guesses * len(game.classes) <= SMALL_TABLE or guesses <= 32 * sample:
            break
        by_size = (heads for size in range(most, least - 1, -1) for heads in vectors_within(totals, size, size))
        firsts = list(islice(by_size, sample + 1))
        if len(firsts) <= sample:  # These are all.
            yield table_of(firsts), False
            return
        firsts += islice(vectors_within(totals, least, most), sample)  # Also those richest in the first colors.
        yield table_of(_with_rests(totals, firsts, least, most)), True

    _require_room(game, guesses)
    vectors = all_vectors(game, most)[::-1]
    yield Guesses(game, vectors[vectors.sum(axis=1) >= least]), False

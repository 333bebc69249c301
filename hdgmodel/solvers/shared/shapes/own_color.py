"""The dense table of a game whose agents care only for the share of their own color.

A rank then depends on two numbers, the size and the heads of that color. So a small grid is ranked, the grid tells
which head counts each color can fill at each size, and only the shapes made of those are ever listed.
"""

from functools import cached_property
from typing import Annotated

import numpy as np

from hdgmodel.lowering import Lowered
from hdgmodel.machine.memory import require_memory
from hdgmodel.model.condition import comparisons
from hdgmodel.model.game import Game
from hdgmodel.model.palette import OWN
from hdgmodel.model.preference import ClosestOwnShare, ClosestTo, Preference, Ranking
from hdgmodel.model.rank_table import never, rank_table
from hdgmodel.model.sizes import largest_size
from hdgmodel.solvers.job import Job
from hdgmodel.solvers.shared.arrays import Array

from .rules import copies_within_bounds, drop_forbidden_exits, drop_idle_offers, drop_unwanted_seats
from .sieve import Sieve
from .sizing import REMEDY
from .table import ShapeTable

# Past these, even counting the shapes would take seconds.
MOST_GRID_RANKS: Annotated[int, Lowered(0)] = 5 * 10**7
MOST_SIZES_TIMES_COLORS = 10**5
CELLS_PER_BLOCK: Annotated[int, Lowered(0)] = 2**17


def _sees_only(color: str, preference: Preference) -> bool:
    if isinstance(preference, ClosestTo):
        return preference.ideal == ((color, 1),)
    if not isinstance(preference, Ranking):
        return isinstance(preference, ClosestOwnShare)
    tests = (test for _, condition in preference.conditions for test in comparisons(condition))
    return (
        preference.by in (None, OWN, color)
        and all(palette == ((color, 1),) for palette in preference.palettes)
        and all(name in (OWN, color) for test in tests for name, _ in test.terms)
    )


def _grid_extent(game: Game) -> tuple[int, int]:
    """How many sizes and head counts there are, from zero on. A full coalition is still a target, hence one more."""
    size = largest_size(game) + 1
    return size + 1, min(size, max(game.heads.values())) + 1


def suits_grid(game: Game) -> bool:
    """Whether all agents care only for their own color, and the grid is less work than all head counts."""
    if len(game.heads) <= 2 or not all(_sees_only(group.color, group.preference) for group in game.classes):
        return False
    sizes, counts = _grid_extent(game)
    return sizes * counts * len(game.classes) <= MOST_GRID_RANKS and sizes * len(game.heads) <= MOST_SIZES_TIMES_COLORS


def _ranked_grid(game: Game, members: list[Array]) -> Array:
    """Ranks by size, own heads and class; `never` where the game has no such coalition."""
    extent = _grid_extent(game)
    names = list(game.heads)
    sizes, own = np.indices(extent)
    others = sizes - own
    parts = []
    for color, (name, total) in enumerate(game.heads.items()):
        exists = (sizes > 0) & (own <= total) & (others >= 0) & (others <= game.size - total)
        # Any other color can stand for all of them.
        heads = np.column_stack([own[exists], others[exists]])
        judges = [game.classes[index] for index in members[color]]
        parts.append((exists, rank_table(game, heads, (name, names[color - 1]), judges)))
    dtype = np.result_type(*{ranks.dtype for _, ranks in parts})
    grid = np.full((sizes.size, len(game.classes)), np.iinfo(dtype).max, dtype)
    for classes, (exists, ranks) in zip(members, parts):
        grid[np.ix_(exists.ravel(), classes)] = ranks
    return grid.reshape(*extent, -1)


class OwnColorGrid:
    """For a game that `suits_grid`. Its arrays go by size, own heads and class, unless they say otherwise."""

    def __init__(self, job: Job, any_seat: bool = False) -> None:
        game = self.game = job.game
        sizes, counts = _grid_extent(game)
        self.grid_bytes = sizes * counts * (24 * len(game.classes) + 10 * len(game.heads) + 200)
        require_memory(self.grid_bytes, "the table of shapes", REMEDY)
        colors = np.array(game.class_colors)
        self.members = [np.flatnonzero(colors == color) for color in range(len(game.heads))]
        self.ranks = _ranked_grid(game, self.members)
        self.alone = self.ranks[1, 1].copy()
        self.stay = self.ranks[:-1].copy()
        self.join = np.full_like(self.ranks[:-1], never(self.ranks))
        self.stay[:, 0] = never(self.ranks)
        self.join[:, :-1] = self.ranks[1:, 1:]
        cell_sizes = np.repeat(np.arange(sizes - 1), counts)
        as_rows = (-1, len(colors))
        drop_forbidden_exits(job, self.alone)
        drop_unwanted_seats(job, self.stay.reshape(as_rows), self.alone, cell_sizes, any_seat)
        drop_idle_offers(job, self.join.reshape(as_rows), self.alone, cell_sizes)
        self.copies = self._fillable_copies()
        self.sieve = Sieve(self.copies > 0)

    def _fillable_copies(self) -> Array:
        """By color, size and own heads: the most copies that this color and the bounds allow."""
        agents = np.array([group.agents for group in self.game.classes], np.int64)
        content = self.stay < never(self.stay)
        sizes, counts, _ = content.shape
        copies = np.stack([np.einsum("shg,g->sh", content[..., classes], agents[classes]) for classes in self.members])
        copies[..., 1:] //= np.arange(1, counts)
        copies[..., 0] = self.game.size
        return np.minimum(copies, copies_within_bounds(self.game, np.arange(sizes))[:, None], out=copies)

    def count_shapes(self) -> int:
        """The rows of the table, without listing them."""
        return self.sieve.count_shapes()

    def _cells(self, heads: Array) -> Array:
        """By shape and color: the position in a flattened grid."""
        return np.asarray(heads + heads.sum(axis=1, keepdims=True, dtype=np.int32) * self.ranks.shape[1])

    def _by_color(self, grid: Array) -> list[Array]:
        """For each color: the flattened grid, with the classes of that color only."""
        return [grid.reshape(-1, grid.shape[2]).take(classes, axis=1) for classes in self.members]

    @cached_property
    def _refusals(self) -> tuple[list[Array], list[Array]]:
        """Who would turn away a newcomer of its own color, and who one of another."""
        of_other = self.ranks[1:] > self.ranks[:-1]
        of_own = np.zeros_like(of_other)
        of_own[:, :-1] = self.ranks[1:, 1:] > self.ranks[:-1, :-1]
        return self._by_color(of_own), self._by_color(of_other)

    def _spread(self, by_color: list[Array], heads: Array) -> Array:
        """By shape and class: what the grid holds for the class's color. Blocks keep the work in the cache."""
        columns = np.argsort(np.concatenate(self.members))
        spread = np.empty((len(heads), len(columns)), by_color[0].dtype)
        step = 1 + CELLS_PER_BLOCK // len(columns)
        for start in range(0, len(heads), step):
            cells = self._cells(heads[start : start + step])
            block = np.hstack([part.take(at, axis=0) for part, at in zip(by_color, cells.T)])
            spread[start : start + step] = block.take(columns, axis=1)
        return spread

    def table(self, large_first: bool) -> ShapeTable:
        classes = len(self.game.classes)
        colors = len(self.members)
        row_bytes = (2 * self.ranks.itemsize + 1) * classes + 24 * colors + 60
        require_memory(self.grid_bytes + self.count_shapes() * row_bytes, "the table of shapes", REMEDY)
        heads = self.sieve.shapes()
        if not large_first:
            heads = heads[np.lexsort(heads.T[::-1])]
        most = np.full(len(heads), self.game.size)
        for copies, cells in zip(self.copies, self._cells(heads).T):
            np.minimum(most, copies.take(cells), out=most)

        def vetoes(origins: Array, color: int) -> Array:
            of_own, of_other = self._refusals
            return self._spread([*of_other[:color], of_own[color], *of_other[color + 1 :]], heads[origins])

        stay, join = (self._spread(self._by_color(grid), heads) for grid in (self.stay, self.join))
        closed = np.zeros(heads.shape, bool)
        return ShapeTable(self.game, heads, stay, join, self.alone, most, np.arange(len(heads)), vetoes, closed)

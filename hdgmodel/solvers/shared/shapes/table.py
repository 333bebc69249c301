"""The table of shapes that the formulations and the search work on."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from hdgmodel.model.game import Game
from hdgmodel.model.rank_table import never
from hdgmodel.solvers.shared.arrays import Array


class Blockers(NamedTuple):
    """Holds shapes that must not be able to form as blocking coalitions."""

    heads: Array  # [blockers, colors]
    ranks: Array  # [blockers, classes] On the scale of the table, and `never` without the class's color.
    are_all: bool  # whether the question has no other blocker


@dataclass(frozen=True)
class ShapeTable:
    """Rows are shapes; columns are colors in `heads` and `closed`, and classes in `stay` and `join`."""

    game: Game
    heads: Array
    stay: Array
    """The rank of sitting in the shape; `never` where the class may not."""
    join: Array
    """The rank after joining the shape; `never` where that offer tempts nobody."""
    alone: Array
    most: Array
    """The most copies that an outcome can have."""
    origin: Array
    """The row that `vetoes` knows the shape by."""
    vetoes: Callable[[Array, int], Array]
    """For origins and a color: which classes, if they sat there, would turn that color away."""
    closed: Array
    """Colors that every copy turns away. All false until the shapes are split by vetoes."""
    blockers: Blockers | None = None
    """Only the table of the strict core has them."""

    def __len__(self) -> int:
        return len(self.heads)

    @property
    def never(self) -> int:
        return never(self.stay)

    @cached_property
    def color(self) -> Array:
        return np.array(self.game.class_colors)

    @cached_property
    def agents(self) -> Array:
        return np.array([group.agents for group in self.game.classes], np.int64)

    @cached_property
    def sizes(self) -> Array:
        return self.heads.sum(axis=1, dtype=np.int64)

    def rows(self, kept: Array) -> ShapeTable:
        """The rows with these numbers, or those that are marked."""
        numbers = np.flatnonzero(kept) if kept.dtype == bool else kept
        return replace(self, **{name: getattr(self, name).take(numbers, axis=0) for name in ROW_FIELDS})

    def stacked(self, parts: list[ShapeTable]) -> ShapeTable:
        columns: dict[str, Any] = {name: np.concatenate([getattr(part, name) for part in parts]) for name in ROW_FIELDS}
        return replace(self, **columns)

    def rows_that_tempt(self, color: int) -> Array:
        return np.flatnonzero((self.join[:, self.color == color] < self.never).any(axis=1))

    def objectors(self, rows: Array, color: int) -> Array:
        """By row and class: who may sit there and would turn this color away."""
        return np.asarray(self.vetoes(self.origin[rows], color) & (self.stay[rows] < self.never))

    def fillable_copies(self, content: Array, rows: Array | slice = slice(None)) -> Array:
        """How many copies of each shape the marked classes could fill."""
        return fillable_copies(self.game, self.heads[rows], content)

    def without_unfillable(self) -> ShapeTable:
        most = np.minimum(self.most, self.fillable_copies(self.stay < self.never))
        return replace(self, most=most).rows(most > 0)


ROW_FIELDS = ("heads", "stay", "join", "most", "origin", "closed")


def fillable_copies(game: Game, heads: Array, content: Array) -> Array:
    colors = np.array(game.class_colors)
    agents = np.array([group.agents for group in game.classes], np.int64)
    copies = np.full(len(heads), game.size)
    for color, needed in enumerate(heads.T):
        classes = np.flatnonzero(colors == color)
        willing = np.einsum("kg,g->k", content[:, classes], agents[classes])
        np.minimum(copies, willing // np.maximum(needed, 1), out=copies, where=needed > 0)
    return copies

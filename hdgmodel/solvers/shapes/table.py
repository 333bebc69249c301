"""The table of shapes that the formulations and the search work on."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np

from hdgmodel.model.game import Game

from .ranks import Array, never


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
        return replace(self, **{name: getattr(self, name)[kept] for name in ROW_FIELDS})

    def stacked(self, parts: list[ShapeTable]) -> ShapeTable:
        columns: dict[str, Any] = {name: np.concatenate([getattr(part, name) for part in parts]) for name in ROW_FIELDS}
        return replace(self, **columns)

    def rows_that_tempt(self, color: int) -> Array:
        return np.flatnonzero((self.join[:, self.color == color] < self.never).any(axis=1))

    def objectors(self, rows: Array, color: int) -> Array:
        """By row and class: who may sit there and would turn this color away."""
        return np.asarray(self.vetoes(self.origin[rows], color) & (self.stay[rows] < self.never))

    def willing(self, content: Array) -> Array:
        """By shape and color: how many agents are in the classes that `content` marks."""
        counts = np.empty((len(content), self.heads.shape[1]), np.int64)
        for color in range(counts.shape[1]):
            classes = np.flatnonzero(self.color == color)
            counts[:, color] = np.einsum("kg,g->k", content[:, classes], self.agents[classes])
        return counts

    def fillable_copies(self, content: Array, rows: Array | slice = slice(None)) -> Array:
        """How many copies of each shape the marked classes could fill."""
        heads = self.heads[rows]
        return np.where(heads > 0, self.willing(content) // np.maximum(heads, 1), self.game.size).min(axis=1)

    def without_unfillable(self) -> ShapeTable:
        most = np.minimum(self.most, self.fillable_copies(self.stay < self.never))
        return replace(self, most=most).rows(most > 0)


ROW_FIELDS = ("heads", "stay", "join", "most", "origin", "closed")

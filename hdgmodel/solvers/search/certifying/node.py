"""A node of the certifying search. It must drop no shape that the rule `prune` of a certificate keeps."""

from __future__ import annotations

from collections.abc import Iterator
from copy import copy
from typing import NamedTuple

import numpy as np

from ...shapes.ranks import Array, never
from .table import Regime, Table


class Reason(NamedTuple):
    """What closes a node: a weight for each class."""

    weights: Array
    modulus: int | None = None


class Node:
    def __init__(self, table: Table, regime: Regime, budget: int) -> None:
        game, no_offer = table.game, never(table.stay) - 1
        self.table, self.regime, self.budget = table, regime, budget
        self.sizes, self.color = table.heads.sum(axis=1), np.array(game.class_colors)
        self.join = table.join if regime.lone_tempt_all else np.where((self.sizes == 1)[:, None], no_offer, table.join)
        self.agents = np.array([group.agents for group in game.classes])
        in_own_color = self.color[:, None] == np.arange(len(game.heads))
        self.by_color = (in_own_color * self.agents[:, None]).astype(np.float32 if game.size < 2**24 else np.float64)
        self.ones = np.ones(len(game.heads))
        """A product with this sums short rows far quicker than `sum` does."""
        self.passed: frozenset[tuple[int, int, bytes]] = frozenset()
        self.candidates = np.arange(len(table.heads))
        self.chosen: list[int] = []
        self.left = np.array(list(game.heads.values()))
        self.best_offer = table.alone if regime.hears_alone else np.full_like(table.alone, no_offer)
        self.content = np.zeros((0, len(self.agents)), bool)
        """By chosen coalition and class."""
        self.pins: list[tuple[int, int]] = []
        """Vetoers, each as the position of its coalition and its class."""

    @property
    def is_complete(self) -> bool:
        return not self.left.any()

    def take(self, row: int) -> Node:
        """The child with one more coalition. This node goes on without that shape."""
        table, child = self.table, copy(self)
        child.chosen, child.left = [*self.chosen, row], self.left - table.heads[row]
        child.best_offer = np.minimum(self.best_offer, self.join[row])
        earlier = self.content & (table.stay[self.chosen] <= self.join[row])
        child.content = np.vstack([earlier, table.stay[row] <= self.best_offer])
        if not self.regime.lone_tempt_all:
            is_pair = self.sizes[child.chosen] == 2
            for lone in (other for other in child.chosen if self.sizes[other] == 1):
                child.content[is_pair] &= table.stay[child.chosen][is_pair] <= table.join[lone]
        self.candidates = self.candidates[self.candidates != row]
        return child

    def unguarded(self) -> tuple[int, int] | None:
        """A coalition and a color that it turns away, for which no vetoer has been named."""
        for position, row in enumerate(self.chosen):
            named = [index for place, index in self.pins if place == position]
            for color in np.flatnonzero(self.table.closed[row]).tolist():
                if not self.table.vetoers[row, color, named].any():
                    return position, color
        return None

    def with_each_vetoer(self, position: int, color: int) -> Iterator[Node]:
        table, row = self.table, self.chosen[position]
        for index in np.flatnonzero(table.vetoers[row, color] & (table.stay[row] < never(table.stay))).tolist():
            child = copy(self)
            child.pins = [*self.pins, (position, index)]
            yield child

    def _that_fit(self) -> Array:
        rows, limits = self.candidates, self.table.game.limits
        for color, left in enumerate(self.left.tolist()):
            rows = rows[self.table.heads[:, color][rows] <= left]
        sizes, (coalitions, nontrivial, *_) = self.sizes[rows], self.regime
        unseated = self.left.sum() - sizes
        formed, larger = len(self.chosen) + 1, (self.sizes[self.chosen] > 1).sum() + (sizes > 1)
        fits = (formed - (-unseated // limits.max_size) < coalitions.stop) & (larger < nontrivial.stop)
        if coalitions.start or nontrivial.start:
            fits &= formed + unseated // limits.min_size >= coalitions.start
            fits &= larger + unseated // 2 >= nontrivial.start
        return np.asarray(rows[fits])

    def _look_ahead(self, rows: Array, short: Array) -> tuple[Array, Array]:
        """Adds to each row's empty seats those that its offers would leave in the chosen coalitions."""
        table, join = self.table, self.join.take(rows, axis=0)
        for host, position in {row: position for position, row in reversed(list(enumerate(self.chosen)))}.items():
            # Without a budget, the rows have passed this very test, unless the host has changed since.
            seats, members = self.chosen.count(host) * table.heads[host], self.content[position]
            test = (host, self.chosen.count(host), members.tobytes())
            if not self.budget and test in self.passed:
                continue
            self.passed = self.passed | {test}
            short += np.maximum(0, seats - (table.stay[host] <= join) @ (self.by_color * members[:, None]))
            (alive,) = np.nonzero(short @ self.ones <= self.budget)
            if len(alive) < len(rows):
                rows, short, join = (values.take(alive, axis=0) for values in (rows, short, join))
        return rows, short

    def prune(self) -> None:
        table, by_color, budget, rows = self.table, self.by_color, self.budget, self._that_fit()
        willing = table.stay.take(rows, axis=0) <= self.best_offer
        short = np.maximum(0, table.heads.take(rows, axis=0) - willing @ by_color)
        alive = short @ self.ones <= budget
        if not budget and table.vetoers.size:
            alive &= ~(table.closed[rows] & ~(table.vetoers[rows] & willing[:, None]).any(axis=2)).any(axis=1)
        rows, short = self._look_ahead(rows[alive], short.compress(alive, axis=0))
        stay, nowhere = table.stay.take(rows, axis=0), never(table.stay)
        best_seat = stay.min(axis=0, initial=nowhere)
        best_seat[best_seat > self.best_offer] = nowhere
        best_seat = np.minimum(best_seat, table.stay[self.chosen].min(axis=0, initial=nowhere, where=self.content))
        tempted = self.join.take(rows, axis=0) < best_seat
        outside = np.maximum((tempted & (stay > self.best_offer)) @ by_color, tempted @ by_color - table.heads[rows])
        self.candidates = rows[np.maximum(short, outside) @ self.ones <= budget]

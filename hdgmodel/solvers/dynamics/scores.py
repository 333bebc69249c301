"""Every class's opinion of a coalition as one vector of floats, computed when the coalition first comes up."""

from bisect import bisect_left
from functools import lru_cache
from typing import Any

import numpy as np

from hdgmodel.model.game import Game
from hdgmodel.model.preference import ClosestOwnShare, ClosestTo, Oracle

from ..shapes.ranks import Array

CACHED_CELLS = 10**7
LARGEST_EXACT = 2**36
"""Up to this denominator, floats hold its product with a size exactly, so that equal distances get equal scores."""
MOST_COLORS_IN_A_TABLE = 16

HeadCounts = tuple[int, ...]


def with_change(heads: HeadCounts, color: int, change: int) -> HeadCounts:
    return (*heads[:color], heads[color] + change, *heads[color + 1 :])


class Scores:
    """A smaller score is better. `stay` is for the members of a coalition, `offers` for an agent who joins it."""

    def __init__(self, game: Game) -> None:
        self.game, self.names = game, list(game.heads)
        self.color = np.array(game.class_colors)
        self.numerators, self.denominators = np.zeros(len(self.color)), np.ones(len(self.color))
        self.asked: list[list[int]] = [[] for _ in self.names]
        ideals: dict[int, ClosestTo] = {}
        has_few_colors = len(self.names) <= MOST_COLORS_IN_A_TABLE
        for index, group in enumerate(game.classes):
            preference = group.preference
            if isinstance(preference, ClosestOwnShare) and max(preference.ideal) <= LARGEST_EXACT:
                self.numerators[index], self.denominators[index] = preference.ideal
            elif isinstance(preference, ClosestTo) and preference.total <= LARGEST_EXACT and has_few_colors:
                ideals[index] = preference
            else:
                self.asked[self.color[index]].append(index)
        self.idealists = np.array(list(ideals), int)
        self.weights = np.array([[ideal.weights.get(name, 0) for ideal in ideals.values()] for name in self.names])
        self.totals = np.array([ideal.total for ideal in ideals.values()])
        self.is_own_color = np.arange(len(self.names))[:, None] == self.color[self.idealists]
        self.orders: dict[int, tuple[list[Any], list[float]]] = {}
        cached = lru_cache(max(16, CACHED_CELLS // (len(self.color) + len(self.names))))
        self.stay, self.offers = cached(self._stay), cached(self._offers)
        self.alone = self.offers((0,) * len(self.names))

    def _scores(self, heads: HeadCounts, joining: bool) -> Array:
        own, size = np.array(heads)[self.color] + joining, sum(heads) + joining
        scores = np.abs(own * self.denominators - self.numerators * size) / (size * self.denominators)
        if len(self.idealists):
            counts = np.array(heads)[:, None] + (self.is_own_color & joining)
            surplus = np.maximum(0, counts * self.totals - self.weights * size).sum(axis=0)
            scores[self.idealists] = surplus / (size * self.totals)
        named = {name: count for name, count in zip(self.names, heads) if count}
        for name, classes, count in zip(self.names, self.asked, heads):
            if classes and (joining or count):
                view = named | {name: count + joining}
                scores[classes] = [self._score(index, view, name) for index in classes]
        return scores

    def _stay(self, heads: HeadCounts) -> Array:
        return self._scores(heads, joining=False)

    def _offers(self, heads: HeadCounts) -> Array:
        return self._scores(heads, joining=True)

    def _score(self, index: int, heads: dict[str, int], color: str) -> float:
        preference = self.game.classes[index].preference
        rank = preference.rank(heads, color)
        if not isinstance(preference, Oracle):
            return float(rank)
        # An oracle only compares, so a new palette gets a number between those of its neighbors in the order.
        ranks, numbers = self.orders.setdefault(index, ([], []))
        position = bisect_left(ranks, rank)
        if position == len(ranks) or rank < ranks[position]:
            low = numbers[position - 1] if position else numbers[0] - 2 if numbers else -1
            ranks.insert(position, rank)
            numbers.insert(position, (low + (numbers[position] if position < len(numbers) else low + 2)) / 2)
        return numbers[position]

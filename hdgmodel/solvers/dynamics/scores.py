"""Every class's opinion of a coalition as one vector of floats, computed when the coalition first comes up."""

from bisect import bisect_left
from functools import lru_cache
from typing import Any

import numpy as np

from hdgmodel.model.game import Game
from hdgmodel.model.preference import ClosestOwnShare, Oracle

from ..shapes.ranks import Array

CACHED_CELLS = 10**7


class Scores:
    def __init__(self, game: Game) -> None:
        self.game, self.names = game, list(game.heads)
        self.color = np.array(game.class_colors)
        peaks = [
            group.preference.ideal if isinstance(group.preference, ClosestOwnShare) else (0, 0)
            for group in game.classes
        ]
        self.numerators, self.denominators = np.array(peaks, float).T
        self.asked: list[list[int]] = [[] for _ in self.names]
        for index in np.flatnonzero(self.denominators == 0).tolist():
            self.asked[self.color[index]].append(index)
        self.denominators[self.denominators == 0] = 1
        self.orders: dict[int, tuple[list[Any], list[float]]] = {}
        cached = lru_cache(max(16, CACHED_CELLS // (len(peaks) + len(self.names))))
        self.stay, self.offers = cached(self._stay), cached(self._offers)
        self.alone = self.offers((0,) * len(self.names))

    def _scores(self, heads: tuple[int, ...], joining: bool) -> Array:
        own, size = np.array(heads)[self.color] + joining, sum(heads) + joining
        scores = np.abs(own * self.denominators - self.numerators * size) / (size * self.denominators)
        named = {name: count for name, count in zip(self.names, heads) if count}
        for name, classes, count in zip(self.names, self.asked, heads):
            if classes and (joining or count):
                view = named | {name: count + joining}
                scores[classes] = [self._score(index, view, name) for index in classes]
        return scores

    def _stay(self, heads: tuple[int, ...]) -> Array:
        return self._scores(heads, joining=False)

    def _offers(self, heads: tuple[int, ...]) -> Array:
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

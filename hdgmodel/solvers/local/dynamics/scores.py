"""Every class's opinion of a coalition as one vector of floats, computed when the coalition first comes up.

`Preference.ranks` takes one class and many coalitions. A step of a local search needs the reverse, so the formulas
here run across the classes.
"""

from bisect import bisect_left
from collections import defaultdict
from functools import lru_cache
from math import lcm, log
from typing import Annotated, Any

import numpy as np

from hdgmodel.lowering import Lowered
from hdgmodel.model.game import Game
from hdgmodel.model.oracle import Oracle
from hdgmodel.model.palette import OWN
from hdgmodel.model.preference import ClosestOnTraits, ClosestOwnShare, ClosestTo, Cost, Utility
from hdgmodel.solvers.shared.arrays import Array

CACHED_CELLS = 10**7
LARGEST_EXACT: Annotated[int, Lowered(0)] = 2**36
"""Up to this denominator, floats hold its product with a size exactly, so that equal distances get equal scores."""
LARGEST_SCORE = 10**100
MOST_COLORS_IN_A_TABLE = 16

HeadCounts = tuple[int, ...]


def with_change(heads: HeadCounts, color: int, change: int) -> HeadCounts:
    return (*heads[:color], heads[color] + change, *heads[color + 1 :])


def _as_score(cost: Cost) -> float:
    """A cost that floats cannot hold, or cannot add up, is squeezed by a logarithm. That keeps the order."""
    if -LARGEST_SCORE <= cost <= LARGEST_SCORE:
        return float(cost)
    squeezed = LARGEST_SCORE * (1 + log(abs(int(cost)) // LARGEST_SCORE))
    return squeezed if cost > 0 else -squeezed


class _TraitScores:
    """For the classes that share one preference on traits."""

    def __init__(self, game: Game, preference: ClosestOnTraits, classes: list[int]) -> None:
        self.classes = np.array(classes)
        self.total = preference.total

        # Number the values of all traits in one sequence.
        numbers: dict[tuple[int, str], int] = {}
        values = []
        for trait, value_of in enumerate(preference.value_of):
            values.append([numbers.setdefault((trait, value_of[color]), len(numbers)) for color in game.heads])
        self.values = np.array(values)  # [traits, colors]
        self.own_values = self.values[:, [game.class_colors[index] for index in classes]]  # [traits, classes]
        self.weights = np.array([preference.weights[trait].get(value, 0) for trait, value in numbers])

    def of(self, heads: HeadCounts, joining: bool) -> Array:
        size = sum(heads) + joining
        counts = np.bincount(self.values.ravel(), heads * len(self.values))

        # The distance is twice the sum of what the values have above their ideal shares.
        above = counts * self.total - self.weights * size
        surplus = np.maximum(0, above)
        # An agent who joins adds one to its own value of each trait.
        brought = (np.maximum(0, above + self.total) - surplus)[self.own_values].sum(axis=0) if joining else 0
        return np.asarray(2 * (surplus.sum() + brought) / (size * self.total))


class _UtilityScores:
    """For the classes with a utility. Weights become whole numbers where floats hold those, so that ties stay."""

    def __init__(self, game: Game, utilities: dict[int, Utility]) -> None:
        self.classes = np.array(list(utilities))
        self.own_color = np.array(game.class_colors)[self.classes]
        rows = []
        scales = []
        for index, utility in utilities.items():
            row = [utility.weights.get(name, 0) for name in game.heads]
            row[game.class_colors[index]] += utility.weights.get(OWN, 0)
            scale = lcm(*(weight.denominator for weight in row))
            scales.append(scale if scale <= LARGEST_EXACT else 1)
            rows.append([float(weight * scales[-1]) for weight in row])
        self.weights = np.array(rows).T.copy()  # [colors, classes]
        self.scales = np.array(scales, float)
        self.own_weights = self.weights[self.own_color, np.arange(len(rows))]
        self.is_share = np.array([utility.measure == "share" for utility in utilities.values()])
        self.constants = np.array([float(utility.constant) for utility in utilities.values()])

    def of(self, heads: HeadCounts, joining: bool) -> Array:
        counts = np.array(heads)
        present = np.flatnonzero(counts)
        by_presence = self.weights[present].sum(axis=0) + self.own_weights * (joining & (counts[self.own_color] == 0))
        by_heads = counts[present] @ self.weights[present] + self.own_weights * joining
        sizes = np.where(self.is_share, counts.sum() + joining, 1)
        return np.asarray(-self.constants - np.where(self.is_share, by_heads, by_presence) / (sizes * self.scales))


class Scores:
    """A smaller score is better. `stay` is for the members of a coalition, `offers` for an agent who joins it."""

    def __init__(self, game: Game, are_costs: bool = False) -> None:
        """Scores are costs in any case, except those of Python preferences, which may have only an order."""
        self.game = game
        self.names = list(game.heads)
        self.are_costs = are_costs
        self.color = np.array(game.class_colors)

        # Sort the classes by how they can be scored in bulk. The rest, listed by color, are asked one at a time.
        self.numerators = np.zeros(len(self.color))
        self.denominators = np.ones(len(self.color))
        self.asked: list[list[int]] = [[] for _ in self.names]
        ideals: dict[int, ClosestTo] = {}
        by_traits: defaultdict[ClosestOnTraits, list[int]] = defaultdict(list)
        utilities: dict[int, Utility] = {}
        first_with: dict[tuple[object, str], int] = {}
        self.spokesman = np.arange(len(self.color))  # The class that is asked in each one's place.
        has_few_colors = len(self.names) <= MOST_COLORS_IN_A_TABLE
        for index, group in enumerate(game.classes):
            preference = group.preference  # Its type must match exactly, since a subclass may rank otherwise.
            if type(preference) is ClosestOwnShare and max(preference.ideal) <= LARGEST_EXACT:
                self.numerators[index], self.denominators[index] = preference.ideal
            elif type(preference) is ClosestTo and preference.total <= LARGEST_EXACT and has_few_colors:
                ideals[index] = preference
            elif type(preference) is ClosestOnTraits and preference.total <= LARGEST_EXACT:
                by_traits[preference].append(index)
            elif type(preference) is Utility:
                utilities[index] = preference
            else:
                # A named agent is a class of its own, though it may share its color and its preference.
                self.spokesman[index] = first_with.setdefault((preference, group.color), index)
                if self.spokesman[index] == index:
                    self.asked[self.color[index]].append(index)

        # The matrices here are [colors, classes with an ideal palette].
        self.with_ideal_palette = np.array(list(ideals), int)
        self.weights = np.array([[ideal.weights.get(name, 0) for ideal in ideals.values()] for name in self.names])
        self.totals = np.array([ideal.total for ideal in ideals.values()])
        self.is_own_color = np.arange(len(self.names))[:, None] == self.color[self.with_ideal_palette]

        self.groups: list[_TraitScores | _UtilityScores] = [_TraitScores(game, *pair) for pair in by_traits.items()]
        self.groups += [_UtilityScores(game, utilities)] if utilities else []
        self.has_asked_classes = any(self.asked)
        self.orders: dict[int, tuple[list[Any], list[float]]] = {}

        cached = lru_cache(max(16, CACHED_CELLS // (len(self.color) + len(self.names))))
        self.stay, self.offers = cached(self._stay), cached(self._offers)
        self.alone = self.offers((0,) * len(self.names))

    def _scores(self, heads: HeadCounts, joining: bool) -> Array:
        size = sum(heads) + joining

        # Score every class by an ideal own share, and then overwrite the scores of those with another preference.
        own = np.array(heads)[self.color] + joining
        scores = np.abs(own * self.denominators - self.numerators * size) / (size * self.denominators)
        if len(self.with_ideal_palette):
            counts = np.array(heads)[:, None] + (self.is_own_color & joining)
            surplus = np.maximum(0, counts * self.totals - self.weights * size).sum(axis=0)
            scores[self.with_ideal_palette] = 2 * surplus / (size * self.totals)
        for group in self.groups:
            scores[group.classes] = group.of(heads, joining)
        if not self.has_asked_classes:
            return scores

        named = {name: count for name, count in zip(self.names, heads) if count}
        for name, classes, count in zip(self.names, self.asked, heads):
            if classes and (joining or count):
                view = named | {name: count + joining}
                scores[classes] = [self._score(index, view, name) for index in classes]
        return np.asarray(scores[self.spokesman])

    def _stay(self, heads: HeadCounts) -> Array:
        return self._scores(heads, joining=False)

    def _offers(self, heads: HeadCounts) -> Array:
        return self._scores(heads, joining=True)

    def _score(self, index: int, heads: dict[str, int], color: str) -> float:
        preference = self.game.classes[index].preference
        rank = preference.rank(heads, color)
        if self.are_costs or not isinstance(preference, Oracle):
            return _as_score(preference.cost_of(rank))
        # An oracle only compares, so a new palette gets a number between those of its neighbors in the order.
        ranks, numbers = self.orders.setdefault(index, ([], []))
        position = bisect_left(ranks, rank)
        if position == len(ranks) or rank < ranks[position]:
            if position:
                low = numbers[position - 1]
            elif numbers:
                low = numbers[0] - 2
            else:
                low = -1
            high = numbers[position] if position < len(numbers) else low + 2
            ranks.insert(position, rank)
            numbers.insert(position, (low + high) / 2)
        return numbers[position]

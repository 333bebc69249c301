"""What each class pays in each shape, in whole units and rounded down, so that sums are exact lower bounds."""

from fractions import Fraction
from math import ceil

import numpy as np

from hdgmodel.errors import NotApplicable
from hdgmodel.model.game import Game
from hdgmodel.model.objectives import may_cost_below_zero
from hdgmodel.model.preference import Cost, Ranking
from hdgmodel.model.sizes import largest_size

from ..dynamics.scores import Scores
from ..shapes.ranks import Array, all_vectors
from ..shapes.rows import Row, fillable_rows
from ..shapes.sizing import count_vectors

MOST_AGENTS = 10**9
MOST_CELLS = 2 * 10**7
MOST_SHAPES = 200_000
MOST_CLASSES = 3000
LARGEST_UNITS = 2**30
ROUNDING_ERROR = 2**-10
"""In units. A score is a few float operations away from its cost, so its own error is far smaller."""


class CostTable:
    def __init__(self, game: Game) -> None:
        if may_cost_below_zero(game):
            raise NotApplicable("it takes no key functions and no utilities, whose costs may be below 0")
        if game.size > MOST_AGENTS:
            raise NotApplicable(f"it takes up to {MOST_AGENTS:,} agents")
        self.game, largest = game, largest_size(game)
        self.color, self.agents = np.array(game.class_colors), np.array([group.agents for group in game.classes])
        shapes, at_once = count_vectors(game, largest), np.minimum(self.agents, largest)
        if shapes > MOST_SHAPES or len(at_once) > MOST_CLASSES or shapes * int(at_once.sum()) > MOST_CELLS:
            raise NotApplicable("the table of costs would be too large; set max_size")
        vectors = all_vectors(game, largest)
        self.heads = vectors[vectors.sum(axis=1) >= game.limits.min_size].astype(np.int64)
        self.sizes, self.may_sit = self.heads.sum(axis=1), self.heads[:, self.color] > 0
        scores = Scores(game, are_costs=True)
        costs = np.where(self.may_sit, [scores.stay(tuple(heads)) for heads in self.heads.tolist()], 0)
        self.scale = LARGEST_UNITS >> int(costs.max()).bit_length()
        """The units in a cost of 1."""
        self.units = np.maximum(0, np.floor(costs * self.scale - ROUNDING_ERROR)).astype(np.int64)
        """By shape and class. Each is less than two units below the true cost."""
        self.has_whole_costs = all(isinstance(group.preference, Ranking) for group in game.classes)

    def cheapest(self, units: Array) -> Array:
        """By class: the least of these units in any seat."""
        return np.asarray(units.min(axis=0, where=self.may_sit, initial=LARGEST_UNITS))

    def least_total(self, units: int) -> Cost:
        """The least total cost that is so many units or more."""
        cost = Fraction(max(0, units), self.scale)
        return ceil(cost) if self.has_whole_costs else cost

    def least_cost_above(self, units: int) -> Cost | None:
        """The least exact cost of a seat that has more units. None if there is no such seat."""
        dearer = self.may_sit & (self.units > units)
        if not dearer.any():
            return None
        if self.has_whole_costs:
            return self.least_total(int(self.units[dearer].min()))
        nearest = np.argwhere(dearer & (self.units <= self.units[dearer].min() + 1))
        return min(self._exact_cost(shape, index) for shape, index in nearest.tolist())

    def _exact_cost(self, shape: int, index: int) -> Cost:
        heads = {color: count for color, count in zip(self.game.heads, self.heads[shape].tolist()) if count}
        return self.game.classes[index].preference.cost(heads, self.game.classes[index].color)

    def rows_of(self, seats: Array) -> list[Row]:
        """`seats` marks, by shape and class, who may sit where. Without stability, no rank is needed."""
        stay_by_shape = {}
        for shape in np.flatnonzero(seats.any(axis=1)).tolist():
            heads = tuple((color, count) for color, count in enumerate(self.heads[shape].tolist()) if count)
            stay_by_shape[heads] = dict.fromkeys(np.flatnonzero(seats[shape]).tolist(), 0)
        return fillable_rows(self.game, stay_by_shape)

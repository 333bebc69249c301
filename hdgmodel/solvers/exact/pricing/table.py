"""Step 1: what each class pays in each shape, in whole units and rounded down, so that sums are exact lower bounds."""

from fractions import Fraction
from math import ceil

import numpy as np

from hdgmodel.errors import NotApplicable
from hdgmodel.model.game import Game
from hdgmodel.model.points import Points
from hdgmodel.model.preference import Cost, Ranking
from hdgmodel.model.rank_table import all_vectors
from hdgmodel.model.sizes import largest_size
from hdgmodel.solvers.shared.arrays import Array
from hdgmodel.solvers.shared.shapes.rows import Row, fillable_rows
from hdgmodel.solvers.shared.shapes.sizing import count_vectors

MOST_SHAPE_AGENT_PAIRS = 2 * 10**7
MOST_SHAPES = 200_000
MOST_CLASSES = 3000
LARGEST_UNITS = 2**30  # No seat costs more.
ROUNDING_ERROR = 2**-10
"""In units. A float is a few operations away from its cost, so its own error is far smaller."""


class CostTable:
    def __init__(self, game: Game) -> None:
        self.game = game
        self.color = np.array(game.class_colors)  # [class]
        self.agents = np.array([group.agents for group in game.classes])  # [class]
        self.has_whole_costs = all(isinstance(group.preference, Ranking) for group in game.classes)

        # The shapes of all sizes that the bounds allow.
        largest = largest_size(game)
        self._refuse_if_too_large(largest)
        vectors = all_vectors(game, largest)
        is_large_enough = vectors.sum(axis=1) >= game.limits.min_size
        self.heads = vectors[is_large_enough].astype(np.int64)  # [shape, color]
        self.sizes = self.heads.sum(axis=1)  # [shape]
        self.may_sit = self.heads[:, self.color] > 0  # [shape, class]

        # The costs as floats, with 0 where a shape has no seat for a class.
        assert all(group.preference.has_formula for group in game.classes), "only a formula gives costs, not places"
        points = Points(self.heads, list(game.heads))
        by_class = [group.preference.ranks(points, group.color).as_floats() for group in game.classes]
        costs = np.where(self.may_sit, np.column_stack(by_class), 0)

        # The scale is the number of units in a cost of 1. Each entry ends up less than two units below its true cost.
        self.scale = LARGEST_UNITS >> int(costs.max()).bit_length()
        rounded_down = np.floor(costs * self.scale - ROUNDING_ERROR)
        self.units = np.maximum(0, rounded_down).astype(np.int64)  # [shape, class]

    def _refuse_if_too_large(self, largest: int) -> None:
        shapes = count_vectors(self.game, largest)
        # Of each class, only as many agents count as one coalition can hold.
        candidates = int(np.minimum(self.agents, largest).sum())
        if shapes > MOST_SHAPES or len(self.agents) > MOST_CLASSES or shapes * candidates > MOST_SHAPE_AGENT_PAIRS:
            raise NotApplicable("the table of costs would be too large; set max_size")

    def cheapest(self, units: Array) -> Array:
        """Given costs as [shape, class], returns the cost of each class's cheapest seat."""
        return np.asarray(units.min(axis=0, where=self.may_sit, initial=LARGEST_UNITS))

    def least_total(self, units: int) -> Cost:
        """Turns a lower bound in units into one on the total cost."""
        cost = Fraction(max(0, units), self.scale)
        return ceil(cost) if self.has_whole_costs else cost

    def least_cost_above(self, units: int) -> Cost | None:
        """Returns the least exact cost among the seats with more than `units`, or None if there is no such seat."""
        is_dearer = self.may_sit & (self.units > units)
        if not is_dearer.any():
            return None
        least_units = int(self.units[is_dearer].min())
        if self.has_whole_costs:
            return self.least_total(least_units)

        # After rounding, the cheapest of these seats may be one unit above another.
        is_near = is_dearer & (self.units <= least_units + 1)
        seats = np.argwhere(is_near).tolist()
        return min(self._exact_cost(shape, index) for shape, index in seats)

    def _exact_cost(self, shape: int, index: int) -> Cost:
        group = self.game.classes[index]
        counts = self.heads[shape].tolist()
        heads = {color: count for color, count in zip(self.game.heads, counts) if count}
        return group.preference.cost(heads, group.color)

    def rows_of(self, seats: Array) -> list[Row]:
        """Returns the rows for the shape formulation. `seats` is [shape, class], and marks who may sit where."""
        stay_by_shape = {}
        for shape in np.flatnonzero(seats.any(axis=1)).tolist():
            counts = self.heads[shape].tolist()
            heads = tuple((color, count) for color, count in enumerate(counts) if count)
            classes = np.flatnonzero(seats[shape]).tolist()
            stay_by_shape[heads] = dict.fromkeys(classes, 0)  # Without stability, no rank is needed.
        return fillable_rows(self.game, stay_by_shape)

"""Step 2: prices for the agents, and the lower bound that they prove. All of it is in whole numbers."""

from typing import NamedTuple

import numpy as np

from hdgmodel.solvers.shared.arrays import Array

from .rest import Rest
from .table import CostTable

LARGEST_PRICE = 2**44

# An array of prices has one for each class, and then the two tolls.
OF_CLASSES = slice(None, -2)
TOLLS = slice(-2, None)


class PricedBound(NamedTuple):
    """A partition costs at least `bound`, plus the excess of each of its coalitions."""

    bound: int
    prices: Array
    excess: Array  # [shape]: that of its cheapest coalition; never below 0 for a shape that can be filled


class Pricer:
    """Finds the cheapest coalitions at given prices, among the agents who are still to be seated."""

    def __init__(self, table: CostTable, units: Array, rest: Rest | None = None) -> None:
        """`units` are the costs, as [shape, class]. By default everyone is still to be seated."""
        self.table = table
        self.units = units
        self.rest = rest or Rest(table.agents, table.game.limits)

        # The candidates for a coalition: each class, as often as one coalition could hold it.
        repeats = np.minimum(self.rest.agents, table.sizes.max())
        everyone = np.repeat(np.arange(len(table.agents)), repeats)
        colors = range(len(table.game.heads))
        self.candidates = [everyone[table.color[everyone] == color] for color in colors]  # [color][candidate]: class

        available = [len(candidates) for candidates in self.candidates]
        self.is_fillable = (table.heads <= available).all(axis=1)  # [shape]

        # For each color: the fillable shapes that have it, and the costs in those as [shape, candidate].
        self.shapes_with: list[Array] = []
        self.candidate_costs: list[Array] = []
        for color in colors:
            has_color = table.heads[:, color] > 0
            shapes = np.flatnonzero(self.is_fillable & has_color)
            self.shapes_with.append(shapes)
            self.candidate_costs.append(units[np.ix_(shapes, self.candidates[color])])

    def _rising_net_costs(self, color: int, prices: Array) -> Array:
        """Returns a row for each shape with this color: the net costs of the color's candidates, least first."""
        net_costs = self.candidate_costs[color] - prices[self.candidates[color]]
        return np.sort(net_costs, axis=1)

    def _at_last_seat(self, color: int, rows: Array) -> Array:
        """From the row of each shape with k heads of this color, returns the k-th entry."""
        heads = self.table.heads[self.shapes_with[color], color]
        return rows[np.arange(len(rows)), heads - 1]

    def bound_from(self, proposed: Array) -> PricedBound:
        """Any prices give a valid bound, so those of a linear program in floats need no trust."""
        sizes = self.table.sizes

        # Make the prices whole numbers, and the tolls 0 or more.
        finite = np.clip(np.nan_to_num(proposed), -LARGEST_PRICE, LARGEST_PRICE)
        prices = finite.astype(np.int64)
        prices[TOLLS] = np.maximum(0, prices[TOLLS])
        toll, nontrivial_toll = prices[TOLLS]

        # Step 2.1: the cheapest coalition of a shape pays its tolls, and the least net costs in each color.
        excess = toll + nontrivial_toll * (sizes > 1)  # [shape]
        for color, shapes in enumerate(self.shapes_with):
            running_sums = self._rising_net_costs(color, prices).cumsum(axis=1)
            excess[shapes] += self._at_last_seat(color, running_sums)

        # Step 2.2: shift all prices by the least excess per member. Rounding it down leaves no excess below 0.
        excess_per_member = excess // sizes
        shift = excess_per_member[self.is_fillable].min()
        prices[OF_CLASSES] += shift
        excess -= shift * sizes

        # Step 2.3: add up, in Python's integers, which cannot overflow.
        limits = self.rest.limits
        amounts = [*self.rest.agents.tolist(), -limits.max_coalitions, -limits.max_nontrivial]
        bound = sum(price * amount for price, amount in zip(prices.tolist(), amounts))
        return PricedBound(bound, prices, excess)

    def cheapest_shapes(self, priced: PricedBound, count: int) -> list[int]:
        """Returns the fillable shapes with the least excess per member."""
        shapes = np.flatnonzero(self.is_fillable)
        excess_per_member = priced.excess / self.table.sizes
        order = np.argsort(excess_per_member[shapes])
        return list(shapes[order[:count]].tolist())

    def cheapest_members(self, shape: int, prices: Array) -> tuple[int, ...]:
        """Returns the classes of the members of the shape's cheapest coalition, sorted."""
        heads = self.table.heads[shape]
        members = []
        for color in np.flatnonzero(heads).tolist():
            candidates = self.candidates[color]
            net_costs = self.units[shape, candidates] - prices[candidates]
            cheapest = np.argsort(net_costs, kind="stable")[: heads[color]]
            members += candidates[cheapest].tolist()
        return tuple(sorted(members))

    def excess_of_seats(self, priced: PricedBound) -> Array:
        """For step 6, returns [shape, class]: the least excess of a coalition with such a member."""
        table = self.table

        # The highest net cost of each color in each shape's cheapest coalition.
        dearest = np.zeros(table.heads.shape, np.int64)  # [shape, color]
        for color, shapes in enumerate(self.shapes_with):
            rising = self._rising_net_costs(color, priced.prices)
            dearest[shapes, color] = self._at_last_seat(color, rising)

        # An agent who is not in that coalition takes the place of the dearest member of its color.
        net_costs = self.units - priced.prices[OF_CLASSES]
        extra = np.maximum(0, net_costs - dearest[:, table.color])
        return np.asarray(priced.excess[:, None] + extra)

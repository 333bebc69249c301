"""Prices for the agents, and the lower bound that they prove. All of it is in whole numbers."""

from typing import NamedTuple

import numpy as np

from ..shapes.ranks import Array
from .rest import Rest
from .table import CostTable

LARGEST_PRICE = 2**44


class Appraisal(NamedTuple):
    """A partition costs at least `bound`, plus the excess of each of its coalitions."""

    bound: int
    prices: Array
    excess: Array
    """By shape: that of its cheapest coalition at these prices. None is below 0."""


class Appraiser:
    """Prices are those of the classes, then the tolls for a coalition and for one of two or more."""

    def __init__(self, table: CostTable, units: Array, rest: Rest | None = None) -> None:
        """`units` are the costs by shape and class. By default everyone is still to be seated."""
        self.table, self.units, self.rest = table, units, rest or Rest(table.agents, table.game.limits)
        everyone = np.repeat(np.arange(len(table.agents)), np.minimum(self.rest.agents, table.sizes.max()))
        self.of_color = [everyone[table.color[everyone] == color] for color in range(len(table.game.heads))]
        """For each color, its classes, each as often as one coalition could hold it."""
        self.fits = (table.heads <= list(map(len, self.of_color))).all(axis=1)
        self.shapes_with = [np.flatnonzero(self.fits & (heads > 0)) for heads in table.heads.T]
        self.by_color = [units[np.ix_(shapes, agents)] for shapes, agents in zip(self.shapes_with, self.of_color)]

    def _in_order(self, color: int, prices: Array) -> Array:
        """For each shape with this color: its agents' costs less their prices, rising."""
        return np.sort(self.by_color[color] - prices[self.of_color[color]], axis=1)

    def appraise(self, proposed: Array) -> Appraisal:
        """Any prices give a valid bound, so those of a linear program in floats need no trust."""
        table, limits = self.table, self.rest.limits
        prices = np.clip(np.nan_to_num(proposed), -LARGEST_PRICE, LARGEST_PRICE).astype(np.int64)
        prices[-2:] = np.maximum(0, prices[-2:])
        net = prices[-2] + prices[-1] * (table.sizes > 1)
        for color, shapes in enumerate(self.shapes_with):
            sums = self._in_order(color, prices).cumsum(axis=1)
            net[shapes] += sums[np.arange(len(shapes)), table.heads[shapes, color] - 1]
        # Changing all prices alike makes the cheapest coalition break even.
        shift = (net // table.sizes)[self.fits].min()
        prices[:-2] += shift
        amounts = [*self.rest.agents.tolist(), -limits.max_coalitions, -limits.max_nontrivial]
        bound = sum(price * amount for price, amount in zip(prices.tolist(), amounts))
        return Appraisal(bound, prices, net - shift * table.sizes)

    def cheapest_shapes(self, appraisal: Appraisal, count: int) -> list[int]:
        shapes = np.flatnonzero(self.fits)
        return list(shapes[np.argsort((appraisal.excess / self.table.sizes)[shapes])[:count]].tolist())

    def cheapest_members(self, shape: int, prices: Array) -> tuple[int, ...]:
        """Their classes, sorted."""
        members = []
        for color in np.flatnonzero(self.table.heads[shape]).tolist():
            agents = self.of_color[color]
            order = np.argsort(self.units[shape, agents] - prices[agents], kind="stable")
            members += agents[order[: self.table.heads[shape, color]]].tolist()
        return tuple(sorted(members))

    def excess_of_seats(self, appraisal: Appraisal) -> Array:
        """By shape and class: the least excess of a coalition with such a member."""
        table, prices = self.table, appraisal.prices
        dearest = np.zeros(table.heads.shape, np.int64)
        for color, shapes in enumerate(self.shapes_with):
            in_order = self._in_order(color, prices)
            dearest[shapes, color] = in_order[np.arange(len(shapes)), table.heads[shapes, color] - 1]
        above_the_dearest = np.maximum(0, self.units - prices[:-2] - dearest[:, table.color])
        return np.asarray(appraisal.excess[:, None] + above_the_dearest)

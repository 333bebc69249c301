"""Bounds how far a box of head counts lies from each seat's ideal, in whole numbers.

In a box, the share of a color is at least its fewest heads over the largest size, and at most its most heads over the
smallest size. So a color has a *surplus* over its ideal share, or a *shortfall*, that holds for the whole box. The
shares add up to 1, so the distance from an ideal palette is twice the sum of the surpluses, and also twice the sum of
the shortfalls. In a box of one point, the bounds are the distance itself.
"""

from fractions import Fraction
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..deviation import Seat
from ..integers import fits_64_bits
from ..preference import ClosestOwnShare, ClosestTo
from .arrangement import Arrangement

Array = NDArray[Any]

SIZE = -1
"""A box has a row for each color, and this last one for the size of the coalition."""


class _Ideal(NamedTuple):
    """Holds one seat's ideal. All shares are multiplied by `total`."""

    row: int  # The seat's position among the open seats.
    total: int
    weights: list[int]  # The ideal share of each color, or of the own color alone.
    leeway: Fraction  # The surplus or shortfall at which the seat is as well off as now.


class _Ideals:
    """Holds ideals of one kind as arrays, whose axes are the seats, the colors that they look at, and the boxes."""

    def __init__(self, ideals: list[_Ideal], dtype: type) -> None:
        self.rows = np.array([ideal.row for ideal in ideals])
        self.totals: Array = np.array([ideal.total for ideal in ideals], dtype)[:, None, None]
        self.weights: Array = np.array([ideal.weights for ideal in ideals], dtype)[:, :, None]
        self.numerators: Array = np.array([ideal.leeway.numerator for ideal in ideals], dtype)[:, None]
        self.denominators: Array = np.array([ideal.leeway.denominator for ideal in ideals], dtype)[:, None]

    def slack(self, fewest: Array, most: Array, smallest: Array, largest: Array) -> Array:
        """Takes the bounds on heads and on sizes. Returns a number for each seat and box, of which the sign counts.

        If it is negative, the seat loses in the whole box. If it is 0, the seat gains nowhere in it.
        """
        surplus = np.maximum(0, fewest * self.totals - self.weights * largest).sum(axis=1)
        shortfall = np.maximum(0, self.weights * smallest - most * self.totals).sum(axis=1)

        # Compare surplus / largest and shortfall / smallest with the leeway, without dividing.
        slack_of_surplus = self.numerators * largest - surplus * self.denominators
        slack_of_shortfall = self.numerators * smallest - shortfall * self.denominators
        return np.asarray(np.minimum(slack_of_surplus, slack_of_shortfall))


class Distances:
    """Tells which seats might join a coalition from a box. A seat without an ideal always might.

    Attributes:
        color_of: The position of each seat's color among the colors of the boxes.
        dtype: The type of all numbers. It is `object`, for Python's integers, where 64 bits could overflow.
        is_exact: Whether every seat has an ideal, so that the answer for a single point is no mere bound.
        cells: The number of shares that are compared for one box.
    """

    def __init__(self, arrangement: Arrangement, seats: list[Seat], colors: list[str]) -> None:
        game = arrangement.game
        position_of = {color: position for position, color in enumerate(colors)}
        self.color_of = np.array([position_of[arrangement.color(seat.index_of_class)] for seat in seats])

        palettes = []
        own_shares = []
        for row, seat in enumerate(seats):
            preference = game.classes[seat.index_of_class].preference
            stay = arrangement.stay[seat]
            if type(preference) is ClosestTo:
                # A color of the ideal that the boxes lack is left out, which only lowers the shortfall.
                weights = [preference.weights.get(color, 0) for color in colors]
                palettes.append(_Ideal(row, preference.total, weights, stay * preference.total / 2))
            elif type(preference) is ClosestOwnShare:
                weight, total = preference.ideal
                own_shares.append(_Ideal(row, total, [weight], stay * total))

        # A surplus, a shortfall and a leeway are each at most the whole, so no number exceeds this product.
        ideals = palettes + own_shares
        largest = game.size * max((ideal.total * ideal.leeway.denominator for ideal in ideals), default=1)
        self.dtype: type = np.int64 if fits_64_bits(largest) else object
        self.palettes = _Ideals(palettes, self.dtype) if palettes else None
        self.own_shares = _Ideals(own_shares, self.dtype) if own_shares else None
        self.is_exact = len(ideals) == len(seats)
        self.cells = len(seats) + len(palettes) * len(colors)

    def prospects(self, low: Array, high: Array) -> tuple[Array, Array]:
        """Takes the corners of boxes. Returns for each seat and box whether it might gain, and might not lose."""
        slack: Array = np.ones((len(self.color_of), low.shape[1]), self.dtype)
        if self.palettes:
            slack[self.palettes.rows] = self.palettes.slack(low[:SIZE], high[:SIZE], low[SIZE], high[SIZE])
        if self.own_shares:
            own_colors = self.color_of[self.own_shares.rows, None]
            fewest = np.maximum(1, low[own_colors])  # The agent who judges is there.
            slack[self.own_shares.rows] = self.own_shares.slack(fewest, high[own_colors], low[SIZE], high[SIZE])
        return slack > 0, slack >= 0

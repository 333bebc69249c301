"""Finds the head counts with which open agents might block, by splitting boxes.

A *box* holds all head counts between two corners, `low` and `high`, which bound each color and the size. It is narrowed
by what its bounds imply, and halved until it is empty or a single point. Boxes go in batches, one in each column.
"""

from collections.abc import Container, Generator, Iterator
from math import gcd
from typing import Annotated

import numpy as np

from hdgmodel.lowering import Lowered

from ..deviation import Seat
from ..palette import Palette, palette_of
from .arrangement import Arrangement
from .distances import SIZE, Array, Distances

# Work is counted in cells. A cell is one share in one box, compared with one seat's ideal.
CELLS_PER_BATCH: Annotated[int, Lowered(1000)] = 10**5
CELLS_PER_ROW = 30  # What narrowing and halving cost for each row of a box.
COST_OF_LONG_NUMBERS = 10  # Python's integers are about this many times slower.
POINTS_SORTED_AT_ONCE: Annotated[int, Lowered(1)] = 2000
COLORS_SPLIT_AT_ONCE: Annotated[int, Lowered(1)] = 4
"""If many colors were halved in turn, the boxes would multiply before any color is narrow enough to rule them out."""


class _TooMuchWork(Exception):
    """The boxes have used up their cells."""


def _bands(smallest: int, largest: int) -> Iterator[tuple[int, int]]:
    """Cuts a range of sizes into ever wider bands, so that small coalitions are found first."""
    width = 4
    while smallest <= largest:
        yield smallest, min(largest, smallest + width - 1)
        smallest += width
        width *= 2


def _fit_to_size(low: Array, high: Array) -> tuple[Array, Array]:
    """Narrows boxes to where the heads add up to the size, and drops the empty ones."""
    fewest = low[:SIZE].sum(axis=0)
    most = high[:SIZE].sum(axis=0)
    smallest = np.maximum(low[SIZE], fewest)
    largest = np.minimum(high[SIZE], most)

    # A color takes at least the seats that the others cannot fill, and at most those that they leave.
    new_low = np.vstack([np.maximum(low[:SIZE], smallest - (most - high[:SIZE])), smallest])
    new_high = np.vstack([np.minimum(high[:SIZE], largest - (fewest - low[:SIZE])), largest])
    has_points = (new_low <= new_high).all(axis=0)
    return new_low[:, has_points], new_high[:, has_points]


def _halves(low: Array, high: Array) -> tuple[Array, Array]:
    """Halves each box along its widest row, among the size and the first colors that are not yet fixed."""
    width = high - low
    is_later = np.cumsum(width[:SIZE] > 0, axis=0) > COLORS_SPLIT_AT_ONCE
    width[:SIZE][is_later] = 0
    rows = width.argmax(axis=0)
    boxes = np.arange(low.shape[1])
    middle = low[rows, boxes] + width[rows, boxes] // 2

    new_low = np.repeat(low, 2, axis=1)
    new_high = np.repeat(high, 2, axis=1)
    new_high[rows, 2 * boxes] = middle
    new_low[rows, 2 * boxes + 1] = middle + 1
    return new_low, new_high


class Boxes:
    """Searches the coalitions of `fewest` to `most` agents from the open `seats`, for at most `cells` cells of work.

    Attributes:
        is_wanted: For each seat, whether it is not yet known to deviate.
    """

    def __init__(
        self, arrangement: Arrangement, seats: list[Seat], fewest: int, most: int, all_gain: bool, cells: int
    ) -> None:
        self.seats = sorted(seats, key=lambda seat: arrangement.color(seat.index_of_class))
        self.colors = sorted({arrangement.color(seat.index_of_class) for seat in seats})
        self.distances = Distances(arrangement, self.seats, self.colors)
        self.first_of_color = np.searchsorted(self.distances.color_of, np.arange(len(self.colors)))
        self.agents: Array = np.array([arrangement.agents_at(seat) for seat in self.seats], self.distances.dtype)
        self.fewest = fewest
        self.smallest = max(2, fewest)  # Being alone is a listed palette.
        self.most = min(most, int(self.agents.sum()))
        self.all_gain = all_gain
        self.is_wanted = np.ones(len(seats), bool)

        cells_per_box = self.distances.cells + CELLS_PER_ROW * (len(self.colors) + 1)
        self.boxes_per_batch = max(1, CELLS_PER_BATCH // cells_per_box)
        self.most_boxes = cells // cells_per_box
        if self.distances.dtype is object:
            self.most_boxes //= COST_OF_LONG_NUMBERS
        # Without a box for each pair of colors, the search ends at once or not at all, so it gets only a short try.
        if self.most_boxes < len(self.colors) ** 2:
            self.most_boxes = min(self.most_boxes, len(self.colors))
        self.boxes_left = self.most_boxes

    def _narrow(self, low: Array, high: Array) -> tuple[Array, Array, Array]:
        """Drops what cannot block with a wanted seat. Returns the corners, and who might gain in each box."""
        might_gain, might_not_lose = self.distances.prospects(low, high)

        # No color has more heads than it has agents who might come.
        might_come = might_gain if self.all_gain else might_not_lose
        coming = np.add.reduceat(might_come * self.agents[:, None], self.first_of_color, axis=0)
        high = np.vstack([np.minimum(high[:SIZE], coming), high[SIZE]])

        # Some member must gain. It is news only if that member is wanted.
        might_gain &= (high > 0)[self.distances.color_of]
        is_kept = might_gain[self.is_wanted].any(axis=0) & (low <= high).all(axis=0)
        return low[:, is_kept], high[:, is_kept], might_gain[:, is_kept]

    def _points(self, smallest: int, largest: int) -> Iterator[tuple[Array, Array]]:
        """Yields batches of the points of these sizes that narrowing leaves, and who might gain at each."""
        heads = np.add.reduceat(self.agents, self.first_of_color).tolist()
        low: Array = np.array([0] * len(heads) + [smallest], self.distances.dtype)[:, None]
        high: Array = np.array([*heads, largest], self.distances.dtype)[:, None]
        stack = [(low, high)]
        while stack:
            # Take one batch off the stack.
            low, high = stack.pop()
            batch = self.boxes_per_batch
            if low.shape[1] > batch:
                stack.append((low[:, batch:], high[:, batch:]))
            low, high = _fit_to_size(low[:, :batch], high[:, :batch])
            self.boxes_left -= low.shape[1]
            if self.boxes_left < 0:
                raise _TooMuchWork

            # Points are judged, and the other boxes are narrowed and halved.
            is_point = (low == high).all(axis=0)
            if is_point.any():
                points, _, might_gain = self._narrow(low[:, is_point], high[:, is_point])
                yield points, might_gain
            if not is_point.all():
                low, high, _ = self._narrow(low[:, ~is_point], high[:, ~is_point])
                if low.size:
                    stack.append(_halves(low, high))

    def _sorted_points(self, smallest: int, largest: int) -> Iterator[tuple[int, Palette, Array]]:
        """Yields the size and palette of each point, and who might gain. Points found together come smallest first."""
        waiting = []
        for points, might_gain in self._points(smallest, largest):
            for (*counts, size), gainers in zip(points.T.tolist(), might_gain.T):
                # A palette counts at its smallest allowed size only, which need not be its lowest terms.
                if size - size // gcd(*counts) < self.fewest:
                    waiting.append((size, palette_of(dict(zip(self.colors, counts))), gainers))
            if len(waiting) >= POINTS_SORTED_AT_ONCE:
                yield from sorted(waiting, key=lambda point: point[:2])
                waiting = []
        yield from sorted(waiting, key=lambda point: point[:2])

    def _leave_at_most(self, most_points: int) -> None:
        """Raises `_TooMuchWork` if narrowing leaves more points than this."""
        left = 0
        for points, _ in self._points(self.smallest, self.most):
            left += points.shape[1]
            if left > most_points:
                raise _TooMuchWork
        self.boxes_left = self.most_boxes

    def palettes(self, deviators: Container[Seat], most_points: int) -> Generator[Palette, None, bool]:
        """Yields the palettes that might add to `deviators`, which the caller fills. Returns False if it gives up.

        Where some seat has no ideal, a palette may be yielded in vain. Then no more than `most_points` are taken on.
        """
        self.is_wanted = np.array([seat not in deviators for seat in self.seats])
        try:
            if not self.distances.is_exact:
                self._leave_at_most(most_points)
            for smallest, largest in _bands(self.smallest, self.most):
                for _, palette, might_gain in self._sorted_points(smallest, largest):
                    wanted_gainers = np.flatnonzero(might_gain & self.is_wanted).tolist()
                    if wanted_gainers:
                        yield palette
                        self.is_wanted[wanted_gainers] = [self.seats[row] not in deviators for row in wanted_gainers]
        except _TooMuchWork:
            return False
        return True

"""Holds the head counts of many coalitions, the *points*, and measures all of them at once, in whole numbers."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from functools import cached_property
from itertools import pairwise, repeat
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .condition import RELATIONS, And, Comparison, Condition, Not, mentions_own
from .integers import fits_64_bits
from .palette import OWN, Heads, Palette, Share

Array = NDArray[Any]


def exact(values: Array, largest: int) -> Array:
    """Returns the values in a type that holds all numbers up to `largest`."""
    return values.astype(np.int64 if fits_64_bits(largest) else object, copy=False)


class DistinctShares:
    """Lists the shares that one color has among the points, each once and in lowest terms."""

    def __init__(self, counts: Array, sizes: Array, largest: int) -> None:
        # A share is coded as one number with two digits.
        base = largest + 1
        divisor = np.gcd(counts, sizes)
        code_at = exact(counts // divisor, base**2) * base + sizes // divisor
        codes, self.id_at = np.unique(code_at, return_inverse=True)
        self.counts = codes // base
        self.sizes = codes % base

    @cached_property
    def ids(self) -> dict[Share, int]:
        shares = zip(self.counts.tolist(), self.sizes.tolist())
        return {share: number for number, share in enumerate(shares)}


class DistinctPalettes:
    """Lists the palettes of the points, each once."""

    def __init__(self, heads: Array, column_of: Mapping[str, int]) -> None:
        # A palette is in lowest terms, and sorted by the names of its colors.
        names = sorted(column_of)
        reduced = heads // np.gcd.reduce(heads, axis=1, keepdims=True)
        reduced = reduced[:, [column_of[name] for name in names]]

        # List the colors that are present in all points, one point after the other.
        rows, columns = np.nonzero(reduced)
        counts = reduced[rows, columns].tolist()
        parts = [(names[column], count) for column, count in zip(columns.tolist(), counts)]

        # Cut that list where each point ends.
        ends = np.cumsum(np.bincount(rows)).tolist()
        palettes = (tuple(parts[start:end]) for start, end in pairwise([0, *ends]))
        self.ids: dict[Palette, int] = {}
        self.id_at = np.array([self.ids.setdefault(palette, len(self.ids)) for palette in palettes], np.int64)


class Points:
    """Is what `Preference.ranks` judges. It keeps what several preferences need. Arrays that it returns go by point.

    Args:
        heads: `heads[point, column]` counts the agents of a color. No point is empty.
        colors: The color of each column.
    """

    def __init__(self, heads: Array, colors: Sequence[str]) -> None:
        self.heads = heads
        self.column_of = {name: column for column, name in enumerate(colors)}
        self.sizes: Array = heads.sum(axis=1, dtype=np.int64)
        self.largest = int(self.sizes.max(initial=1))
        self._shares: dict[str, DistinctShares] = {}
        self._truths: dict[int, tuple[Condition, Array]] = {}  # The condition is kept, so that its id stays its own.

    def filled(self, value: int) -> Array:
        return np.full(len(self.heads), value, np.int64)

    def count(self, colors: Iterable[str]) -> Array:
        """Counts the agents of these colors."""
        counts = self.filled(0)
        for color in colors:
            if color in self.column_of:
                counts += self.heads[:, self.column_of[color]]
        return counts

    def widened(self, counts: Array, factor: int) -> Array:
        """Returns numbers of heads in a type in which they can be multiplied by up to this factor."""
        return exact(counts, factor * self.largest)

    @cached_property
    def palettes(self) -> DistinctPalettes:
        return DistinctPalettes(self.heads, self.column_of)

    def shares(self, color: str) -> DistinctShares:
        if color not in self._shares:
            self._shares[color] = DistinctShares(self.count([color]), self.sizes, self.largest)
        return self._shares[color]

    @staticmethod
    def look_up(distinct: DistinctPalettes | DistinctShares, listed: Mapping[Any, int], default: int) -> Array:
        """Returns the number that is listed for each point's palette or share."""
        elsewhere = len(distinct.ids)  # This last cell takes the items that no point has.
        positions = np.fromiter(map(distinct.ids.get, listed, repeat(elsewhere)), np.int64, len(listed))
        numbers = np.full(elsewhere + 1, default)
        numbers[positions] = np.fromiter(listed.values(), np.int64, len(listed))
        return numbers[distinct.id_at]

    def places(self, rank: Callable[[Heads, str], Any], color: str) -> Array:
        """Asks for the rank of each palette that has the color, and numbers the answers from 0 for the best."""
        numbered = ((dict(palette), number) for palette, number in self.palettes.ids.items())
        asked = [(rank(heads, color), number) for heads, number in numbered if color in heads]
        asked.sort(key=lambda pair: pair[0])
        places = np.zeros(len(self.palettes.ids), np.int64)
        for (before, previous), (after, current) in pairwise(asked):
            places[current] = places[previous] + (before < after)
        return places[self.palettes.id_at]

    def meet(self, condition: Condition, color: str) -> Array:
        """Tells which points meet the condition, for an agent of this color."""
        if id(condition) in self._truths:
            return self._truths[id(condition)][1]
        truth = self._truth(condition, color)
        if not mentions_own(condition):
            self._truths[id(condition)] = condition, truth
        return truth

    def _truth(self, condition: Condition, color: str) -> Array:
        if isinstance(condition, Comparison):
            return self._compare(condition, color)
        if isinstance(condition, Not):
            return ~self._truth(condition.part, color)
        needs_all = isinstance(condition, And)
        combine = np.logical_and if needs_all else np.logical_or
        truth = np.full(len(self.heads), needs_all)
        for part in condition.parts:
            truth = combine(truth, self._truth(part, color))
        return truth

    def _compare(self, comparison: Comparison, color: str) -> Array:
        factor = abs(comparison.constant) + sum(abs(weight) for _, weight in comparison.terms)

        # Take the right side from the left. Shares are multiplied by the size, which turns them into heads.
        is_share = comparison.measure == "share"
        total = -comparison.constant * self.widened(self.sizes if is_share else self.filled(1), factor)
        for name, weight in comparison.terms:
            heads = self.count([color if name == OWN else name])
            measured = heads if is_share else np.minimum(heads, 1)
            total += weight * self.widened(measured, factor)
        return np.asarray(RELATIONS[comparison.relation](total, 0), dtype=bool)

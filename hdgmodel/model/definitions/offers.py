"""Orders the coalitions that an agent would form with each of many companies, which are head counts without it.

The three kinds of ideal are worked out for all companies at once, in whole numbers. Any other preference is asked.
Thousands of classes times thousands of companies are too many to ask one by one. Yet the checker must not trust
`Preference.ranks`, which the solvers use, so this is a formula of its own.
"""

from collections.abc import Iterable, Sequence
from functools import lru_cache
from itertools import pairwise
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..integers import fits_64_bits
from ..palette import Heads, joined
from ..preference import ClosestOnTraits, ClosestOwnShare, ClosestTo, Preference

Numbers = NDArray[np.int64]
Colors = tuple[str, ...]
_Wanted = list[tuple[Colors, int]]  # Sets of colors, each with its ideal share times a common denominator.

COUNTS_KEPT = 1024  # The sets of colors whose counts are cached.


def _wanted_by(preference: ClosestTo | ClosestOnTraits) -> _Wanted:
    """Lists the colors of an ideal palette, or the values that the ideals of all traits have."""
    if isinstance(preference, ClosestTo):
        return [((color,), weight) for color, weight in preference.ideal]

    # A trait wants a share for each of its values, and all colors with that value count towards it.
    wanted: _Wanted = []
    for trait, weights in zip(preference.traits, preference.weights):
        colors_with: dict[str, list[str]] = {value: [] for value in weights}
        for color, value in trait.values:
            if value in colors_with:
                colors_with[value].append(color)
        for value, weight in weights.items():
            wanted.append((tuple(colors_with[value]), weight))
    return wanted


class Offers:
    """Gives each company a level: of two companies, an agent prefers to join the one with the lower level.

    Every array here has one number for each company.
    """

    def __init__(self, companies: Sequence[Heads]) -> None:
        self.companies = companies
        sizes = [sum(company.values()) + 1 for company in companies]
        self.largest = max(sizes)
        self._sizes = np.array(sizes)  # With the newcomer.

        self._having: dict[str, list[int]] = {}  # The companies in which a color is present.
        for number, company in enumerate(companies):
            for color in company:
                self._having.setdefault(color, []).append(number)
        self._count = lru_cache(COUNTS_KEPT)(self._count_anew)

    def levels(self, preference: Preference, judges: Sequence[tuple[str, Any]]) -> Iterable[Numbers]:
        """Yields the levels for each judge, which is the color of an agent with this preference and its worst stay.

        All offers that are worse than that stay may get one level.
        """
        colors = [color for color, _ in judges]

        # The types must match exactly, since a subclass may rank otherwise.
        if type(preference) is ClosestOwnShare and self._fits(preference.ideal[1]):
            return (self._by_own_share(preference, color) for color in colors)
        if type(preference) is ClosestTo and self._fits(preference.total):
            return self._by_overlap(_wanted_by(preference), preference.total, colors)
        if type(preference) is ClosestOnTraits and self._fits(preference.total * (1 + len(preference.traits))):
            return self._by_overlap(_wanted_by(preference), preference.total, colors)
        return (self._by_asking(preference, color, worst) for color, worst in judges)

    def _by_asking(self, preference: Preference, color: str, worst: Any) -> Numbers:
        """Numbers the distinct ranks from the best to `worst`."""
        ranks = [preference.rank(joined(company, color), color) for company in self.companies]
        acceptable = [number for number, rank in enumerate(ranks) if not worst < rank]
        best_first = sorted(acceptable, key=ranks.__getitem__)

        # The level rises wherever a rank is worse than the one before it. The other companies share the last level.
        is_worse = [bool(ranks[before] < ranks[after]) for before, after in pairwise(best_first)]
        levels = np.full(len(ranks), len(ranks), np.int64)
        levels[best_first] = np.cumsum([0, *is_worse])
        return levels

    def _by_own_share(self, preference: ClosestOwnShare, color: str) -> Numbers:
        """Orders the differences between the ideal and the share of the color, which counts the newcomer."""
        numerator, denominator = preference.ideal
        own_heads = self._count((color,)) + 1
        # This is |own_heads / size - ideal|, times the size and the ideal's denominator.
        distance = abs(own_heads * denominator - numerator * self._sizes)
        return self._per_head(distance)

    def _by_overlap(self, wanted: _Wanted, total: int, own_colors: Iterable[str]) -> Iterable[Numbers]:
        """Orders the distances from an ideal mix, for a newcomer of each of these colors.

        The overlap of two mixes is the sum, over their parts, of the smaller share. Their distance is 2 minus twice
        their overlap, so a larger overlap is better.
        """

        def overlap(colors: Colors, weight: int, newcomers: int) -> Numbers:
            # Both shares are multiplied by the size and by `total`.
            actual = (self._count(colors) + newcomers) * total
            ideal = weight * self._sizes
            return np.minimum(actual, ideal)

        # What the company brings is the same for every newcomer.
        of_company = np.zeros_like(self._sizes)
        for colors, weight in wanted:
            of_company += overlap(colors, weight, 0)

        # The newcomer adds only to the parts that have its color.
        for own in own_colors:
            with_newcomer = of_company.copy()
            for colors, weight in wanted:
                if own in colors:
                    with_newcomer += overlap(colors, weight, 1) - overlap(colors, weight, 0)
            yield self._per_head(-with_newcomer)

    def _count_anew(self, colors: Colors) -> Numbers:
        """Counts the agents of these colors in each company."""
        counts = np.zeros(len(self.companies), np.int64)
        for color in colors:
            having = self._having.get(color, [])
            counts[having] += np.array([self.companies[number][color] for number in having], np.int64)
        return counts

    def _per_head(self, amounts: Numbers) -> Numbers:
        """Orders the fractions amount / size. Unequal ones are at least 1 / largest**2 apart, so none are merged."""
        return amounts * self.largest**2 // self._sizes

    def _fits(self, most_per_head: int) -> bool:
        """Tells whether `_per_head` stays within 64 bits."""
        return fits_64_bits(most_per_head * self.largest**3)

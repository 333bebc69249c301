"""Orders the coalitions that an agent would form with each of many companies, which are head counts without it.

The three kinds of ideal are worked out for all companies at once, in whole numbers. Any other preference is asked.
"""

from collections.abc import Iterable, Sequence
from functools import lru_cache
from itertools import pairwise
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..palette import Heads, joined
from ..preference import ClosestOnTraits, ClosestOwnShare, ClosestTo, Preference

Numbers = NDArray[np.int64]
Colors = tuple[str, ...]
_Wanted = list[tuple[Colors, int]]
"""These are sets of colors, each with its ideal share times a common denominator."""

LARGEST_NUMBER = 2**62
COUNTS_KEPT = 1024


def _wanted_by(preference: ClosestTo | ClosestOnTraits) -> _Wanted:
    """Lists the colors of an ideal palette, or the values that the ideals of all traits have."""
    if isinstance(preference, ClosestTo):
        return [((color,), weight) for color, weight in preference.ideal]
    wanted: _Wanted = []
    for trait, weights in zip(preference.traits, preference.weights):
        colors_with: dict[str, list[str]] = {value: [] for value in weights}
        for color, value in trait.values:
            colors_with.get(value, []).append(color)
        wanted += [(tuple(colors_with[value]), weight) for value, weight in weights.items()]
    return wanted


class Offers:
    """Gives each company a level: of two companies, an agent prefers to join the one with the lower level."""

    def __init__(self, companies: Sequence[Heads]) -> None:
        self.companies = companies
        sizes = [sum(company.values()) + 1 for company in companies]
        self.largest = max(sizes)
        self._sizes = np.array(sizes)
        self._having: dict[str, list[int]] = {}
        for number, company in enumerate(companies):
            for color in company:
                self._having.setdefault(color, []).append(number)
        self._count = lru_cache(COUNTS_KEPT)(self._count_anew)

    def levels(self, preference: Preference, judges: Sequence[tuple[str, Any]]) -> Iterable[Numbers]:
        """Yields the levels for agents of this preference and each of these colors.

        Args:
            preference: The agents' preference.
            judges: Each is a color and a rank. All offers that are worse than that rank may get one level.
        """
        colors = [color for color, _ in judges]
        # A subclass may rank otherwise.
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
        best_first = sorted((number for number, rank in enumerate(ranks) if not worst < rank), key=ranks.__getitem__)
        levels = np.full(len(ranks), len(ranks), np.int64)
        is_worse = [bool(ranks[before] < ranks[after]) for before, after in pairwise(best_first)]
        levels[best_first] = np.cumsum([0, *is_worse])
        return levels

    def _by_own_share(self, preference: ClosestOwnShare, color: str) -> Numbers:
        """Orders the differences between the ideal and the share of the color, which counts the newcomer."""
        numerator, denominator = preference.ideal
        return self._per_head(abs((self._count((color,)) + 1) * denominator - numerator * self._sizes))

    def _by_overlap(self, wanted: _Wanted, total: int, own_colors: Iterable[str]) -> Iterable[Numbers]:
        """Uses that two mixes are 2 apart, less twice their overlap: the sum of the smaller share of each part."""

        def overlap(colors: Colors, weight: int, newcomers: int) -> Numbers:
            return np.minimum((self._count(colors) + newcomers) * total, weight * self._sizes)

        of_company = sum((overlap(*part, 0) for part in wanted), 0 * self._sizes)
        for own in own_colors:
            gain = sum(overlap(*part, 1) - overlap(*part, 0) for part in wanted if own in part[0])
            yield self._per_head(-(of_company + gain))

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
        return most_per_head * self.largest**3 < LARGEST_NUMBER

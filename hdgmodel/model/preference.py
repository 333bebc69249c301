"""Defines preferences, which are weak orders over palettes. Each gives a coalition a rank; smaller is better."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Mapping
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from itertools import takewhile
from math import lcm
from typing import TYPE_CHECKING, Any, ClassVar, Literal, NamedTuple

from .condition import Condition, holds
from .palette import OWN, Heads, Palette, Share, palette_of, share_of

if TYPE_CHECKING:
    from .points import Array, Points  # It loads numpy, which most commands start without.

HASHED_TIERS = 64
UNMATCHED = 2**62  # It is worse than every tier.

Cost = int | Fraction


def simplest(value: Cost) -> Cost:
    """Returns a whole number as an `int`, and any other as it is."""
    return int(value) if value.denominator == 1 else value


class Ranks(NamedTuple):
    """Holds the exact ranks of many points, as the fractions `numerators / (unit * sizes)`."""

    numerators: Array
    sizes: Array | None = None  # None if the numerators are the ranks. Those are then not negative.
    unit: int = 1
    at: Array | slice = slice(None)  # Which fraction each point has, if points share them.

    def as_floats(self) -> Array:
        """Returns the rank of each point, rounded."""
        quotients = self.numerators if self.sizes is None else self.numerators / (self.unit * self.sizes)
        return quotients.astype(float)[self.at]


class Preference(ABC):
    """Describes how an agent orders palettes. Agents of one color with equal preferences form a class.

    A subclass implements `rank`, and must be hashable. For speed, it may add `_ranks_by_formula`.
    """

    is_same_for_all_colors: ClassVar[bool] = False
    """Whether the judging agent's own color makes no difference."""
    least_cost: ClassVar[int | None] = None
    """No coalition costs less than this. None if nothing is known."""

    @property
    def kind(self) -> type[Preference]:
        """Returns what a solver must declare in order to take this preference. A subclass is a new kind."""
        return type(self)

    @abstractmethod
    def rank(self, heads: Heads, color: str) -> Any:
        """Returns an agent's rank of a coalition that it is in. Ranks of one agent are comparable; smaller is better.

        Args:
            heads: The coalition's head counts, which include the agent. Only their proportions may matter.
            color: The agent's color.
        """

    def ranks(self, points: Points, color: str) -> Ranks:
        """Works like `rank`, for many coalitions at once. It means something only for those that have the color.

        A kind without a formula is asked palette by palette, and gives the places of its ranks in their order.
        """
        if self.has_formula:
            return self._ranks_by_formula(points, color)
        return Ranks(points.places(self.rank, color))

    @property
    def has_formula(self) -> bool:
        """Tells whether this very class has a formula. None is inherited, since a subclass may rank otherwise."""
        return "_ranks_by_formula" in vars(type(self))

    def _ranks_by_formula(self, points: Points, color: str) -> Ranks:
        """Returns exactly what `rank` gives for each point. Whatever checks an answer uses `rank` instead."""
        raise NotImplementedError

    def cost_of(self, rank: Any) -> Cost:
        """Returns what an agent pays for a coalition of this rank. A tier or a distance is its own cost."""
        cost: Cost = rank
        return cost

    def cost(self, heads: Heads, color: str) -> Cost:
        """Returns what an agent of this color pays in a coalition with these head counts."""
        return self.cost_of(self.rank(heads, color))


@dataclass(frozen=True)
class Ranking(Preference):
    """Sorts palettes into tiers, numbered from 0 for the best. A palette's rank is the first tier that matches it.

    Attributes:
        palettes: The tier of each listed palette.
        by: The color whose shares are listed, which may be `OWN`. It is None if no shares are listed.
        shares: The tier of each listed share of that color.
        conditions: Pairs of a tier and a condition, best tier first.
        rest: The tier of every palette that nothing matches.
    """

    palettes: Mapping[Palette, int]
    by: str | None
    shares: Mapping[Share, int]
    conditions: tuple[tuple[int, Condition], ...]
    rest: int
    least_cost = 0

    def rank(self, heads: Heads, color: str) -> int:
        best = self.palettes.get(palette_of(heads)) if self.palettes else None
        if self.by is not None:
            count = heads.get(color if self.by == OWN else self.by, 0)
            tier = self.shares.get(share_of(count, sum(heads.values())))
            if best is None or (tier is not None and tier < best):
                best = tier

        # A condition matters only if its tier is better than that of the listed palette or share.
        for tier, condition in self.conditions:
            if best is not None and best <= tier:
                break
            if holds(condition, heads, color):
                return tier
        return self.rest if best is None else best

    def _ranks_by_formula(self, points: Points, color: str) -> Ranks:
        best = points.look_up(points.palettes, self.palettes, UNMATCHED) if self.palettes else points.filled(UNMATCHED)
        if self.by is not None:
            shares = points.shares(color if self.by == OWN else self.by)
            best = best.clip(max=points.look_up(shares, self.shares, UNMATCHED))
        for tier, condition in self.conditions:
            best[points.meet(condition, color) & (best > tier)] = tier
        best[best == UNMATCHED] = self.rest
        return Ranks(best)

    @cached_property
    def _fingerprint(self) -> int:
        """Hashes the ranking once. Of its palettes and shares, only those in the top tiers count."""
        # The top tiers tell rankings apart well enough; hashing millions of items would slow loading down.
        tops = [
            frozenset(takewhile(lambda item: item[1] < HASHED_TIERS, listed.items()))
            for listed in (self.palettes, self.shares)
        ]
        return hash((*tops, self.by, self.conditions, self.rest))

    def __hash__(self) -> int:
        return self._fingerprint

    def __getstate__(self) -> dict[str, Any]:
        # Hashes of text differ between processes.
        return {name: value for name, value in vars(self).items() if name != "_fingerprint"}


def _distances(points: Points, wanted: list[tuple[list[str], int]], total: int) -> Ranks:
    """Returns twice what the points lack of the wanted shares, which is their distance from an ideal.

    Each of `wanted` is a set of colors with its ideal share, times `total`.
    """
    factor = 2 * total * len(wanted)
    sizes = points.widened(points.sizes, factor)
    lack = 0 * sizes
    for colors, weight in wanted:
        heads = points.widened(points.count(colors), factor)
        lack += (weight * sizes - total * heads).clip(min=0)
    return Ranks(2 * lack, sizes, total)


@dataclass(frozen=True)
class ClosestTo(Preference):
    """Prefers palettes near an ideal one, by the sum of the absolute differences between shares."""

    ideal: Palette
    is_same_for_all_colors = True
    least_cost = 0

    @cached_property
    def weights(self) -> dict[str, int]:
        """Maps each color of the ideal to its share, times `total`."""
        return dict(self.ideal)

    @cached_property
    def total(self) -> int:
        """Returns the common denominator of the ideal shares."""
        return sum(self.weights.values())

    def rank(self, heads: Heads, color: str) -> Fraction:
        """Returns the exact distance from the ideal, between 0 and 2."""
        # Both palettes add up to 1, so the distance is twice the surplus of the colors that are present.
        size = sum(heads.values())
        surplus = sum(max(0, count * self.total - self.weights.get(name, 0) * size) for name, count in heads.items())
        return Fraction(2 * surplus, self.total * size)

    def _ranks_by_formula(self, points: Points, color: str) -> Ranks:
        return _distances(points, [([name], weight) for name, weight in self.ideal], self.total)


@dataclass(frozen=True)
class ClosestOwnShare(Preference):
    """Prefers coalitions in which the agent's own color has a share near the ideal one."""

    ideal: Share
    least_cost = 0

    def rank(self, heads: Heads, color: str) -> Fraction:
        """Returns the exact difference between the own color's share and the ideal one, without its sign."""
        size = sum(heads.values())
        numerator, denominator = self.ideal
        return Fraction(abs(heads[color] * denominator - numerator * size), size * denominator)

    def _ranks_by_formula(self, points: Points, color: str) -> Ranks:
        numerator, denominator = self.ideal
        shares = points.shares(color)
        counts = points.widened(shares.counts, denominator)
        sizes = points.widened(shares.sizes, denominator)
        return Ranks(abs(counts * denominator - numerator * sizes), sizes, denominator, shares.id_at)


class Trait(NamedTuple):
    """Describes a way to sort the colors, such as by gender, with the mix of its values that is wanted."""

    name: str
    values: tuple[tuple[str, str], ...]  # Sorted pairs of a color and its value.
    ideal: Palette  # The wanted mix, as a palette over values instead of colors.


@dataclass(frozen=True)
class ClosestOnTraits(Preference):
    """Prefers a small sum of distances, one for each trait, between the mix of its values and the ideal one."""

    traits: tuple[Trait, ...]
    is_same_for_all_colors = True
    least_cost = 0

    def __post_init__(self) -> None:
        # The order in which traits were written must not split a class.
        object.__setattr__(self, "traits", tuple(sorted(self.traits)))

    @cached_property
    def value_of(self) -> list[dict[str, str]]:
        """Returns, at the position of each trait in `traits`, the value of each color."""
        return [dict(trait.values) for trait in self.traits]

    @cached_property
    def total(self) -> int:
        """Returns the common denominator of the ideal shares of all traits."""
        return lcm(*(sum(count for _, count in trait.ideal) for trait in self.traits))

    @cached_property
    def weights(self) -> list[dict[str, int]]:
        """Returns, at the position of each trait in `traits`, the ideal share of each value, times `total`."""
        ideals = [dict(trait.ideal) for trait in self.traits]
        return [{value: n * self.total // sum(ideal.values()) for value, n in ideal.items()} for ideal in ideals]

    def rank(self, heads: Heads, color: str) -> Fraction:
        """Returns the exact sum of the traits' distances, each of which is measured as in `ClosestTo`."""
        size = sum(heads.values())
        surplus = 0
        for value_of, weights in zip(self.value_of, self.weights):
            counts: dict[str, int] = {}
            for name, count in heads.items():
                counts[value_of[name]] = counts.get(value_of[name], 0) + count
            surplus += sum(max(0, count * self.total - weights.get(value, 0) * size) for value, count in counts.items())
        return Fraction(2 * surplus, self.total * size)

    def _ranks_by_formula(self, points: Points, color: str) -> Ranks:
        wanted: list[tuple[list[str], int]] = []
        for value_of, weights in zip(self.value_of, self.weights):
            for value, weight in weights.items():
                wanted.append(([name for name in points.column_of if value_of[name] == value], weight))
        return _distances(points, wanted, self.total)

    def __hash__(self) -> int:
        # Every agent of a roster is filed by this, and the values can be thousands.
        return hash(tuple(trait.name for trait in self.traits))


@dataclass(frozen=True)
class Utility(Preference):
    """Prefers a larger value of one linear expression. Its rank and its cost are minus that value.

    With a color for each agent, presences give an additively separable game, and shares a fractional one.

    Attributes:
        measure: Whether a weight counts if its color is present ("has"), or by its share ("share").
        terms: The pairs of a color and its weight, sorted and without zeros. Among shares, a color may be `OWN`.
        constant: It changes costs, but no comparison.
    """

    measure: Literal["share", "has"]
    terms: tuple[tuple[str, Cost], ...]
    constant: Cost = 0

    @cached_property
    def weights(self) -> dict[str, Cost]:
        """Returns the weight of each color that has one."""
        return dict(self.terms)

    def rank(self, heads: Heads, color: str) -> Cost:
        return self.rank_of(self.total(heads, color), sum(heads.values()))

    def total(self, heads: Heads, color: str) -> Cost:
        """Adds up the weights of the colors that are present, or for shares those of all members."""
        weights = self.weights
        # An agent may value a few in a vast coalition, or very many outside a small one.
        shared = weights.keys() & heads.keys()
        if self.measure == "has":
            return sum([weights[name] for name in shared])
        return sum([weights[name] * heads[name] for name in shared]) + weights.get(OWN, 0) * heads[color]

    def rank_of(self, total: Cost, size: int) -> Cost:
        """Returns the rank of a coalition with this `total` and this size."""
        if self.measure == "has":
            return -self.constant - total
        mean_cost = Fraction(-total, size)
        return mean_cost - self.constant if self.constant else mean_cost

    @cached_property
    def _fingerprint(self) -> int:
        return hash(self.terms)

    def __hash__(self) -> int:
        # A game of n agents may have n weights for each, and hashes them often.
        return self._fingerprint

    def __getstate__(self) -> dict[str, Any]:
        # Hashes of text differ between processes.
        return {name: value for name, value in vars(self).items() if name != "_fingerprint"}

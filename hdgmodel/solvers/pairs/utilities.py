"""States what each agent has, and how that compares with what it could have. All of it is exact."""

from collections.abc import Iterator, Sequence
from fractions import Fraction
from math import ceil, floor
from typing import NamedTuple

from hdgmodel.model.preference import Cost
from hdgmodel.model.values import Values

from ..encoding.builder import FALSE, TRUE, Literal, Terms
from .partition import Partition


class Amount(NamedTuple):
    """An amount is a whole number of any sign: `least` plus one of the builder's numbers, which start at 0."""

    number: int
    least: int
    most: int

    def times(self, weight: int) -> list[tuple[int, int]]:
        """Returns a multiple of the amount as terms."""
        return [(weight, self.number), (weight * self.least, TRUE)]


class Comparison(NamedTuple):
    """Where `applies` holds, an agent gains if `terms` reach `to_gain`, and does not lose if they reach 0."""

    applies: Literal
    terms: Terms
    to_gain: int


class Utilities:
    """Holds the sums of the values. Each is added to the model when it is first needed.

    Utilities are counted in each agent's `unit`, and without its `constant`.

    Attributes:
        scale: Two different means, of a coalition that may exist and of any other, differ by at least one over this.
    """

    def __init__(self, partition: Partition, rows: list[Values]) -> None:
        self.partition, self.builder, self.rows = partition, partition.builder, rows
        self.scale = partition.sizes[-1] * len(rows)
        self._sums: dict[tuple[int, int], Amount] = {}
        self._levels: dict[int, Amount] = {}
        self._thresholds: dict[tuple[int, Cost, bool], Literal] = {}

    def amount(self, least: int, most: int) -> Amount:
        """Returns a new amount in this range."""
        return Amount(self.builder.number(most - least), least, most)

    def sum_with(self, agent: int, host: int) -> Amount:
        """Returns the agent's sum over the coalition of the host and itself. With itself as host, it stays."""
        if (agent, host) not in self._sums:
            worth, together = self.rows[agent].worth, self.partition.together[host]
            others = [other for other in self.partition.agents if other not in (agent, host)]
            certain = sum(worth[member] for member in {agent, host})
            rising, room = sorted(worth[other] for other in others), self.partition.sizes[-1] - 1
            least = certain + sum(min(value, 0) for value in rising[:room])
            most = certain + sum(max(value, 0) for value in rising[::-1][:room])
            total = self._sums[agent, host] = self.amount(least, most)
            terms = [(certain, TRUE), *((worth[other], together[other]) for other in others)]
            self.builder.require_between(0, [*terms, *total.times(-1)], 0)
        return self._sums[agent, host]

    def _level(self, agent: int) -> Amount:
        """Returns the floor of `scale` times the agent's mean. It orders means exactly, with no common denominator."""
        if agent not in self._levels:
            worth, total = self.rows[agent].worth, self.sum_with(agent, agent)
            level = self._levels[agent] = self.amount(self.scale * min(worth), self.scale * max(worth))
            for size in self.partition.sizes:
                remainder = [*total.times(self.scale), *level.times(-size)]
                self.builder.require_between(0, remainder, size - 1, [self.partition.has_size(agent, size)])
        return self._levels[agent]

    def value_of(self, agent: int, coalition: Sequence[int]) -> Cost:
        """Returns the agent's utility in a fixed coalition."""
        row = self.rows[agent]
        total = sum(row.worth[member] for member in coalition)
        return Fraction(total, len(coalition)) if row.is_fractional else total

    def has(self, agent: int, utility: Cost, strictly: bool = False) -> Literal:
        """Returns whether the agent has at least this utility, or more than that if `strictly` is set."""
        total = self.sum_with(agent, agent)
        if not self.rows[agent].is_fractional:
            return self.builder.at_least(
                total.number, (floor(utility) + 1 if strictly else ceil(utility)) - total.least
            )
        key = (agent, utility, strictly)
        if key not in self._thresholds:
            surplus = [*total.times(utility.denominator), (-utility.numerator, self.partition.size[agent])]
            self._thresholds[key] = self.builder.reaches(surplus, int(strictly))
        return self._thresholds[key]

    def minds(self, agent: int, other: int, is_joining: bool) -> Literal:
        """Returns whether the agent loses if the other joins its coalition, or else if the other leaves it."""
        row = self.rows[agent]
        value = row.worth[other]
        if row.is_fractional:  # A value below the mean lowers it, and one above raises it.
            return self.has(agent, value, strictly=True) if is_joining else -self.has(agent, value)
        return TRUE if (value < 0 if is_joining else value > 0) else FALSE

    def comparisons(self, agent: int, host: int, replaces: bool) -> Iterator[Comparison]:
        """Yields the cases of how the agent fares if it joins a host of another coalition, or `replaces` the host."""
        row, together = self.rows[agent], self.partition.together
        lost = (-row.worth[host] if replaces else 0, TRUE)
        if not row.is_fractional:  # Clauses learned from the pairs themselves prune far more than those from sums.
            others = [(value, other) for other, value in enumerate(row.worth) if other != agent]
            terms = [(value, together[host][other]) for value, other in others]
            yield Comparison(TRUE, [*terms, lost, *((-value, together[agent][other]) for value, other in others)], 1)
            return
        offer = [*self.sum_with(agent, host).times(self.scale), (self.scale * lost[0], TRUE)]
        for size in self.partition.sizes:
            after = size + (not replaces)
            if after <= len(self.rows):
                terms = [*offer, *self._level(agent).times(-after)]
                yield Comparison(self.partition.has_size(host, size), terms, after)

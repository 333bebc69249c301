"""States what each agent has, and how that compares with what it could have. All of it is exact."""

from collections.abc import Iterator, Sequence
from fractions import Fraction
from math import ceil, floor
from typing import NamedTuple

from hdgmodel.model.preference import Cost
from hdgmodel.model.values import Values

from ..builder import FALSE, TRUE, Literal, Terms
from .partition import Partition


class Amount(NamedTuple):
    """An amount is a whole number of any sign: `least` plus one of the builder's numbers, which start at 0."""

    number: int
    least: int
    most: int

    def times(self, weight: int) -> list[tuple[int, int]]:
        """Returns a multiple of the amount as terms."""
        return [(weight, self.number), (weight * self.least, TRUE)]


class Prospect(NamedTuple):
    """Where `applies` holds, an agent gains if `terms` reach `to_gain`, and does not lose if they reach 0."""

    applies: Literal
    terms: Terms
    to_gain: int


class Utilities:
    """Holds the sums of the values. Each is added to the model when it is first needed.

    Utilities are counted in each agent's `unit`, and without its `constant`.

    Attributes:
        rows: `rows[agent]` has what each agent is worth to this one.
        scale: The largest size times the number of agents. The mean in a coalition within the bounds differs from any
            other mean by 0 or by at least 1 / scale.
    """

    def __init__(self, partition: Partition, rows: list[Values]) -> None:
        self.partition = partition
        self.builder = partition.builder
        self.rows = rows
        self.scale = partition.sizes[-1] * len(rows)
        self._sums: dict[tuple[int, int], Amount] = {}
        self._levels: dict[int, Amount] = {}
        self._thresholds: dict[tuple[int, Cost, bool], Literal] = {}

    def amount(self, least: int, most: int) -> Amount:
        """Returns a new amount in this range."""
        return Amount(self.builder.number(most - least), least, most)

    def sum_with(self, agent: int, host: int) -> Amount:
        """Returns the agent's sum after it joins the host. If the host is the agent, that is its present sum."""
        if (agent, host) in self._sums:
            return self._sums[agent, host]
        worth = self.rows[agent].worth
        others = [other for other in self.partition.agents if other not in (agent, host)]
        certain = sum(worth[member] for member in {agent, host})

        # At the extremes, the host's coalition is filled with the worst or with the best of the others.
        room = self.partition.sizes[-1] - 1
        rising = sorted(worth[other] for other in others)
        falling = rising[::-1]
        least = certain + sum(min(value, 0) for value in rising[:room])
        most = certain + sum(max(value, 0) for value in falling[:room])
        total = self.amount(least, most)

        # total = certain + the values of those who sit with the host
        with_host = self.partition.together[host]
        terms = [(certain, TRUE)]
        terms += [(worth[other], with_host[other]) for other in others]
        terms += total.times(-1)
        self.builder.require_between(0, terms, 0)
        self._sums[agent, host] = total
        return total

    def _level(self, agent: int) -> Amount:
        """Returns the floor of `scale` times the agent's mean. It orders means exactly, with no common denominator."""
        if agent in self._levels:
            return self._levels[agent]
        worth = self.rows[agent].worth
        total = self.sum_with(agent, agent)
        level = self.amount(self.scale * min(worth), self.scale * max(worth))

        # At each size, 0 <= scale * total - size * level < size.
        for size in self.partition.sizes:
            remainder = total.times(self.scale) + level.times(-size)
            has_size = self.partition.has_size(agent, size)
            self.builder.require_between(0, remainder, size - 1, [has_size])
        self._levels[agent] = level
        return level

    def value_of(self, agent: int, coalition: Sequence[int]) -> Cost:
        """Returns the agent's utility in a fixed coalition."""
        row = self.rows[agent]
        total = sum(row.worth[member] for member in coalition)
        return Fraction(total, len(coalition)) if row.is_fractional else total

    def has(self, agent: int, utility: Cost, strictly: bool = False) -> Literal:
        """Returns whether the agent has at least this utility, or more than that if `strictly` is set."""
        total = self.sum_with(agent, agent)
        if not self.rows[agent].is_fractional:
            needed = floor(utility) + 1 if strictly else ceil(utility)
            return self.builder.at_least(total.number, needed - total.least)

        key = (agent, utility, strictly)
        if key not in self._thresholds:
            # total / size >= utility, multiplied by both denominators
            surplus = total.times(utility.denominator)
            surplus.append((-utility.numerator, self.partition.size[agent]))
            self._thresholds[key] = self.builder.reaches(surplus, int(strictly))
        return self._thresholds[key]

    def minds(self, agent: int, other: int, is_joining: bool) -> Literal:
        """Returns whether the agent loses if the other joins its coalition, or else if the other leaves it."""
        row = self.rows[agent]
        value = row.worth[other]
        if row.is_fractional:  # A value below the mean lowers it, and one above raises it.
            return self.has(agent, value, strictly=True) if is_joining else -self.has(agent, value)
        loses = value < 0 if is_joining else value > 0
        return TRUE if loses else FALSE

    def prospects(self, agent: int, host: int, replaces: bool) -> Iterator[Prospect]:
        """Yields the cases of how the agent fares if it joins a host of another coalition, or `replaces` the host."""
        row = self.rows[agent]
        lost = row.worth[host] if replaces else 0

        # An additive row has one case: the sum with the host, less the present sum. Both are spelled out in pairs,
        # since clauses learned from the pairs themselves prune far more than those from sums.
        if not row.is_fractional:
            together = self.partition.together
            others = [other for other in self.partition.agents if other != agent]
            terms = [(row.worth[other], together[host][other]) for other in others]
            terms.append((-lost, TRUE))
            terms += [(-row.worth[other], together[agent][other]) for other in others]
            yield Prospect(TRUE, terms, 1)
            return

        # A fractional row has a case for each size of the host's coalition. The new mean has a higher level exactly
        # if scale * new sum - new size * present level >= new size.
        new_sum = self.sum_with(agent, host).times(self.scale)
        new_sum.append((-self.scale * lost, TRUE))
        for size in self.partition.sizes:
            new_size = size if replaces else size + 1
            if new_size <= len(self.rows):
                terms = new_sum + self._level(agent).times(-new_size)
                yield Prospect(self.partition.has_size(host, size), terms, new_size)

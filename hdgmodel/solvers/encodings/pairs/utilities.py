"""States what each agent has, and how that compares with what it could have. All of it is exact."""

from collections.abc import Iterator, Sequence
from fractions import Fraction
from math import ceil, floor
from typing import NamedTuple

from hdgmodel.model.preference import Cost
from hdgmodel.model.values import Values

from ..builder import FALSE, TRUE, Literal
from ..linear import Sum
from .partition import Partition


class Amount(NamedTuple):
    """An amount is a whole number of any sign, whose `value` lies between `least` and `most`."""

    value: Sum
    least: int
    most: int


class Prospect(NamedTuple):
    """Where `applies` holds, an agent gains if `change` reaches `to_gain`, and does not lose if it reaches 0.

    `bounds` holds in this case too, and may hold in others in which the agent gains if `change` reaches `to_gain`.
    """

    applies: Literal
    bounds: Literal
    change: Sum
    to_gain: int


class Utilities:
    """Holds the sums of the values. Each is added to the model when it is first needed.

    Utilities are counted in each agent's `unit`, and without its `constant`.

    Attributes:
        rows: `rows[agent]` has what each agent is worth to this one.
        only_forbids_gains: Whether a prospect is never required, so that a model may overstate it.
        scale: The largest size times the number of agents. The mean in a coalition within the bounds differs from any
            other mean by 0 or by at least 1 / scale.
    """

    def __init__(self, partition: Partition, rows: list[Values], only_forbids_gains: bool) -> None:
        self.partition = partition
        self.builder = partition.builder
        self.rows = rows
        self.only_forbids_gains = only_forbids_gains
        self.scale = partition.sizes[-1] * len(rows)
        self._sums: dict[tuple[int, int], Amount] = {}
        self._levels: dict[int, Sum] = {}
        self._thresholds: dict[tuple[int, Cost, bool], Literal] = {}

    def sum_with(self, agent: int, host: int) -> Amount:
        """Returns the agent's sum after it joins the host. If the host is the agent, that is its present sum."""
        if (agent, host) in self._sums:
            return self._sums[agent, host]
        worth = self.rows[agent].dense
        others = [other for other in self.partition.agents if other not in (agent, host)]
        certain = sum(worth[member] for member in {agent, host})

        # At the extremes, the host's coalition is filled with the worst or with the best of the others.
        room = self.partition.sizes[-1] - 1
        rising = sorted(worth[other] for other in others)
        falling = rising[::-1]
        least = certain + sum(min(value, 0) for value in rising[:room])
        most = certain + sum(max(value, 0) for value in falling[:room])

        value = self.partition.sum_over(host, worth, others) + certain
        may_overstate = self.only_forbids_gains and host != agent
        total = Amount(self.builder.gathered(least, value, most, may_overstate), least, most)
        self._sums[agent, host] = total
        return total

    def _level(self, agent: int) -> Sum:
        """Returns the floor of `scale` times the agent's mean. It orders means exactly, with no common denominator."""
        if agent in self._levels:
            return self._levels[agent]
        worth = self.rows[agent].dense
        total = self.sum_with(agent, agent)
        least = self.scale * min(worth)
        most = self.scale * max(worth)
        size = self.partition.size[agent]
        level = self.builder.quotient(least, self.scale * total.value, size, self.partition.sizes, most)
        self._levels[agent] = level
        return level

    def value_of(self, agent: int, coalition: Sequence[int]) -> Cost:
        """Returns the agent's utility in a fixed coalition."""
        row = self.rows[agent]
        total = sum(row.dense[member] for member in coalition)
        return Fraction(total, len(coalition)) if row.is_fractional else total

    def has(self, agent: int, utility: Cost, strictly: bool = False) -> Literal:
        """Returns whether the agent has at least this utility, or more than that if `strictly` is set."""
        total = self.sum_with(agent, agent)
        if not self.rows[agent].is_fractional:
            needed = floor(utility) + 1 if strictly else ceil(utility)
            return self.builder.holds(total.value >= needed)

        key = (agent, utility, strictly)
        if key not in self._thresholds:
            # total / size >= utility, multiplied by both denominators
            size = Sum.of(self.partition.size[agent])
            surplus = utility.denominator * total.value - utility.numerator * size
            self._thresholds[key] = self.builder.holds(surplus >= int(strictly))
        return self._thresholds[key]

    def minds(self, agent: int, other: int, is_joining: bool) -> Literal:
        """Returns whether the agent loses if the other joins its coalition, or else if the other leaves it."""
        row = self.rows[agent]
        value = row.dense[other]
        if row.is_fractional:  # A value below the mean lowers it, and one above raises it.
            return self.has(agent, value, strictly=True) if is_joining else -self.has(agent, value)
        loses = value < 0 if is_joining else value > 0
        return TRUE if loses else FALSE

    def _sum_to_compare(self, agent: int, host: int) -> Sum:
        """Returns the agent's sum with the host, up to a constant that is the same for all hosts."""
        if not self.builder.reasons_on_sums:
            return self.sum_with(agent, host).value

        # Clauses that are learned from the pairs themselves prune far more than those from shared sums.
        others = [other for other in self.partition.agents if other != agent]
        return self.partition.sum_over(host, self.rows[agent].dense, others)

    def prospects(self, agent: int, host: int, replaces: bool) -> Iterator[Prospect]:
        """Yields the cases of how the agent fares if it joins a host of another coalition, or `replaces` the host."""
        row = self.rows[agent]
        lost = row.dense[host] if replaces else 0

        # An additive row has one case: the sum with the host, less the present sum.
        if not row.is_fractional:
            new_sum = self._sum_to_compare(agent, host) - lost
            yield Prospect(TRUE, TRUE, new_sum - self._sum_to_compare(agent, agent), 1)
            return

        # A fractional row has a case for each size of the host's coalition. The new mean has a higher level exactly
        # if scale * new sum - new size * present level >= new size.
        new_sum = self.scale * (self.sum_with(agent, host).value - lost)
        for size in self.partition.sizes:
            new_size = size if replaces else size + 1
            if new_size <= len(self.rows):
                change = new_sum - new_size * self._level(agent)
                has_size = self.partition.has_size(host, size)
                yield Prospect(has_size, self._size_bounds(agent, host, size), change, new_size)

    def _size_bounds(self, agent: int, host: int, size: int) -> Literal:
        """Returns whether a sum that would beat the agent's mean at this size does so at the host's true size."""
        if self.builder.reasons_on_sums:
            return self.partition.has_size(host, size)
        is_negative = -self.builder.holds(self.sum_with(agent, agent).value >= 0)
        return self.builder.product_is_at_most(self.partition.size[host], size, is_negative)

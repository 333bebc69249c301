"""Goals state costs as whole numbers that an engine can hold, without rounding.

The common denominator of the costs can have hundreds of bits. A total is then made least in stages, leading bits
first. Each stage allows for what the bits that it does not see could add, so the last one gives the exact optimum.
"""

import json
from collections.abc import Sequence
from fractions import Fraction
from math import ceil, gcd, lcm
from typing import Annotated, NamedTuple

from hdgmodel.errors import NotApplicable
from hdgmodel.lowering import Lowered
from hdgmodel.model.game import Game
from hdgmodel.model.objectives import Objective
from hdgmodel.model.preference import Cost

from .builder import BY_ANYONE, FALSE, Builder, Charge
from .linear import Number, Terms

MOST_BITS_PER_STAGE: Annotated[int, Lowered(1)] = 64
"""An engine's own limit on sums comes first. The cross-check lowers this one, so that small games have stages."""


class Stage(NamedTuple):
    """A stage is the sum of each charge's weight times its payers, plus `carry` times the excess of the stage before.

    The excess is by how much that stage's sum passes `least_before`.

    Attributes:
        weights: `weights[charge]` is what each payer adds, in the order of `Model.charges`.
        carry: The weight of the excess, or 0 in the first stage.
        least_before: The least value of the stage before.
        most_excess: The bits that the stage before did not see add less than one for each payer, so this many at most.
    """

    weights: list[int]
    carry: int = 0
    least_before: int = 0
    most_excess: int = 0


class Peak(NamedTuple):
    """A peak is the highest level of a charge that someone pays.

    Attributes:
        levels: `levels[charge]` is the charge's level, from 0 up, in the order of `Model.charges`.
    """

    levels: list[int]


Goal = Stage | Peak


def _cheapest(charges: Sequence[Charge]) -> dict[int, Cost]:
    """Returns the least cost of each class that has charges. A class without any leaves no solution."""
    least: dict[int, Cost] = {}
    for index, cost, _ in charges:
        least[index] = 0 if index == BY_ANYONE else min(cost, least.get(index, cost))
    return least


class Levels:
    """Levels turn the worst cost into a `Peak`, which needs only the order of the costs.

    Attributes:
        costs: `costs[level]` is the cost of a level, in rising order. Level 0 takes in all costs up to the highest
            of the classes' least costs, since no outcome does better.
        goal: The goal to make least.
        is_exact: Always true, as one goal is enough.
    """

    is_exact = True

    def __init__(self, charges: Sequence[Charge]) -> None:
        floor = max(_cheapest(charges).values(), default=0)
        self.costs = sorted({floor, *(charge.cost for charge in charges if charge.cost > floor)})
        level_of = {cost: level for level, cost in enumerate(self.costs)}
        self.goal = Peak([level_of.get(charge.cost, 0) for charge in charges])

    def cost_at(self, value: int) -> Cost:
        """Returns the worst cost that a value of the goal stands for. Values above the top level count as the top."""
        return self.costs[min(value, len(self.costs) - 1)]

    def below(self, cost: Cost) -> int:
        """Returns the value that the goal must stay below for an outcome to cost less than `cost`."""
        return sum(lower < cost for lower in self.costs)

    def legend(self, objective: Objective) -> list[str]:
        """Returns comment lines that give the worst cost for each value of the objective."""
        return [f"objective {level}: {objective.noun} {cost}" for level, cost in enumerate(self.costs)]


class Stages:
    """Stages turn the total cost into a series of goals that each fit the engine's numbers.

    The total cost is `base` plus `unit` times a sum of whole weights, of which `goal` sees the leading bits.

    Attributes:
        base: The total cost if every agent paid the cheapest charge of its class.
        most_payers: How many payments there are in one outcome, at most.
        unit: The cost of a weight of 1.
        weights: `weights[charge]` is by how many units the charge exceeds the cheapest of its class.
        reach: An upper bound on the sum of the weights that are paid.
        largest_sum: The largest value that a goal may reach, which is `reach` if the engine has no limit.
        hidden_bits: How many low bits of the weights the present goal does not see.
        bits_per_stage: How many of them each further stage uncovers, at most.
        settled: What the earlier stages have proved of the sum, on the scale of the present goal.
        goal: The present stage.
    """

    def __init__(self, game: Game, charges: Sequence[Charge], largest_sum: int | None) -> None:
        cheapest = _cheapest(charges)
        self.base = sum(cost * (1 if index < 0 else game.classes[index].agents) for index, cost in cheapest.items())
        self.most_payers = sum(charge.most for charge in charges if charge.index_of_class < 0) or game.size
        extras = [charge.cost - cheapest[charge.index_of_class] for charge in charges]
        scale = lcm(*{extra.denominator for extra in extras})
        scaled = [extra.numerator * (scale // extra.denominator) for extra in extras]
        divisor = gcd(*scaled) or 1
        self.unit = Fraction(divisor, scale)
        self.weights = [weight // divisor for weight in scaled]
        self.reach = sum(weight * charge.most for weight, charge in zip(self.weights, charges))
        payers = self.most_payers + sum(charge.most for charge in charges)
        if largest_sum is not None:
            largest_sum = min(largest_sum, payers << MOST_BITS_PER_STAGE)
        self.largest_sum = largest_sum or self.reach
        self.hidden_bits = self.bits_per_stage = self.settled = 0
        if largest_sum is not None and self.reach > largest_sum:
            self.hidden_bits = (self.reach // largest_sum).bit_length()
            self.bits_per_stage = (largest_sum // payers).bit_length() - 1
            if self.bits_per_stage < 1:
                raise NotApplicable("the sum of the costs could overflow this engine's numbers")
        self.goal = Stage([weight >> self.hidden_bits for weight in self.weights])

    @property
    def is_exact(self) -> bool:
        """Tells whether the present stage is the last, so that its optimum gives the least total cost."""
        return not self.hidden_bits

    def advance(self, least: int) -> None:
        """Goes on to the next bits, once the least value of the present goal is known."""
        bits = min(self.bits_per_stage, self.hidden_bits)
        self.hidden_bits -= bits
        self.settled = (self.settled + least) << bits
        weights = [(weight >> self.hidden_bits) % 2**bits for weight in self.weights]
        self.goal = Stage(weights, 2**bits, least, self.most_payers)

    def cost_at(self, value: int) -> Cost:
        """Returns a lower bound on the cost of an outcome with this value of the goal; in the last stage, its cost."""
        return self.base + self.unit * ((self.settled + value) << self.hidden_bits)

    def below(self, cost: Cost) -> int:
        """Returns the value that the present goal must stay below for an outcome to cost less than `cost`."""
        dearest = ceil((cost - self.base) / self.unit) - 1
        return max(0, min(self.largest_sum, (dearest >> self.hidden_bits) - self.settled) + 1)

    def legend(self, objective: Objective) -> list[str]:
        """Returns comment lines that give the value in terms of the model's objective. They assume a single stage."""
        name = objective.noun if objective.expression is None else f"the value of {json.dumps(objective.name)}"
        lines = [f"{name} = {objective.sign * self.base} {'+' if objective.sign > 0 else '-'} {self.unit} * objective"]
        if self.reach >= 2**63:
            lines.append("the weights add up to more than 63 bits: use a solver with unbounded integers, such as RC2")
        return lines


def terms_for(builder: Builder, goal: Goal, payers: Sequence[Number]) -> Terms:
    """Returns the goal as a sum, for an engine that takes a builder. The caller must add a stage's carry.

    Args:
        builder: Gets the helper literals of a peak.
        goal: The weights or levels of the charges.
        payers: `payers[charge]` is the number of agents who pay the charge.
    """
    if isinstance(goal, Peak):
        return _ladder(builder, goal, payers)
    return [(weight, number) for weight, number in zip(goal.weights, payers) if weight]


def _ladder(builder: Builder, goal: Peak, payers: Sequence[Number]) -> Terms:
    """Returns a term for each level from 1 up, which is 1 if someone pays that level or a higher one."""
    cases: list[list[list[int]]] = [[] for _ in range(max(goal.levels, default=0))]
    for level, number in zip(goal.levels, payers):
        if level:
            cases[level - 1].append([builder.at_least(number, 1)])
    reached = [FALSE]
    for paid in reversed(cases):
        reached.append(builder.whenever([[reached[-1]], *paid]))
    return [(1, builder.as_number(literal)) for literal in reached[:0:-1]]

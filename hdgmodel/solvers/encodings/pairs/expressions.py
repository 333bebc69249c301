"""Compiles expressions over pairs. A cost is a sum of values here, where the other formulations list its cases."""

from collections.abc import Callable
from fractions import Fraction
from functools import cached_property
from itertools import combinations
from math import lcm

from hdgmodel.model import expression as nodes
from hdgmodel.model.preference import Cost
from hdgmodel.model.question import Question
from hdgmodel.model.tree import Node

from ..builder import Literal, spelled_by
from ..expressions import Compiler, Form, Part, Place
from ..linear import Sum, total
from .utilities import Utilities


class PairCompiler(Compiler):
    """Gives each agent's coalition a place, which counts as used if the agent is its first member."""

    def __init__(self, utilities: Utilities, question: Question) -> None:
        super().__init__(utilities.builder, question, self._own_places, list)
        self.utilities = utilities
        self.partition = utilities.partition
        self.builder = utilities.builder
        self._costs: dict[int, Form] = {}

    def _own_places(self) -> list[Place]:
        partition = self.partition
        colors = [group.color for group in self.game.classes]
        as_number = self.builder.as_number
        places = []
        for agent in partition.agents:
            # Each agent has its own color, so the literal of a pair is also that color's head count.
            heads = dict(zip(colors, map(as_number, partition.together[agent])))
            places.append(Place(as_number(partition.leads[agent]), 1, {}, heads, partition.size[agent]))
        return places

    def _pairs(self, names: tuple[str, ...]) -> list[Literal]:
        """Returns the literals of all pairs among these agents."""
        agents = [self.game.class_of[name] for name in names]
        return [self.partition.together[a][b] for a, b in combinations(agents, 2)]

    def _new_truth(self, node: Node, place: Place | None) -> Literal:
        match node:
            case nodes.Together(agents):
                return self.builder.all_of(self._pairs(agents))
            case nodes.Apart(agents):
                return -self.builder.any_of(self._pairs(agents))
            case nodes.Sits(agent, condition):
                return self.truth(condition, self.places[self.game.class_of[agent]])
        return super()._new_truth(node, place)

    def _by_ladders(self, difference: nodes.Linear) -> Callable[[bool], Literal]:
        # Costs have no ladders here, since their values are not listed.
        return self._by_sum(self.form(difference))

    def _cost(self, agent: int) -> Form:
        """Returns the agent's cost, which is minus its utility."""
        if agent not in self._costs:
            row = self.utilities.rows[agent]
            if row.is_fractional:
                parts = self._mean(agent)
            else:
                terms = self.partition.sum_over(agent, row.dense, self.partition.agents).terms
                parts = [Part(value, pair, 1) for value, pair in terms]
            costs = [part._replace(weight=-row.unit * part.weight) for part in parts if part.weight]
            self._costs[agent] = Form(-row.constant, costs)
        return self._costs[agent]

    def _mean(self, agent: int) -> list[Part]:
        """Splits the agent's sum into a number for each size, which is 0 unless its coalition has that size."""
        builder = self.builder
        own_sum = self.utilities.sum_with(agent, agent).value
        worth = self.utilities.rows[agent].dense
        rising = sorted(worth[other] for other in self.partition.agents if other != agent)
        falling = rising[::-1]

        parts = []  # They add up to the mean.
        sums = []  # They add up to the agent's sum.
        cases = {}  # For each size, the sum that is 1 at that size.
        for size in self.partition.sizes:
            # At this size, the sum is its least possible value plus an excess.
            least = worth[agent] + sum(rising[: size - 1])
            most = worth[agent] + sum(falling[: size - 1])
            has_size = builder.as_number(self.partition.has_size(agent, size))
            excess = builder.digits(most - least)
            cases[size] = Sum.of(has_size)
            sums.append(least * cases[size] + spelled_by(excess))

            # At any other size, the excess is 0.
            builder.require_weighted(spelled_by(excess) <= (most - least) * cases[size])

            parts.append(Part(Fraction(least, size), has_size, 1))
            parts += [Part(Fraction(digit.weight, size), digit.number, digit.most) for digit in excess]
        builder.require_weighted(total(sums) == own_sum)

        # Exactly one case holds, and it gives the size. Both follow from the rest, but not in the linear relaxation.
        own_size = Sum.of(self.partition.size[agent])
        builder.require_weighted(total(cases.values()) == 1)
        builder.require_weighted(total(size * case for size, case in cases.items()) == own_size)
        return [part for part in parts if part.most]

    def _cost_range(self, agent: int) -> tuple[Cost, Cost]:
        """Returns bounds on the agent's cost. The most utility is the least cost."""
        row = self.utilities.rows[agent]
        amount = self.utilities.sum_with(agent, agent)
        least = min(row.dense) if row.is_fractional else amount.least
        most = max(row.dense) if row.is_fractional else amount.most
        return -row.constant - row.unit * most, -row.constant - row.unit * least

    def _extremes(self, term: Node) -> tuple[Cost, Cost]:
        if isinstance(term, nodes.CostOf):
            return self._cost_range(self.game.class_of[term.agent])
        if isinstance(term, nodes.TotalCost | nodes.WorstCost):
            least, most = zip(*map(self._cost_range, self.partition.agents))
            return (sum(least), sum(most)) if isinstance(term, nodes.TotalCost) else (max(least), max(most))
        return super()._extremes(term)

    @cached_property
    def _worst_cost(self) -> Form:
        costs = [self._cost(agent) for agent in self.partition.agents]
        least, most = self._extremes(nodes.WorstCost())

        # The engine takes a maximum of whole numbers only, so all costs get a common denominator.
        numbers = [least, most]
        for cost in costs:
            numbers.append(cost.constant)
            numbers += [part.weight for part in cost.parts]
        scale = lcm(*(number.denominator for number in numbers))

        # Its numbers start at 0, so each cost is counted from the least worst cost.
        sums = []
        for cost in costs:
            terms = [(int(part.weight * scale), part.number) for part in cost.parts]
            sums.append(Sum(terms, int((cost.constant - least) * scale)))
        span = int((most - least) * scale)
        worst = self.builder.maximum(sums, span)
        return Form(least, [Part(Fraction(digit.weight, scale), digit.number, digit.most) for digit in worst])

    def _add_costs(self, form: Form, index: int, weight: Cost) -> None:
        _add_multiple(form, self._cost(index), weight)

    def _add_worst_cost(self, form: Form, weight: Cost) -> None:
        _add_multiple(form, self._worst_cost, weight)


def _add_multiple(form: Form, other: Form, weight: Cost) -> None:
    form.constant += weight * other.constant
    form.parts += [part._replace(weight=weight * part.weight) for part in other.parts if weight and part.most]

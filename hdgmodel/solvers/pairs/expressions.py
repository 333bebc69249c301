"""Compiles expressions over pairs. A cost is a sum of values here, where the other formulations list its cases."""

from collections.abc import Callable
from fractions import Fraction
from functools import cached_property
from itertools import combinations
from math import lcm

from hdgmodel.model import expression as nodes
from hdgmodel.model.expression import Node
from hdgmodel.model.preference import Cost
from hdgmodel.model.question import Question

from ..encoding.builder import TRUE, Literal
from ..encoding.expressions import Compiler, Form, Part, Place
from .utilities import Utilities


class PairCompiler(Compiler):
    """Gives each agent's coalition a place, which counts as used if the agent is its first member."""

    def __init__(self, utilities: Utilities, question: Question) -> None:
        super().__init__(utilities.builder, question, self._own_places, list)
        self.utilities, self.partition, self.builder = utilities, utilities.partition, utilities.builder
        self._costs: dict[int, Form] = {}

    def _own_places(self) -> list[Place]:
        partition, colors = self.partition, [group.color for group in self.game.classes]
        return [
            Place(leads, 1, {}, dict(zip(colors, together)), size)
            for leads, together, size in zip(partition.leads, partition.together, partition.size)
        ]

    def _pairs(self, names: tuple[str, ...]) -> list[Literal]:
        return [self.partition.together[a][b] for a, b in combinations(map(self.game.class_of.__getitem__, names), 2)]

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
        return self._by_sum(self.form(difference))

    def _cost(self, agent: int) -> Form:
        if agent not in self._costs:
            row = self.utilities.rows[agent]
            if row.is_fractional:
                parts = self._mean(agent)
            else:
                parts = [Part(value, pair, 1) for value, pair in zip(row.worth, self.partition.together[agent])]
            costs = [part._replace(weight=-row.unit * part.weight) for part in parts if part.weight]
            self._costs[agent] = Form(-row.constant, costs)
        return self._costs[agent]

    def _mean(self, agent: int) -> list[Part]:
        """Splits the agent's sum into a number for each size, which is 0 unless its coalition has that size."""
        builder, total = self.builder, self.utilities.sum_with(agent, agent)
        rising = sorted(self.utilities.rows[agent].worth[other] for other in self.partition.agents if other != agent)
        own = self.utilities.rows[agent].worth[agent]
        parts, terms, cases = [], total.times(-1), []
        for size in self.partition.sizes:
            least, most = own + sum(rising[: size - 1]), own + sum(rising[::-1][: size - 1])
            applies, excess = self.partition.has_size(agent, size), builder.number(most - least)
            builder.require_at_most([(1, excess), (least - most, applies)], 0)
            terms += [(least, applies), (1, excess)]
            parts += [Part(Fraction(least, size), applies, 1), Part(Fraction(1, size), excess, most - least)]
            cases.append((size, applies))
        builder.require_between(0, terms, 0)
        # These two follow from the rest, but the linear relaxation would not see them.
        builder.require_between(1, [(1, applies) for _, applies in cases], 1)
        builder.require_between(0, [*cases, (-1, self.partition.size[agent])], 0)
        return [part for part in parts if part.most]

    def _cost_range(self, agent: int) -> tuple[Cost, Cost]:
        row, total = self.utilities.rows[agent], self.utilities.sum_with(agent, agent)
        least, most = (min(row.worth), max(row.worth)) if row.is_fractional else (total.least, total.most)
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
        ends = self._extremes(nodes.WorstCost())
        weights = [*ends, *(cost.constant for cost in costs), *(part.weight for cost in costs for part in cost.parts)]
        scale = lcm(*(weight.denominator for weight in weights))
        least, most = (int(end * scale) for end in ends)
        sums = [
            [(int(cost.constant * scale) - least, TRUE), *((int(p.weight * scale), p.number) for p in cost.parts)]
            for cost in costs
        ]
        return Form(ends[0], [Part(Fraction(1, scale), self.builder.maximum(sums, most - least), most - least)])

    def _add_costs(self, form: Form, index: int, weight: Cost) -> None:
        _add_multiple(form, self._cost(index), weight)

    def _add_worst_cost(self, form: Form, weight: Cost) -> None:
        _add_multiple(form, self._worst_cost, weight)


def _add_multiple(form: Form, other: Form, weight: Cost) -> None:
    form.constant += weight * other.constant
    form.parts += [part._replace(weight=weight * part.weight) for part in other.parts if weight and part.most]

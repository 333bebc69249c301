"""Compiles the user's expressions over the numbers of encodings/pairs/units.lp."""

from collections.abc import Callable
from functools import cached_property
from itertools import combinations

from hdgmodel.model import expression as nodes
from hdgmodel.model.preference import Cost
from hdgmodel.model.question import Question
from hdgmodel.model.sizes import largest_size
from hdgmodel.model.tree import Node
from hdgmodel.model.values import Values, values_of

from ..builder import Literal
from ..expressions import Compiler, Form, Part, Place
from .circuit import Units
from .grounding import GroundSize


def _is_with(agent: int, member: int) -> Units:
    return Units(f"with({agent},{member})", 1)


def _add(total: Form, factor: Cost, addend: Form) -> None:
    """Adds a multiple of one sum to another."""
    total.constant += factor * addend.constant
    total.parts += [Part(factor * weight, number, most) for weight, number, most in addend.parts]


def pair_places(question: Question) -> list[Place]:
    """Returns a place for each agent's coalition, which counts as used if the agent leads it."""
    game = question.game
    places = []
    for agent in range(game.size):
        seats = {member: _is_with(agent, member) for member in range(game.size)}
        heads = {group.color: seats[member] for member, group in enumerate(game.classes)}
        places.append(Place(Units(f"leads({agent})", 1), 1, seats, heads, Units(f"size({agent})", game.size)))
    return places


class CostsBySums(Compiler):
    """States a cost as a sum of values, where the other programs list its cases."""

    @cached_property
    def rows(self) -> list[Values]:
        return values_of(self.game)

    @property
    def agents(self) -> range:
        return range(self.game.size)

    @property
    def sizes(self) -> range:
        return range(self.game.limits.min_size, largest_size(self.game) + 1)

    def _cost(self, agent: int) -> Form:
        """Returns the agent's cost, which is minus its utility. Each number in it is 0 or 1."""
        row = self.rows[agent]
        cost = Form(-row.constant)
        for member, worth in enumerate(row.dense):
            weight = -row.unit * worth
            if weight and row.is_fractional:
                for size in self.sizes:
                    cost.parts.append(Part(weight / size, Units(f"one_of({agent},{member},{size})", 1), 1))
            elif weight:
                cost.parts.append(Part(weight, _is_with(agent, member), 1))
        return cost

    def _add_costs(self, form: Form, index: int, weight: Cost) -> None:
        _add(form, weight, self._cost(index))

    def _add_worst_cost(self, form: Form, weight: Cost) -> None:
        _add(form, weight, self._worst_cost)

    @cached_property
    def _worst_cost(self) -> Form:
        """Returns the cost of the first agent whom nobody exceeds."""
        circuit = self.circuit
        costs = [self._cost(agent) for agent in self.agents]
        GroundSize().add(len(costs) * sum(len(cost.parts) for cost in costs))

        # Compare each two agents. A tie goes to the earlier one.
        wins: list[list[Literal]] = [[] for _ in costs]
        for earlier, later in combinations(self.agents, 2):
            difference = Form()
            _add(difference, 1, costs[earlier])
            _add(difference, -1, costs[later])
            pays_no_less = self._by_sum(difference)(False)
            wins[earlier].append(pays_no_less)
            wins[later].append(-pays_no_less)

        # Only the cost of the agent who wins all its comparisons counts.
        worst = Form()
        for cost, its_wins in zip(costs, wins):
            is_worst = circuit.all_of(its_wins)
            worst.parts.append(Part(cost.constant, circuit.as_number(is_worst), 1))
            for weight, number, _ in cost.parts:
                counts = circuit.all_of((is_worst, circuit.at_least(number, 1)))
                worst.parts.append(Part(weight, circuit.as_number(counts), 1))
        return worst

    def _by_ladders(self, difference: nodes.Linear) -> Callable[[bool], Literal]:
        """Compares costs by sums, as they have no ladders here. A comparison with a constant has a smaller sum."""
        if len(difference.terms) > 1:
            return self._by_sum(self.form(difference))
        ((term, weight),) = difference.terms
        agents = [self.game.class_of[term.agent]] if isinstance(term, nodes.CostOf) else self.agents
        comparisons = [self._by_sum(self._with_the_sign_of(agent, weight, difference.constant)) for agent in agents]

        # The worst cost is high enough if one cost is, and low enough if all are.
        combine = self.circuit.any_of if weight > 0 else self.circuit.all_of
        return lambda strict: combine([exceeds(strict) for exceeds in comparisons])

    def _with_the_sign_of(self, agent: int, weight: Cost, constant: Cost) -> Form:
        """Returns a sum with the sign of `weight` times the agent's cost plus `constant`, and no size to divide by."""
        row = self.rows[agent]
        offset = constant - weight * row.constant
        # A mean is multiplied by the size, so each member brings the offset once.
        each = offset if row.is_fractional else 0
        weights = [each - weight * row.unit * worth for worth in row.dense]
        parts = [Part(amount, _is_with(agent, member), 1) for member, amount in enumerate(weights)]
        return Form(offset - each, parts)

    def _cost_range(self, agent: int) -> tuple[Cost, Cost]:
        """Returns bounds on the agent's cost. The most utility is the least cost."""
        row = self.rows[agent]
        if row.is_fractional:
            least, most = min(row.dense), max(row.dense)
        else:
            least = sum(worth for worth in row.dense if worth < 0)
            most = sum(worth for worth in row.dense if worth > 0)
        return -row.constant - row.unit * most, -row.constant - row.unit * least

    def _extremes(self, term: Node) -> tuple[Cost, Cost]:
        if isinstance(term, nodes.CostOf):
            return self._cost_range(self.game.class_of[term.agent])
        if isinstance(term, nodes.TotalCost | nodes.WorstCost):
            least, most = zip(*map(self._cost_range, self.agents))
            return (sum(least), sum(most)) if isinstance(term, nodes.TotalCost) else (max(least), max(most))
        return super()._extremes(term)

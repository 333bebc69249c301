"""Compiles the user's constraints and objective into a circuit, for any formulation and every engine.

A formulation supplies only its places and its exact charges. Every literal here holds exactly when its term does,
so it may be required, forbidden, counted or maximized.
"""

from collections import defaultdict
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from itertools import pairwise
from math import ceil, floor, gcd, lcm
from typing import Any, NamedTuple

from hdgmodel.errors import InputError, NotApplicable
from hdgmodel.model import expression as nodes
from hdgmodel.model.evaluation import meets
from hdgmodel.model.preference import Cost
from hdgmodel.model.question import Question
from hdgmodel.model.tree import And, Node, Not, Or

from .builder import BY_ANYONE, FALSE, ONCE, TRUE, Charge, Circuit, Literal
from .linear import Number, Sum

Charges = list[tuple[Charge, Number]]
MOST_VALUES = 100_000


@dataclass(eq=False)
class Place:
    """A place holds coalitions with the same head counts. If two paired agents may sit in it, it holds one at most.

    Attributes:
        copies: The number of its coalitions.
        most: An upper bound on `copies`.
        seats: For the class of each named agent who may sit here, a number that is 1 if it does.
        heads: The heads by color: whole numbers if they are fixed, and otherwise the circuit's numbers.
        size: The circuit's number of agents, or None if the heads are fixed.
    """

    copies: Number
    most: int
    seats: Mapping[int, Number]
    heads: Mapping[str, Any]
    size: Number | None = None

    @property
    def is_lone(self) -> bool:
        """Tells whether everyone here is alone."""
        return self.size is None and sum(self.heads.values()) == 1


class Part(NamedTuple):
    """A part of a sum is a weight times a number, which is at most `most`."""

    weight: Cost
    number: Number
    most: int


@dataclass
class Form:
    """A form is a constant plus its parts."""

    constant: Cost = 0
    parts: list[Part] = field(default_factory=list)


class WholeNumber(NamedTuple):
    """Holds a form with whole weights, and bounds on its value in any outcome."""

    form: Form
    least: int
    most: int

    def require_few_values(self) -> None:
        """Refuses a number that an engine which counts in unary cannot spell out."""
        if max(self.most, 0) - min(self.least, 0) > MOST_VALUES:
            raise NotApplicable(f"it may take over {MOST_VALUES:,} values, and this engine lists each; compare it")


# The values of a term in rising order, each with the literal for "at least this".
Ladder = list[tuple[Cost, Literal]]


def _as_linear(node: Node) -> nodes.Linear:
    return node if isinstance(node, nodes.Linear) else nodes.Linear(((node, 1),))


class Compiler:
    """Turns the nodes of a question's expressions into literals and sums.

    The circuit holds the formulation already, and the question's game has a class for each named agent.
    `list_places` returns the formulation's places, of which every coalition is in exactly one. `list_charges` returns
    its charges, each with exactly the number of agents who pay it.
    """

    def __init__(
        self,
        circuit: Circuit,
        question: Question,
        list_places: Callable[[], list[Place]],
        list_charges: Callable[[], Charges],
    ) -> None:
        self.circuit = circuit
        self.question = question
        self.game = question.game
        self._list_places = list_places
        self._list_charges = list_charges
        self._literals: dict[tuple[Node, Place | None], Literal] = {}
        self._ladders: dict[Node, Ladder] = {}

    @cached_property
    def places(self) -> list[Place]:
        return self._list_places()

    @cached_property
    def charges_of(self) -> dict[int, Charges]:
        by_class = defaultdict(list)
        for charge, number in self._list_charges():
            by_class[charge.index_of_class].append((charge, number))
        return by_class

    def require_constraints(self) -> None:
        """Adds the game's constraints to the circuit."""
        for conjunct in nodes.conjuncts(self.game.constraints):
            self.circuit.clause(self.truth(conjunct))

    def truth(self, node: Node, place: Place | None = None) -> Literal:
        """Returns the literal of a truth value of the outcome, or of a condition in a place."""
        if place is not None and place.size is None:
            return TRUE if meets(place.heads, node) else FALSE
        if (node, place) not in self._literals:
            self._literals[node, place] = self._new_truth(node, place)
        return self._literals[node, place]

    def _new_truth(self, node: Node, place: Place | None) -> Literal:
        all_of = self.circuit.all_of
        match node:
            case Not(part):
                return -self.truth(part, place)
            case And(parts):
                return all_of([self.truth(part, place) for part in parts])
            case Or(parts):
                return -all_of([-self.truth(part, place) for part in parts])
            case nodes.Compare(difference, relation):
                return self._compare(difference, relation, place)
            case nodes.Together(agents):
                # Each agent is followed by the next, and the last by the first.
                ring = pairwise((*agents, agents[0]))
                return all_of([self._follows(first, second) for first, second in ring])
            case nodes.Apart(agents):
                return all_of([-self._has_two(shared, agents) for shared in self.places if not shared.is_lone])
            case nodes.Sits(agent, condition):
                seats = ((self._sits(agent, seat), seat) for seat in self.places)
                return all_of([-self._fails(sits, condition, seat) for sits, seat in seats])
            case nodes.Every(condition):
                return all_of([-self._fails(self._is_used(used), condition, used) for used in self.places])
        raise AssertionError(f"{node} is no truth value")

    def _is_used(self, place: Place) -> Literal:
        return self.circuit.at_least(place.copies, 1)

    def _sits(self, agent: str, place: Place) -> Literal:
        number = place.seats.get(self.game.class_of[agent])
        return FALSE if number is None else self.circuit.at_least(number, 1)

    def _fails(self, applies: Literal, condition: Node, place: Place) -> Literal:
        """Returns whether the place breaks the condition while `applies` holds."""
        return FALSE if applies == FALSE else self.circuit.all_of((applies, -self.truth(condition, place)))

    def _follows(self, first: str, second: str) -> Literal:
        """Returns whether the second agent is wherever the first is. As implications, this propagates well."""
        if first == second:
            return TRUE
        implications = []
        for place in self.places:
            has_first = self._sits(first, place)
            # A place of lone agents may seat both, but never in one coalition.
            lacks_second = TRUE if place.is_lone else -self._sits(second, place)
            implications.append(-self.circuit.all_of((has_first, lacks_second)))
        return self.circuit.all_of(implications)

    def _has_two(self, place: Place, agents: tuple[str, ...]) -> Literal:
        """Returns whether at least two of these agents sit in the place."""
        present = [literal for agent in agents if (literal := self._sits(agent, place)) != FALSE]
        if len(present) <= 2:
            return self.circuit.all_of(present) if len(present) == 2 else FALSE
        return self.circuit.holds(self.circuit.count(present) >= 2)

    def _compare(self, difference: nodes.Linear, relation: str, place: Place | None) -> Literal:
        is_ordinal = all(isinstance(term, nodes.CostOf | nodes.WorstCost) for term, _ in difference.terms)
        if is_ordinal and 0 < len(difference.terms) <= 2:
            exceeds = self._by_ladders(difference)
        else:
            exceeds = self._by_sum(self.form(difference, place))

        # Every relation follows from "at least 0", which is exceeds(False), and "above 0", which is exceeds(True).
        if relation in ("==", "!="):
            literal = self.circuit.all_of((exceeds(False), -exceeds(True)))
        else:
            literal = exceeds(relation in (">", "<="))
        return -literal if relation in ("<", "<=", "!=") else literal

    def _by_sum(self, form: Form) -> Callable[[bool], Literal]:
        """Returns a function that gives the literal for "above 0" if it is told to be strict, else for "at least 0"."""
        # Make the weights whole, and as small as they can be.
        scale = lcm(*(part.weight.denominator for part in form.parts))
        divisor = gcd(*(int(part.weight * scale) for part in form.parts)) or 1
        whole = Sum([(int(part.weight * scale) // divisor, part.number) for part in form.parts])
        needed = -form.constant * scale

        def exceeds(strict: bool) -> Literal:
            # The least whole number above needed / divisor, or the least that is not below it.
            least = needed // divisor + 1 if strict else -(-needed // divisor)
            return self.circuit.holds(whole >= least)

        return exceeds

    def _by_ladders(self, difference: nodes.Linear) -> Callable[[bool], Literal]:
        """Does what `_by_sum` does for one or two costs. It needs no common denominator, which can be huge."""
        ladders = [self._weighted_ladder(term, weight) for term, weight in difference.terms]
        first = ladders[0]
        second: Ladder = ladders[1] if len(ladders) > 1 else [(0, TRUE)]

        def exceeds(strict: bool) -> Literal:
            cases = []
            enough = len(second)  # The lowest rung of the second term that is known to suffice.
            for value, reached in first:
                # As the first term rises, the second needs to be ever less.
                while enough and (total := difference.constant + value + second[enough - 1][0]) >= 0:
                    if strict and total == 0:
                        break
                    enough -= 1
                if enough < len(second):
                    cases.append(self.circuit.all_of((reached, second[enough][1])))
            return self.circuit.any_of(cases)

        return exceeds

    def _weighted_ladder(self, term: Node, weight: Cost) -> Ladder:
        """Returns the ladder of a multiple of the term."""
        ladder = self._ladder(term)
        if weight > 0:
            return [(weight * value, reached) for value, reached in ladder]

        # A negative weight turns the ladder over: a rung is reached if the term does not reach the next one.
        above = [reached for _, reached in ladder[1:]] + [FALSE]
        falling = [(weight * value, -exceeded) for (value, _), exceeded in zip(ladder, above)]
        return falling[::-1]

    def _ladder(self, term: nodes.CostOf | nodes.WorstCost) -> Ladder:
        """Returns the ladder of one agent's cost, or of the worst cost."""
        if term in self._ladders:
            return self._ladders[term]
        classes = [self.game.class_of[term.agent]] if isinstance(term, nodes.CostOf) else list(self.charges_of)

        # For each cost, the literals that say that someone pays it.
        paid = defaultdict(list)
        for index in classes:
            for charge, number in self.charges_of[index]:
                paid[charge.cost].append(self.circuit.at_least(number, 1))

        # From the top down, a rung is reached if its cost is paid or the rung above is reached.
        lowest, *higher = sorted(paid) or [0]
        falling = []
        reached = FALSE
        for cost in reversed(higher):
            reached = self.circuit.any_of([reached, *paid[cost]])
            falling.append((cost, reached))
        self._ladders[term] = [(lowest, TRUE), *reversed(falling)]
        return self._ladders[term]

    def form(self, node: Node, place: Place | None = None) -> Form:
        """Returns a number, or a truth value as 1 or 0, as a sum with exact weights."""
        linear = _as_linear(node)
        form = Form(linear.constant)
        as_number = self.circuit.as_number
        # Costs are gathered first, so that the charges of each class are added once.
        class_weights: defaultdict[int, Cost] = defaultdict(int)
        for term, weight in linear.terms:
            match term:
                case nodes.Size() if place:
                    form.parts.append(Part(weight, place.size, self.game.size))
                case nodes.HeadsOf(color) if place:
                    if color in place.heads:
                        form.parts.append(Part(weight, place.heads[color], self.game.size))
                case nodes.Coalitions(condition):
                    form.parts += [Part(weight, *counted) for counted in self._counted(condition)]
                case nodes.CostOf(agent):
                    class_weights[self.game.class_of[agent]] += weight
                case nodes.TotalCost():
                    for index in range(len(self.game.classes)):
                        class_weights[index] += weight
                case nodes.WorstCost():
                    self._add_worst_cost(form, weight)
                case _:
                    form.parts.append(Part(weight, as_number(self.truth(term, place)), 1))
        for index, weight in class_weights.items():
            self._add_costs(form, index, weight)
        return form

    def _counted(self, condition: Node) -> list[tuple[Number, int]]:
        """Returns numbers that add up to the count of coalitions that meet the condition, each with its bound."""
        counted = []
        for place in self.places:
            if (holds := self.truth(condition, place)) == TRUE:
                counted.append((place.copies, place.most))
            elif holds != FALSE:
                counts = self.circuit.all_of((holds, self._is_used(place)))
                counted.append((self.circuit.as_number(counts), 1))
        return counted

    def _add_worst_cost(self, form: Form, weight: Cost) -> None:
        """Adds the lowest rung of the worst cost, and the step up to each other rung that is reached."""
        ladder = self._ladder(nodes.WorstCost())
        form.constant += weight * ladder[0][0]
        for (low, _), (high, reached) in pairwise(ladder):
            form.parts.append(Part(weight * (high - low), self.circuit.as_number(reached), 1))

    def _add_costs(self, form: Form, index: int, weight: Cost) -> None:
        """Adds a multiple of what a class pays."""
        amounts = [Part(weight * charge.cost, number, charge.most) for charge, number in self.charges_of[index]]

        # Each agent pays exactly one charge, so the least can go into the constant. No weight is then negative.
        least = min((part.weight for part in amounts), default=0)
        form.constant += least * self.game.classes[index].agents
        form.parts += [part._replace(weight=part.weight - least) for part in amounts if part.weight != least]

    def without_negative_weights(self, form: Form) -> Form:
        """Returns the same sum, in which -w * x has become w * (most - x) - w * most."""
        positive = Form(form.constant, [part for part in form.parts if part.weight > 0])
        for weight, number, most in (part for part in form.parts if part.weight < 0):
            positive.constant += weight * most
            positive.parts += [Part(-weight, *missing) for missing in self.circuit.shortfall(number, most)]
        return positive

    def _extremes(self, term: Node) -> tuple[Cost, Cost]:
        """Returns bounds on a term's value, which are much tighter than those of the parts of its sum."""
        if isinstance(term, nodes.CostOf | nodes.WorstCost):
            return self._ladder(term)[0][0], self._ladder(term)[-1][0]
        if isinstance(term, nodes.TotalCost):
            least: Cost = 0
            most: Cost = 0
            for index, charges in self.charges_of.items():
                costs = [charge.cost * self.game.classes[index].agents for charge, _ in charges]
                least += min(costs, default=0)
                most += max(costs, default=0)
            return least, most
        return 0, self.game.limits.max_coalitions if isinstance(term, nodes.Coalitions) else 1

    def whole_number(self, linear: nodes.Linear) -> WholeNumber:
        """Returns a number as a sum with whole weights. Raises `InputError` if it may be a fraction."""
        form = self.form(linear)
        scale = lcm(form.constant.denominator, *(part.weight.denominator for part in form.parts))
        if scale > 1:
            multiple = f", or multiply it by {scale:,}" if scale < 10**9 else ""
            raise InputError(f"its value may be a fraction, and an engine has only whole numbers; compare it{multiple}")

        least = most = linear.constant
        for term, weight in linear.terms:
            ends = [weight * end for end in self._extremes(term)]
            least += min(ends)
            most += max(ends)
        return WholeNumber(form, ceil(least), floor(most))

    def charges_of_the_objective(self) -> Charges:
        """Returns charges whose total is the user's objective, negated if it is to be made largest."""
        objective = self.question.objective
        assert objective and objective.expression is not None
        linear = _as_linear(objective.expression.tree)
        terms = tuple((term, objective.sign * weight) for term, weight in linear.terms)
        signed = nodes.Linear(terms, objective.sign * linear.constant)
        form = self.without_negative_weights(self.form(signed))
        charges = [(Charge(BY_ANYONE, weight, most), number) for weight, number, most in form.parts]
        return [(Charge(ONCE, form.constant, 1), self.circuit.as_number(TRUE)), *charges]


def add_expressions(compiler: Compiler, charges: Callable[[], Charges]) -> Callable[[], Charges]:
    """Requires the constraints. Returns what lists the objective's charges: `charges`, unless it is the user's own."""
    compiler.require_constraints()
    objective = compiler.question.objective
    return charges if objective is None or objective.expression is None else compiler.charges_of_the_objective

"""Writes constraints straight into CP-SAT's proto, which is several times faster than its expression classes."""

from collections.abc import Iterable, Sequence
from typing import Any

from ortools.sat.python import cp_model

from hdgmodel.errors import NotApplicable
from hdgmodel.machine.allowance import checkpoint
from hdgmodel.machine.memory import require_memory

from ..builder import FALSE, TRUE, Builder, Digit, Literal, Name, name_text
from ..linear import Comparison, Sum, Terms

LARGEST = 2**61
"""No sum may reach this size, so it also stands for "no bound" in a linear constraint."""
BYTES_PER_CONSTRAINT = 700
OVERFLOW = "a sum in this game could overflow CP-SAT's 64 bits"


def reference(literal: Literal) -> int:
    """Returns a literal as the proto writes it: variables count from 0, and the negation of v is -v - 1."""
    return literal - 1 if literal > 0 else literal


class CpSatBuilder(Builder):
    """Builds a CP-SAT model from the clauses, numbers and sums of a formulation.

    Variables count from 1, and variable 1 is `TRUE`. A number is given by its variable, as a literal is; a negated
    Boolean stands for one minus it.

    Attributes:
        model: The `CpModel` that is being built.
        variables: The proto's variables. Our variable v is `variables[v - 1]`.
        constraints: The proto's constraints, in the order in which they were added.
        most: `most[v]` is the largest absolute value of variable v. Position 0 is unused.
        names: The name of each variable that has one. Only `put_names` writes them into the proto.
    """

    reasons_on_sums = True

    def __init__(self, defines_helpers: bool = False) -> None:
        super().__init__()
        self.defines_helpers = defines_helpers
        self.model = cp_model.CpModel()
        self.variables = self.model.proto.variables
        self.constraints = self.model.proto.constraints
        self.most = [0]
        self.names: dict[int, Name] = {}
        self._thresholds: dict[tuple[Any, int], Literal] = {}
        self._sums: dict[tuple[tuple[int, int], ...], int] = {}
        self.add_clause([self.boolean()])

    def reserve(self, constraints: int, sums: Iterable[tuple[int, int]], remedy: str = "") -> None:
        require_memory(BYTES_PER_CONSTRAINT * constraints, "the CP-SAT model", remedy)

    def _variable(self, least: int, most: int, name: Name | None = None) -> int:
        """Adds an integer variable that ranges from `least` to `most`, and returns it."""
        checkpoint()
        if max(most, -least) >= LARGEST:
            raise NotApplicable(OVERFLOW)
        self.variables.add().domain.extend((least, most))
        self.most.append(most)
        if name:
            self.names[len(self.most) - 1] = name
        return len(self.most) - 1

    def boolean(self, name: Name | None = None) -> Literal:
        return self._variable(0, 1, name)

    def add_clause(self, literals: list[Literal]) -> None:
        self.constraints.add().bool_or.literals.extend([lit - 1 if lit > 0 else lit for lit in literals])

    def exclude(self, literal: Literal, others: Sequence[Literal]) -> None:
        """Takes one constraint, however many the others are."""
        if others:
            constraint = self.constraints.add()
            constraint.enforcement_literal.append(reference(literal))
            constraint.bool_and.literals.extend([reference(-other) for other in others])

    def number(self, most: int, name: Name | None = None) -> int:
        """Adds an integer variable from 0 to `most`. If `most` is 0, it returns the constant `FALSE` instead."""
        return self._variable(0, most, name) if most else FALSE

    def as_number(self, literal: Literal) -> int:
        """Returns the literal itself, since CP-SAT takes a Boolean as 0 or 1."""
        return literal

    def flatten(self, terms: Terms) -> tuple[dict[int, int], int]:
        """Rewrites a sum without negations, constants or repeated variables among its terms.

        Returns:
            The weight of each variable, never 0, and the constant that is left over.

        Raises:
            NotApplicable: The sum could overflow.
        """
        weights: dict[int, int] = {}
        constant = 0
        for weight, number in terms:
            if number == TRUE or number < FALSE:
                constant += weight
            if abs(number) > 1:
                weights[abs(number)] = weights.get(abs(number), 0) + (weight if number > 0 else -weight)
        if abs(constant) + sum(abs(weight) * self.most[variable] for variable, weight in weights.items()) >= LARGEST:
            raise NotApplicable(OVERFLOW)
        return {variable: weight for variable, weight in weights.items() if weight}, constant

    def _linear(self, least: int, terms: Terms, most: int, only_if: Sequence[Literal] = ()) -> None:
        """Requires the sum to lie between `least` and `most` whenever all of `only_if` hold."""
        if FALSE in only_if:
            return
        weights, constant = self.flatten(terms)
        constraint = self.constraints.add()
        linear = constraint.linear
        linear.vars.extend([variable - 1 for variable in weights])
        linear.coeffs.extend(list(weights.values()))
        linear.domain.extend((least - constant, most - constant))
        if only_if:
            constraint.enforcement_literal.extend([reference(literal) for literal in only_if if literal != TRUE])

    def _threshold(self, variable: int, value: int) -> Literal:
        """Returns a literal that holds exactly when the variable is at least the value. Each is made only once."""
        if (variable, value) not in self._thresholds:
            literal = self._thresholds[variable, value] = self.boolean()
            self._linear(value, [(1, variable)], LARGEST, [literal])
            self._linear(-LARGEST, [(1, variable)], value - 1, [-literal])
        return self._thresholds[variable, value]

    def at_least(self, number: int, value: int) -> Literal:
        most = self.most[abs(number)]
        if value <= 0 or value > most:
            return TRUE if value <= 0 else FALSE
        return number if most == 1 else self._threshold(number, value)

    def number_for(self, count: Sum, most: int) -> int:
        terms = count.terms
        reachable = sum(weight * self.most[abs(number)] for weight, number in terms)
        if len(terms) == 1 and terms[0][0] == 1 and reachable <= most:
            return int(terms[0][1])
        total = self.number(min(most, reachable))
        self._linear(0, [*terms, (-1, total)], 0)
        return total

    def require_weighted(self, comparison: Comparison, only_if: Sequence[Literal] = ()) -> None:
        left, right, slack = comparison
        excess = left - right
        self._linear(-LARGEST if slack is None else -slack, [*excess.terms, (excess.constant, TRUE)], 0, only_if)

    def maximum(self, sums: Iterable[Sum], most: int) -> list[Digit]:
        """Takes one constraint, since CP-SAT has a maximum of its own."""
        number = self._variable(0, most)
        largest = self.constraints.add().lin_max
        largest.target.vars.append(number - 1)
        largest.target.coeffs.append(1)
        for candidate in sums:
            weights, constant = self.flatten([*candidate.terms, (candidate.constant, TRUE)])
            expression = largest.exprs.add()
            expression.vars.extend([variable - 1 for variable in weights])
            expression.coeffs.extend(list(weights.values()))
            expression.offset = constant
        return [Digit(1, number, most)]

    def reaches(self, terms: Terms, value: int) -> Literal:
        """Returns a literal for "the sum is at least the value": a gate if one will do, else a bound on a variable."""
        weights, constant = self.flatten(terms)
        least = sum(weight * self.most[variable] for variable, weight in weights.items() if weight < 0)
        most = sum(weight * self.most[variable] for variable, weight in weights.items() if weight > 0)
        value -= constant
        if not least < value <= most:
            return TRUE if value <= least else FALSE
        if all(weight > 0 and self.most[variable] == 1 for variable, weight in weights.items()):
            if value <= min(weights.values()):
                return self.any_of(weights)
            if value > most - min(weights.values()):
                return self.all_of(weights)
        if list(weights.values()) == [1]:
            return self.at_least(next(iter(weights)), value)

        # Many thresholds share one sum: each joining color only shifts it.
        key = tuple(weights.items())
        if key not in self._sums:
            self._sums[key] = self._variable(least, most)
            self.most[-1] = max(most, -least)
            self._linear(0, [*((weight, variable) for variable, weight in key), (-1, self._sums[key])], 0)
        return self._threshold(self._sums[key], value)

    def shortfall(self, number: int, most: int) -> list[tuple[int, int]]:
        """Uses one whole number, since `most` can be a billion."""
        if most <= 1:
            return super().shortfall(number, most)
        missing = self.number(most)
        self.require(Sum.of(number, missing) == most)
        return [(missing, most)]

    def set_objective(self, terms: Terms) -> None:
        """Makes this sum the one to minimize, in place of any earlier one."""
        weights, constant = self.flatten(terms)
        self.model.clear_objective()
        objective = self.model.proto.objective
        objective.vars.extend([variable - 1 for variable in weights])
        objective.coeffs.extend(list(weights.values()))
        objective.offset = constant

    def put_names(self) -> None:
        """Writes the variables' names into the proto, for a model that is exported."""
        for variable, name in self.names.items():
            self.variables[variable - 1].name = name_text(name)

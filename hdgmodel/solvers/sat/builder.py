"""Turns numbers and sums into clauses. PySAT's totalizer implies in one direction only, so sums are written here."""

from bisect import bisect_left
from collections.abc import Iterable
from itertools import pairwise
from math import gcd
from typing import NamedTuple

from pysat.formula import IDPool
from pysat.pb import EncType, PBEnc

from hdgmodel.errors import NotApplicable
from hdgmodel.machine.memory import require_memory

from ..encoding.builder import FALSE, TRUE, Builder, Literal, Name, Terms, name_text

BYTES_PER_CLAUSE = 300
LARGEST_UNARY_SUM = 400
"""`reaches` uses binary adders for a sum of three or more terms that can exceed this."""
LARGEST_WEIGHT = 2**60


class Unary(NamedTuple):
    """Represents a whole number by one literal for each value that it can take.

    Attributes:
        values: The possible values in rising order. The first is 0, and there may be gaps.
        literals: `literals[i]` holds exactly when the number is at least `values[i]`. The first is `TRUE`.
    """

    values: tuple[int, ...]
    literals: tuple[Literal, ...]


ZERO = Unary((0,), (TRUE,))


def _steps(number: Unary) -> list[tuple[int, list[Literal], list[Literal]]]:
    """Returns each value with the literals for "less than this" and "more than this". A list is empty for `FALSE`."""
    above_zero = number.literals[1:]
    is_less = [[], *([-literal] for literal in above_zero)]
    is_more = [*([literal] for literal in above_zero), []]
    return list(zip(number.values, is_less, is_more))


class CnfBuilder(Builder):
    """Builds a formula in conjunctive normal form, in which every number is a `Unary`.

    Attributes:
        pool: The source of new variables. They count from 1, and variable 1 is `TRUE`.
        clauses: The clauses so far, each a list of literals as in DIMACS.
        names: Pairs of a name and its number, in the order in which they were made.
    """

    def __init__(self) -> None:
        super().__init__()
        self.pool = IDPool()
        self.clauses: list[list[Literal]] = []
        self.names: list[tuple[Name, Unary]] = []
        self._sums: dict[tuple[tuple[int, Unary], ...], Unary] = {}
        self._thresholds: dict[tuple[tuple[tuple[int, Unary], ...], int], Literal] = {}
        self.add_clause([self.boolean()])

    def reserve(self, constraints: int, sums: Iterable[tuple[int, int]], remedy: str = "") -> None:
        clauses = 2 * constraints + sum(parts * min(parts, cap) for parts, cap in sums)
        require_memory(BYTES_PER_CLAUSE * clauses, "the formula, which counts in unary,", remedy)

    def boolean(self, name: Name | None = None) -> Literal:
        literal: Literal = self.pool.id()
        if name:
            self.names.append((name, self.as_number(literal)))
        return literal

    def add_clause(self, literals: list[Literal]) -> None:
        self.clauses.append(literals)

    def _ladder(self, values: Iterable[int]) -> Unary:
        """Makes a number with these values, which rise from 0. Each of its literals implies the one below."""
        values = tuple(values)
        number = Unary(values, (TRUE, *(self.pool.id() for _ in values[1:])))
        self.clauses += [[-higher, lower] for lower, higher in pairwise(number.literals[1:])]
        return number

    def number(self, most: int, name: Name | None = None) -> Unary:
        number = self._ladder(range(most + 1))
        if name:
            self.names.append((name, number))
        return number

    def as_number(self, literal: Literal) -> Unary:
        return ZERO if literal == FALSE else Unary((0, 1), (TRUE, literal))

    def at_least(self, number: Unary, value: int) -> Literal:
        """Looks up the literal for "the number is at least the value". It adds nothing to the formula."""
        position = bisect_left(number.values, value)
        return number.literals[position] if position < len(number.values) else FALSE

    def _add(self, first: Unary, second: Unary, most: int) -> Unary:
        """Returns the sum of two numbers, tied to them in both directions, and forbids sums above `most`."""
        total = self._ladder(sorted({a + b for a in first.values for b in second.values if a + b <= most}))
        reached = dict(zip(total.values, total.literals))
        exceeded = dict(zip(total.values, (*total.literals[1:], FALSE)))

        # Most clauses of a formula come from this loop, so the constants are left out beforehand.
        steps_of_second = _steps(second)
        add = self.clauses.append
        for a, a_is_less, a_is_more in _steps(first):
            for b, b_is_less, b_is_more in steps_of_second:
                if a + b > most:
                    add(a_is_less + b_is_less or [FALSE])
                    break
                if a + b:
                    add([*a_is_less, *b_is_less, reached[a + b]])
                if exceeded[a + b] != FALSE:
                    add([*a_is_more, *b_is_more, -exceeded[a + b]])
        return total

    def total(self, terms: Terms, most: int) -> Unary:
        """Adds the terms in a balanced tree, as a totalizer does, and forbids sums above `most`.

        The weights must be positive.
        """
        parts = [Unary(tuple(weight * value for value in number.values), number.literals) for weight, number in terms]
        parts = [part for part in parts if len(part.values) > 1] or [ZERO]
        if len(parts) == 1:
            self.clause(-self.at_least(parts[0], most + 1))
        while len(parts) > 1:
            parts = [self._add(a, b, most) for a, b in zip(parts[::2], parts[1::2])] + parts[len(parts) // 2 * 2 :]
        return parts[0]

    def require_between(self, least: int, terms: Terms, most: int) -> None:
        self.clause(self.at_least(self.total(terms, most), least))

    def require_not_less(self, larger: Terms, smaller: Terms, most: int, equal: bool = False) -> None:
        high = self.total(larger, most)
        low = self.total(smaller, most)
        implications = [(low, high)]
        if equal:
            implications.append((high, low))
        for source, target in implications:
            for value, literal in zip(source.values, source.literals):
                self.clause(-literal, self.at_least(target, value))

    def reaches(self, terms: Terms, value: int) -> Literal:
        """Returns a literal for "the sum is at least the value", where weights may have any sign.

        Up to two terms are compared directly. More are added in unary if their sum is small, and else in binary.
        """
        positive = []
        for weight, number in terms:
            if weight < 0:  # Count down from the top instead.
                top = number.values[-1]
                value -= weight * top
                flipped = (TRUE, *(-literal for literal in number.literals[:0:-1]))
                number = Unary(tuple(top - v for v in reversed(number.values)), flipped)
            if weight and len(number.values) > 1:
                positive.append((abs(weight), number))
        divisor = gcd(*(weight for weight, _ in positive)) or 1
        key = tuple((weight // divisor, number) for weight, number in positive)
        value = -(-value // divisor)
        most = sum(weight * number.values[-1] for weight, number in key)
        if not 0 < value <= most:
            return TRUE if value <= 0 else FALSE
        if len(key) <= 2:
            return self._pair_reaches(key, value)
        if most <= LARGEST_UNARY_SUM:
            if key not in self._sums:
                self._sums[key] = self.total(key, most)
            return self.at_least(self._sums[key], value)
        if (key, value) not in self._thresholds:
            self._thresholds[key, value] = self._binary_sum_reaches(key, value, most)
        return self._thresholds[key, value]

    def _pair_reaches(self, terms: Terms, value: int) -> Literal:
        """Does `reaches` for one or two terms with positive weights, with a case for each value of the first."""
        (weight, first), (other_weight, second) = (*terms, (1, ZERO))[:2]
        return self.any_of(
            self.all_of((literal, self.at_least(second, -((weight * reached - value) // other_weight))))
            for reached, literal in zip(first.values, first.literals)
        )

    def _binary_sum_reaches(self, terms: Terms, value: int, most: int) -> Literal:
        """Does `reaches` with PySAT's adders. The weights are positive, and `most` is the largest possible sum."""
        if most > LARGEST_WEIGHT:
            raise NotApplicable("a condition's sum could overflow 64 bits")
        steps: dict[Literal, int] = {}
        for weight, number in terms:
            for (low, high), literal in zip(pairwise(number.values), number.literals[1:]):
                # A fresh copy, since the encoder expects each variable once.
                copy = self.boolean()
                self.clauses += [[-copy, literal], [copy, -literal]]
                steps[copy] = weight * (high - low)
        holds = self.boolean()
        for encode, bound, guard in ((PBEnc.geq, value, -holds), (PBEnc.leq, value - 1, holds)):
            formula = encode(list(steps), list(steps.values()), bound, vpool=self.pool, encoding=EncType.adder)
            self.clauses += [[guard, *clause] for clause in formula.clauses]
        return holds

    def variable_map(self) -> list[str]:
        """Returns a line such as "var 7: copies(3) >= 2" for each literal of a named number."""
        return [
            f"var {literal}: {name_text(name)} >= {value}"
            for name, number in self.names
            for value, literal in zip(number.values[1:], number.literals[1:])
        ]

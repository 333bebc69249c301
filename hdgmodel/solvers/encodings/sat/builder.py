"""Turns numbers and sums into clauses. PySAT's totalizer implies in one direction only, so sums are written here."""

from bisect import bisect_left
from collections.abc import Iterable, Sequence
from itertools import pairwise
from math import gcd
from typing import Annotated, NamedTuple

from pysat.formula import IDPool

from hdgmodel.errors import NotApplicable
from hdgmodel.lowering import Lowered
from hdgmodel.machine.allowance import checkpoint
from hdgmodel.machine.memory import require_memory

from ..builder import FALSE, TRUE, Builder, Digit, Literal, Name, name_text
from ..linear import Comparison, Sum, Terms
from .binary import Bits, binary_sum, bits_reach

BYTES_PER_CLAUSE = 300
LARGEST_UNARY_SUM: Annotated[int, Lowered(0)] = 400
"""`reaches` uses binary adders for a sum of three or more terms that can exceed this."""
MOST_BITS = 60
MOST_UNARY_CASES: Annotated[int, Lowered(0)] = 2500
"""`gathered` adds in binary if the two halves of a sum have more pairs of values than this."""


class Unary(NamedTuple):
    """Represents a whole number by one literal for each value that it can take.

    Attributes:
        values: The possible values in rising order. The first is 0, and there may be gaps.
        literals: `literals[i]` holds exactly when the number is at least `values[i]`. The first is `TRUE`.
    """

    values: tuple[int, ...]
    literals: tuple[Literal, ...]


ZERO = Unary((0,), (TRUE,))
ONE = Unary((0, 1), (TRUE, TRUE))


def _split_off_constant(terms: Terms) -> tuple[list[tuple[int, Unary]], int]:
    """Returns the terms that can vary, and the sum of the others."""
    varying = [(weight, number) for weight, number in terms if weight and len(number.values) > 1 and number != ONE]
    return varying, sum(weight for weight, number in terms if number == ONE)


def _with_positive_weights(terms: Terms) -> tuple[list[tuple[int, Unary]], int]:
    """Returns the same sum as terms with positive weights, and a constant."""
    varying, constant = _split_off_constant(terms)
    positive = []
    for weight, number in varying:
        if weight < 0:  # Count down from the top instead.
            top = number.values[-1]
            constant += weight * top
            flipped = (TRUE, *(-literal for literal in number.literals[:0:-1]))
            number = Unary(tuple(top - value for value in reversed(number.values)), flipped)
        positive.append((abs(weight), number))
    return positive, constant


def weighted_literals(terms: Terms) -> list[tuple[int, Literal]]:
    """Returns a sum as pairs of a weight and a literal. Its value is the weight of the true ones."""
    return [
        (weight * (high - low), literal)
        for weight, number in terms
        for (low, high), literal in zip(pairwise(number.values), number.literals[1:])
    ]


def has_few_values(weights: Sequence[int]) -> bool:
    """Tells whether a sum of literals with these weights is cheap in unary. Its last addition takes most clauses."""
    middle = len(weights) // 2
    cases = 1
    for half in (weights[:middle], weights[middle:]):
        sums = {0}
        for weight in half:
            sums |= {total + weight for total in sums}
            if cases * len(sums) > MOST_UNARY_CASES:
                return False
        cases *= len(sums)
    return True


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
        self._binary_sums: dict[tuple[tuple[int, Unary], ...], Bits] = {}
        self.add_clause([self.boolean()])

    def reserve(self, constraints: int, sums: Iterable[tuple[int, int]], remedy: str = "") -> None:
        clauses = 2 * constraints + sum(parts * min(parts, cap) for parts, cap in sums)
        require_memory(BYTES_PER_CLAUSE * clauses, "the formula, which counts in unary,", remedy)

    def boolean(self, name: Name | None = None) -> Literal:
        checkpoint()
        literal: Literal = self.pool.id()
        if name:
            self.names.append((name, self.as_number(literal)))
        return literal

    def add_clause(self, literals: list[Literal]) -> None:
        self.clauses.append(literals)

    def _ladder(self, values: Iterable[int]) -> Unary:
        """Makes a number with these values, which rise from 0. Each of its literals implies the one below."""
        checkpoint()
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

    def _add(self, first: Unary, second: Unary, most: int, may_overstate: bool) -> Unary:
        """Returns the sum of two numbers, and forbids sums above `most`. Half the clauses keep it from overstating."""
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
                if not may_overstate and exceeded[a + b] != FALSE:
                    add([*a_is_more, *b_is_more, -exceeded[a + b]])
        return total

    def _total(self, terms: Terms, most: int, may_overstate: bool = False) -> Unary:
        """Adds the terms in a balanced tree, as a totalizer does, and forbids sums above `most`.

        The weights must be positive. For `may_overstate`, see `Builder.gathered`.
        """
        parts = [Unary(tuple(weight * value for value in number.values), number.literals) for weight, number in terms]
        parts = [part for part in parts if len(part.values) > 1] or [ZERO]
        if len(parts) == 1:
            self.clause(-self.at_least(parts[0], most + 1))
        while len(parts) > 1:
            odd_one_out = parts[len(parts) // 2 * 2 :]
            parts = [self._add(a, b, most, may_overstate) for a, b in zip(parts[::2], parts[1::2])] + odd_one_out
        return parts[0]

    def number_for(self, count: Sum, most: int) -> Unary:
        return self._total(count.terms, most)

    def require(self, comparison: Comparison, cap: int | None = None) -> None:
        """Counts each side in unary, and compares the two value by value."""
        left, right, slack = comparison
        if left.constant or slack or (right.terms and right.constant):
            self.require_weighted(comparison)
        elif right.terms:
            self._compare_counts(left.terms, right.terms, cap, are_equal=slack == 0)
        else:
            count = self._total(left.terms, right.constant)
            if slack == 0:
                self.clause(self.at_least(count, right.constant))

    def _compare_counts(self, smaller: Terms, larger: Terms, cap: int | None, are_equal: bool) -> None:
        if cap is None:
            cap = sum(weight * number.values[-1] for weight, number in larger)
        high = self._total(larger, cap)
        low = self._total(smaller, cap)
        implications = [(low, high)]
        if are_equal:
            implications.append((high, low))
        for source, target in implications:
            for value, literal in zip(source.values, source.literals):
                self.implies([literal], self.at_least(target, value))

    def reaches(self, terms: Terms, value: int) -> Literal:
        """Returns a literal for "the sum is at least the value", where weights may have any sign.

        Up to two terms are compared directly. More are added in unary if their sum is small, and else in binary.
        """
        positive, constant = _with_positive_weights(terms)
        value -= constant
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
                self._sums[key] = self._total(key, most)
            return self.at_least(self._sums[key], value)
        return bits_reach(self, self._binary_sum(key), value)

    def _binary_sum(self, terms: Terms) -> Bits:
        """Returns the digits of a sum with positive weights. Each sum is made only once."""
        key = tuple(terms)
        if key not in self._binary_sums:
            literals = weighted_literals(terms)
            if sum(weight for weight, _ in literals) > 2**MOST_BITS:
                raise NotApplicable(f"a sum in this game needs more than {MOST_BITS} bits, and nothing is rounded")
            self._binary_sums[key] = binary_sum(self, literals)
        return self._binary_sums[key]

    def _pair_reaches(self, terms: Terms, value: int) -> Literal:
        """Does `reaches` for one or two terms with positive weights, with a case for each value of the first."""
        (weight, first), (other_weight, second) = (*terms, (1, ZERO))[:2]
        return self.any_of(
            self.all_of((literal, self.at_least(second, -((weight * reached - value) // other_weight))))
            for reached, literal in zip(first.values, first.literals)
        )

    def require_weighted(self, comparison: Comparison, only_if: Sequence[Literal] = ()) -> None:
        if FALSE in only_if:
            return
        left, right, slack = comparison
        excess = left - right
        varying, constant = _split_off_constant(excess.terms)
        most = -excess.constant - constant
        unless = [-literal for literal in only_if if literal != TRUE]
        if len(varying) == 2:
            self._bound_pair(varying, most, unless)
            if slack is not None:
                self._bound_pair([(-weight, number) for weight, number in varying], slack - most, unless)
        else:  # Both bounds share one sum.
            self.clause(*unless, -self.reaches(varying, most + 1))
            if slack is not None:
                self.clause(*unless, self.reaches(varying, most - slack))

    def _bound_pair(self, terms: Terms, most: int, unless: list[Literal]) -> None:
        """Bounds two terms from above: each value of one number bounds the other. It needs no new variable."""
        (weight, first), (other_weight, second) = sorted(terms, key=lambda term: len(term[1].values))

        # Go through the first term's values from the least up, each with the literals for "the term is less".
        steps = _steps(first) if weight > 0 else reversed(_steps(first))
        required = TRUE
        for value, is_less, is_more in steps:
            room = most - weight * value
            if other_weight > 0:
                fits = -self.at_least(second, room // other_weight + 1)
            else:
                fits = self.at_least(second, -(room // -other_weight))
            if fits != required:  # Otherwise the clause of an earlier value says it already.
                required = fits
                self.add_clause([*unless, *(is_less if weight > 0 else is_more), fits])

    def digits(self, most: int) -> list[Digit]:
        """Returns binary digits."""
        bits = [self.boolean() for _ in range(most.bit_length())]
        if (most + 1).bit_length() == len(bits):  # The digits could spell more.
            self.clause(-bits_reach(self, bits, most + 1))
        return [Digit(2**position, self.as_number(bit), 1) for position, bit in enumerate(bits)]

    def gathered(self, least: int, amount: Sum, most: int, may_overstate: bool = False) -> Sum:
        """Returns one number in unary if the sum has few values, and otherwise binary digits."""
        positive, constant = _with_positive_weights(amount.terms)
        constant += amount.constant
        positive.sort(key=lambda term: term[0])  # Equal weights side by side make partial sums with few values.
        if has_few_values([weight for weight, _ in weighted_literals(positive)]):
            return Sum.of(self._total(positive, most - constant, may_overstate)) + constant
        bits = self._binary_sum(positive)
        return Sum([(2**position, self.as_number(bit)) for position, bit in enumerate(bits)], constant)

    def _unknown_quotient(self, least: int, dividend: Sum, divisors: Iterable[int], most: int) -> Sum:
        """For a dividend in unary, returns a number in unary that has only the values which can occur."""
        varying, constant = _split_off_constant(dividend.terms)
        constant += dividend.constant
        if len(varying) > 1:
            return self._unknown(least, most)
        weight, number = varying[0] if varying else (1, ZERO)
        quotients = {(constant + weight * value) // divisor for divisor in divisors for value in number.values}
        above_least = sorted(quotient - least for quotient in quotients if least < quotient <= most)
        return Sum.of(self._ladder([0, *above_least])) + least

    def variable_map(self) -> list[str]:
        """Returns a line such as "var 7: copies(3) >= 2" for each literal of a named number."""
        return [
            f"var {literal}: {name_text(name)} >= {value}"
            for name, number in self.names
            for value, literal in zip(number.values[1:], number.literals[1:])
        ]

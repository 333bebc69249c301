"""Parses the text of a condition. Nothing in it is ever executed."""

from __future__ import annotations

import re
import warnings
from collections.abc import Callable, Collection
from dataclasses import dataclass
from fractions import Fraction
from math import gcd, lcm
from typing import Any, Literal, NamedTuple, NoReturn, TypeVar

from hdgmodel.errors import InputError, quoted, unknown
from hdgmodel.floats import decimal_meaning
from hdgmodel.model.condition import ALONE, RELATIONS, And, Comparison, Condition, Not, Or
from hdgmodel.model.palette import OWN
from hdgmodel.model.preference import Utility, simplest

from .. import limits
from ..doubts import GameWarning
from .numbers import DECIMAL, TOO_LARGE, read_decimal
from .shares import threshold_meaning

QUOTED = r""""(?:[^"\\]|\\.)*+"|'(?:[^'\\]|\\.)*+'"""
TOKEN = re.compile(rf"\s*+({DECIMAL}(?!\w)|\w+|{QUOTED}|[<>=!]=|\S|\Z)", re.DOTALL)
PLAIN_NUMBER = re.compile(DECIMAL)
WORDS = ("share", "has", "own", "alone", "and", "or", "not", "rest")
SIGNS = {"≤": "<=", "⩽": "<=", "≥": ">=", "⩾": ">=", "≠": "!="}
Number = int | Fraction
Meaning = Callable[[str], Fraction]
"""Gives the number that a decimal means."""
Result = TypeVar("Result")
Truth = Any
"""A condition, or a truth value of the parser of expressions, which extends this one."""


@dataclass(slots=True)
class Sum:
    """Holds a linear sum while it is parsed. Without a measure, it is a plain number."""

    measure: Literal["share", "has"] | None
    terms: dict[Any, Number]
    constant: Number = 0
    is_presence: bool = False
    """A bare has(color), which is also a condition by itself."""


class TooManyDigits(InputError):
    pass


class Parsed(NamedTuple):
    condition: Condition
    decimals: dict[Number, str]
    """The decimals and percentages in it, as they were written."""
    compares_numbers: bool
    """Whether a comparison has plain numbers on both sides."""


class Parser:
    """Reads logic, comparisons and linear arithmetic with Python's precedence."""

    noun = "condition"
    mixed_measures = "a comparison is either in shares or in presences, not in both"

    def __init__(self, text: str, colors: Collection[str], meaning: Meaning) -> None:
        self.text = text
        self.colors = colors
        self.meaning = meaning
        self.decimals: dict[Number, str] = {}
        self.compares_numbers = False
        self.tokens = TOKEN.finditer(text)
        self.token = ""
        self.column = 0
        self.depth = self.comparisons = 0
        self.advance()

    def advance(self) -> str:
        """Moves on to the next token, and returns the one that it has passed."""
        passed = self.token
        if match := next(self.tokens, None):
            self.token = SIGNS.get(match[1], match[1])
            self.column = match.start(1)
        return passed

    def fail(self, cause: str, kind: type[InputError] = InputError) -> NoReturn:
        near = self.text[max(0, self.column - 25) : self.column + 25]
        raise kind(f"character {self.column + 1} of the {self.noun} {quoted(near)}: {cause}")

    def found(self) -> str:
        return quoted(self.token) if self.token else "the end"

    def expect(self, token: str) -> None:
        if self.token != token:
            hint = "; write == to compare" if self.token == "=" else ""
            self.fail(f"expected {quoted(token) if token else 'and, or, or the end'}, found {self.found()}{hint}")
        self.advance()

    def descend(self) -> None:
        """Passes a token that opens one more level of nesting."""
        self.advance()
        self.depth += 1
        if self.depth > limits.NESTING:
            self.fail(f"nested more than {limits.NESTING} deep")

    def count_comparison(self) -> None:
        self.comparisons += 1
        if self.comparisons > limits.COMPARISONS:
            self.fail(f"more than {limits.COMPARISONS:,} comparisons")

    def as_condition(self, value: Truth | Sum) -> Truth:
        if not isinstance(value, Sum):
            return value
        if not value.is_presence:
            self.fail("write == to compare" if self.token == "=" else f"expected a comparison, found {self.found()}")
        self.count_comparison()
        return Comparison("has", ((next(iter(value.terms)), 1),), ">=", 1)

    def as_linear(self, value: Truth | Sum) -> Sum:
        if not isinstance(value, Sum):
            self.fail("a condition cannot be used as a number")
        return value

    def disjunction(self) -> Truth | Sum:
        first = self.conjunction()
        if self.token != "or":
            return first
        parts = [self.as_condition(first)]
        while self.token == "or":
            self.advance()
            parts.append(self.as_condition(self.conjunction()))
        return Or(tuple(parts))

    def conjunction(self) -> Truth | Sum:
        first = self.negation()
        if self.token != "and":
            return first
        parts = [self.as_condition(first)]
        while self.token == "and":
            self.advance()
            parts.append(self.as_condition(self.negation()))
        return And(tuple(parts))

    def negation(self) -> Truth | Sum:
        if self.token != "not":
            return self.chain()
        self.descend()
        negated = Not(self.as_condition(self.negation()))
        self.depth -= 1
        return negated

    def chain(self) -> Truth | Sum:
        """Reads a sum, or sums with relations between them. As in Python, a < b < c is a < b and b < c."""
        left = self.sum()
        links = []
        while self.token in RELATIONS:
            before = self.comparisons
            relation = self.advance()
            right = self.sum()
            if self.token in RELATIONS:
                self.comparisons += self.comparisons - before  # The middle of a chain is in the tree twice.
            links.append(self.comparison(self.as_linear(left), relation, self.as_linear(right)))
            left = right
        if not links:
            return left
        return links[0] if len(links) == 1 else And(tuple(links))

    def comparison(self, left: Sum, relation: str, right: Sum) -> Truth:
        self.count_comparison()
        difference = self.add(Sum(left.measure, dict(left.terms), left.constant), right, -1)
        if difference.measure is None:
            self.compares_numbers = True

        # Bring it into whole numbers in lowest terms, so that equal comparisons are equal however they are written.
        scale = difference.constant.denominator
        for weight in difference.terms.values():
            scale = lcm(scale, weight.denominator)
            self.bounded(scale)
        terms = sorted((color, int(weight * scale)) for color, weight in difference.terms.items() if weight)
        constant = int(-difference.constant * scale)
        divisor = gcd(constant, *(weight for _, weight in terms)) or 1
        reduced = tuple((color, int(self.bounded(weight // divisor))) for color, weight in terms)
        return Comparison(difference.measure or "has", reduced, relation, int(self.bounded(constant // divisor)))

    def bounded(self, number: Number) -> Number:
        if abs(number.numerator) >= TOO_LARGE or number.denominator >= TOO_LARGE:
            self.fail(f"a number grows past {limits.DIGITS} digits", TooManyDigits)
        return number

    def add(self, total: Sum, other: Sum, sign: int) -> Sum:
        if total.measure and other.measure and total.measure != other.measure:
            self.fail(self.mixed_measures)
        for color, weight in other.terms.items():
            total.terms[color] = self.bounded(total.terms.get(color, 0) + sign * weight)
        return Sum(total.measure or other.measure, total.terms, self.bounded(total.constant + sign * other.constant))

    def sum(self) -> Truth | Sum:
        total = self.product()
        while self.token in ("+", "-"):
            sign = 1 if self.advance() == "+" else -1
            total = self.add(self.as_linear(total), self.as_linear(self.product()), sign)
        return total

    def product(self) -> Truth | Sum:
        first = self.operand()
        if self.token not in ("*", "/"):
            return first
        # Constants are gathered first, so that a long sum is scaled only once.
        variable = self.as_linear(first)
        factor = Fraction(1)
        while self.token in ("*", "/"):
            dividing = self.advance() == "/"
            other = self.as_linear(self.operand())
            if other.measure and (dividing or variable.measure):
                self.fail("not linear: multiply and divide by constants only")
            if other.measure:
                variable, other = other, variable
            if dividing and not other.constant:
                self.fail("division by zero")
            factor = Fraction(self.bounded(factor / other.constant if dividing else factor * other.constant))
        return self.scaled(variable, factor)

    def scaled(self, value: Sum, factor: Number) -> Sum:
        terms = {color: self.bounded(weight * factor) for color, weight in value.terms.items()}
        return Sum(value.measure, terms, self.bounded(value.constant * factor))

    def operand(self) -> Truth | Sum:
        token = self.token
        if token in ("has", "share"):
            return self.measurement()
        if token in ("(", "-", "+"):
            self.descend()
            if token == "(":
                inner = self.disjunction()
                self.expect(")")
            else:
                inner = self.scaled(self.as_linear(self.operand()), -1 if token == "-" else 1)
            self.depth -= 1
            return inner
        if token in (OWN, "alone"):
            self.advance()
            if token == OWN:
                return Sum("share", {OWN: 1})
            self.count_comparison()
            return ALONE
        if PLAIN_NUMBER.fullmatch(token):
            return self.number()
        return self.reject(token)

    def reject(self, token: str) -> NoReturn:
        if token.lower() in ("size", "count", "len", "n"):
            self.fail(f"{quoted(token)} mentions size, which a palette does not show; use the bounds for sizes")
        if token in self.colors:
            self.fail(f"{quoted(token)} is a color; write share({token}) or has({token})")
        if token.isidentifier() and token not in WORDS:
            self.fail(unknown("word", token, WORDS))
        self.fail(f"expected a number, share(...), has(...), own or alone, found {self.found()}")

    def number(self) -> Sum:
        token = self.advance()
        value: Number = int(token) if token.isdigit() and len(token) < 19 else read_decimal(token, self.meaning)
        if self.token == "%":
            token += self.advance()
            value = Fraction(value, 100)
        if not token.isdigit():
            self.decimals[value] = token
        return Sum(None, {}, value)

    def name(self, expected: str) -> str:
        """Returns the name that the present token spells, without passing it."""
        if len(self.token) > 1 and self.token[0] in "\"'":
            return re.sub(r"\\(.)", r"\1", self.token[1:-1], flags=re.DOTALL)
        if not re.fullmatch(r"\w+", self.token):
            self.fail(f"expected {expected}, found {self.found()}")
        return self.token

    def measurement(self) -> Sum:
        is_share = self.advance() == "share"
        self.expect("(")
        color = self.name("a color")
        if color not in self.colors and not (is_share and color == OWN):
            self.fail(unknown("color", color, self.colors) + ' (a color that is no identifier needs "quotes")')
        self.advance()
        self.expect(")")
        return Sum("share", {color: 1}) if is_share else Sum("has", {color: 1}, is_presence=True)


class _UtilityParser(Parser):
    noun = "utility"
    mixed_measures = "a utility is either in shares or in presences, not in both"


def parsed_exactly(text: str, parse: Callable[[Meaning], Result], meaning: Meaning = decimal_meaning) -> Result:
    """Calls `parse(meaning)`. If the numbers then grow too long, it warns and takes all decimals as they stand."""
    if len(text) > limits.CONDITION_CHARACTERS:
        raise InputError(f"a condition has more than {limits.CONDITION_CHARACTERS:,} characters")
    try:
        return parse(meaning)
    except TooManyDigits:
        # The fractions behind many floats have a huge common denominator; their decimals do not.
        parsed = parse(Fraction)
    cause = f"the fractions that its floats mean grow past {limits.DIGITS} digits, so they are read as decimals"
    warnings.warn(f"{quoted(text)}: {cause}", GameWarning, stacklevel=2)
    return parsed


def parse_condition(text: str, colors: Collection[str]) -> Parsed:
    def parse(meaning: Meaning) -> Parsed:
        parser = Parser(text, colors, meaning)
        condition = parser.as_condition(parser.disjunction())
        parser.expect("")
        return Parsed(condition, parser.decimals, parser.compares_numbers)

    return parsed_exactly(text, parse, threshold_meaning)


def parse_utility(text: str, colors: Collection[str]) -> Utility:
    """Parses a linear expression in presences or in shares."""

    def parse(meaning: Meaning) -> Utility:
        parser = _UtilityParser(text, colors, meaning)
        total = parser.as_linear(parser.sum())
        if parser.token:
            parser.fail(f"expected + or - or the end, found {parser.found()}; a utility is a number, not a condition")
        terms = sorted((color, simplest(weight)) for color, weight in total.terms.items() if weight)
        return Utility(total.measure or "has", tuple(terms), simplest(total.constant))

    return parsed_exactly(text, parse)

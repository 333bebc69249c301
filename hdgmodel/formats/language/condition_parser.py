"""Parses the text of a condition. Nothing in it is ever executed."""

from __future__ import annotations

import re
from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass, replace
from fractions import Fraction
from math import gcd, lcm
from typing import Any, Literal, NamedTuple, NoReturn

from hdgmodel.errors import InputError, quoted, unknown
from hdgmodel.floats import decimal_meaning
from hdgmodel.model.condition import ALONE, RELATIONS, And, Comparison, Condition, Not, Or
from hdgmodel.model.palette import OWN
from hdgmodel.model.preference import Utility, simplest

from .. import limits
from .numbers import DECIMAL, TOO_LARGE, read_decimal
from .shares import threshold_meaning

QUOTED = r""""(?:[^"\\]|\\.)*+"|'(?:[^'\\]|\\.)*+'"""
TOKEN = re.compile(rf"\s*+({DECIMAL}(?!\w)|\w+|{QUOTED}|[<>=!]=|\S|\Z)", re.DOTALL)
WORD = re.compile(r"\w+")
PLAIN_NUMBER = re.compile(DECIMAL)
# A term such as ` - 3/2 * has("7")`. Only the first goes without spaces around its sign.
SAVED_TERM = re.compile(
    r"((\A-?| [-+] )([1-9][0-9]{0,17})(?:/([1-9][0-9]{0,17}))?"  # The whole, its sign, and a weight other than 0.
    r' \* (has|share)\((?:([a-zA-Z_]\w*)|"([^"\\]+)")\))'  # The measure, and a color with or without quotes.
)
WORDS = ("share", "has", "own", "alone", "and", "or", "not", "rest")
SIGNS = {"≤": "<=", "⩽": "<=", "≥": ">=", "⩾": ">=", "≠": "!="}
EQUALITIES = ("==", "!=")
Number = int | Fraction
Meaning = Callable[[str], Fraction]
"""Gives the number that a decimal means."""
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
    written: str = ""
    """The constant as it was typed, if it is one number that no arithmetic has changed but for its sign."""


class ExactShare(NamedTuple):
    """A decimal or a percentage that a share has to equal, and the color if it is the share of one."""

    written: str
    share: Fraction
    color: str | None


class Parsed(NamedTuple):
    condition: Condition
    exact_shares: list[ExactShare]


def is_beyond_shares(weights: Mapping[Any, Number], constant: Number) -> bool:
    """Tells whether a plain sum or difference of shares is compared with a number that it cannot reach."""
    reach = 2 if OWN in weights and len(weights) > 1 else 1  # The own share can count a color for a second time.
    return not -reach <= constant <= reach and {abs(weight) for weight in weights.values()} == {1}


class Parser:
    """Reads logic, comparisons and linear arithmetic with Python's precedence."""

    noun = "condition"
    mixed_measures = "a comparison is either in shares or in presences, not in both"
    counting_agents = "a preference cannot count agents"

    def __init__(self, text: str, colors: Collection[str], meaning: Meaning = decimal_meaning) -> None:
        if len(text) > limits.CONDITION_CHARACTERS:
            raise InputError(f"a condition has more than {limits.CONDITION_CHARACTERS:,} characters")
        self.text = text
        self.colors = colors
        self.meaning = meaning
        self.decimals: dict[Number, str] = {}
        self.exact_shares: list[ExactShare] = []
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

    def fail(self, cause: str) -> NoReturn:
        near = self.text[max(0, self.column - 25) : self.column + 25]
        raise InputError(f"character {self.column + 1} of the {self.noun} {quoted(near)}: {cause}")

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

    def refuse_bare_percentage(self, difference: Sum) -> None:
        written = difference.written
        if written and "%" not in written and is_beyond_shares(difference.terms, difference.constant):
            self.fail(
                f"a share lies between 0 and 1, and {written} does not; "
                f"for a percentage, write {written}%; {self.counting_agents}"
            )

    def note_exact_share(self, number: Number, colors: Collection[str]) -> None:
        """Notes a number that the share of these colors has to equal, if it was typed as a decimal."""
        share = abs(Fraction(number))
        if written := self.decimals.get(share):
            color = next(iter(colors)) if len(colors) == 1 else None
            self.exact_shares.append(ExactShare(written, share, color))

    def difference(self, left: Sum, relation: str, right: Sum) -> Sum:
        """Returns the left side of a comparison minus its right side."""
        self.count_comparison()
        difference = self.add(replace(left, terms=dict(left.terms)), right, -1)
        if difference.measure == "share":
            self.refuse_bare_percentage(difference)
            if relation in EQUALITIES:
                self.note_exact_share(left.constant, right.terms)
                self.note_exact_share(right.constant, left.terms)
        return difference

    def comparison(self, left: Sum, relation: str, right: Sum) -> Truth:
        difference = self.difference(left, relation, right)
        is_cancelled = left.written == "0" and right.constant in (-1, 0, 1)  # has(a) - has(a) > 1 is saved so.
        if difference.measure is None and not is_cancelled:
            self.fail(
                "it compares plain numbers; a condition needs a term, as in own > 1/2, and an order of shares "
                "needs 'by', stands outside ties, and lists each share once, joined by > and ~"
            )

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
            self.fail(
                f"a number grows past {limits.DIGITS} digits; "
                "round fractions, and floats that stand for them, to decimals of at most 9 digits"
            )
        return number

    def add(self, total: Sum, other: Sum, sign: int) -> Sum:
        if total.measure and other.measure and total.measure != other.measure:
            self.fail(self.mixed_measures)
        for color, weight in other.terms.items():
            total.terms[color] = self.bounded(total.terms.get(color, 0) + sign * weight)
        constant = self.bounded(total.constant + sign * other.constant)
        written = "" if total.constant and other.constant else (total if total.constant else other).written
        return Sum(total.measure or other.measure, total.terms, constant, written=written)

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
        factor: Number = 1
        while self.token in ("*", "/"):
            dividing = self.advance() == "/"
            other = self.as_linear(self.operand())
            if other.measure and (dividing or variable.measure):
                self.fail("not linear: multiply and divide by constants only")
            if other.measure:
                variable, other = other, variable
            if dividing and not other.constant:
                self.fail("division by zero")
            factor = self.bounded(Fraction(factor) / other.constant if dividing else factor * other.constant)
        return self.scaled(variable, factor)

    def scaled(self, value: Sum, factor: Number) -> Sum:
        terms = {color: self.bounded(weight * factor) for color, weight in value.terms.items()}
        written = value.written if abs(factor) == 1 else ""
        return Sum(value.measure, terms, self.bounded(value.constant * factor), written=written)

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
        return Sum(None, {}, value, written=token)

    def name(self, expected: str) -> str:
        """Returns the name that the present token spells, without passing it."""
        if len(self.token) > 1 and self.token[0] in "\"'":
            return re.sub(r"\\(.)", r"\1", self.token[1:-1], flags=re.DOTALL)
        if not WORD.fullmatch(self.token):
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


def parse_condition(text: str, colors: Collection[str]) -> Parsed:
    parser = Parser(text, colors, threshold_meaning)
    condition = parser.as_condition(parser.disjunction())
    parser.expect("")
    return Parsed(condition, parser.exact_shares)


def _saved_utility(text: str, colors: Collection[str]) -> Utility | None:
    """Reads a utility that is written as a saved game has it, many times faster than the parser. Else returns None."""
    parts = SAVED_TERM.findall(text) if len(text) <= limits.CONDITION_CHARACTERS else []
    if not parts or sum(len(part[0]) for part in parts) != len(text):
        return None
    measure = parts[0][4]
    weights: dict[str, Number] = {}
    for _, sign, numerator, denominator, own_measure, bare, in_quotes in parts:
        color = bare or in_quotes
        if own_measure != measure or color in weights or color not in colors:
            return None
        weight = simplest(Fraction(int(numerator), int(denominator))) if denominator else int(numerator)
        weights[color] = -weight if "-" in sign else weight
    return Utility(measure, tuple(sorted(weights.items())))


def parse_utility(text: str, colors: Collection[str]) -> Utility:
    """Parses a linear expression in presences or in shares."""
    if utility := _saved_utility(text, colors):
        return utility
    parser = _UtilityParser(text, colors)
    total = parser.as_linear(parser.sum())
    if parser.token:
        parser.fail(f"expected + or - or the end, found {parser.found()}; a utility is a number, not a condition")
    terms = sorted((color, simplest(weight)) for color, weight in total.terms.items() if weight)
    return Utility(total.measure or "has", tuple(terms), simplest(total.constant))

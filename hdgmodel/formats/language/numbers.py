"""Exact numbers, however they are written."""

import re
from collections.abc import Callable
from decimal import Decimal
from fractions import Fraction
from numbers import Integral, Rational, Real
from typing import Any, NamedTuple

from hdgmodel.errors import InputError, quoted
from hdgmodel.floats import decimal_meaning, float_meaning, is_finite_float

from .. import limits
from .shares import listed_float_meaning, listed_share_meaning

DECIMAL = r"(?:[0-9]+(?:\.[0-9]*)?|\.[0-9]+)(?:[eE][-+]?[0-9]+)?"
NUMBER = re.compile(rf"\s*([-+]?{DECIMAL})\s*(?:(%)\s*|/\s*({DECIMAL})\s*)?")
SHORT_WHOLE = re.compile(r"-?[0-9]{1,9}")
"""Most numbers in a file are like this, and `int` reads them many times faster."""
TOO_LARGE = 10**limits.DIGITS


class Reading(NamedTuple):
    """Says what a decimal and a float mean."""

    of_decimal: Callable[[str], Fraction]
    of_float: Callable[[Any], Fraction]


USUAL = Reading(decimal_meaning, float_meaning)
IN_A_RANKING = Reading(listed_share_meaning, listed_float_meaning)
AS_SHOWN = Reading(Fraction, lambda value: Fraction(str(value)))


def _require_few_digits(text: str) -> None:
    digits, _, exponent = text.lower().partition("e")
    if len(text) > limits.DIGITS or len(digits) + abs(int(exponent or 0)) > limits.DIGITS:
        raise InputError(f"the number {quoted(text)} has more than {limits.DIGITS} digits")


def read_decimal(text: str, meaning: Callable[[str], Fraction] = decimal_meaning) -> Fraction:
    _require_few_digits(text)
    return meaning(text)


def read_number(value: object, reading: Reading = USUAL) -> Fraction:
    """A number of any type, or the text of a whole number, a decimal, a/b or a percentage."""
    if isinstance(value, Rational) and not isinstance(value, bool):
        number = Fraction(int(value.numerator), int(value.denominator))
        if max(abs(number.numerator), number.denominator) >= TOO_LARGE:
            raise InputError(f"a number has more than {limits.DIGITS} digits")
        return number
    if is_finite_float(value):
        _require_few_digits(str(value))
        return reading.of_float(value)
    match = NUMBER.fullmatch(str(value)) if isinstance(value, str | Decimal) else None
    if not match:
        raise InputError(f"expected a number such as 2, 0.5, 1/3 or 60%, not {quoted(value)}")
    dividend, percent, divisor = match.groups()
    if divisor:
        if not read_decimal(divisor):
            raise InputError(f"{quoted(value)} divides by zero")
        return read_decimal(dividend) / read_decimal(divisor)
    number = read_decimal(dividend, Fraction if isinstance(value, Decimal) else reading.of_decimal)
    return number / 100 if percent else number


def read_share(value: object, reading: Reading = USUAL) -> Fraction:
    share = read_number(value, reading)
    if not 0 <= share <= 1:
        hint = f"; for a percentage, write {share}%" if 1 < share <= 100 and share.denominator == 1 else ""
        raise InputError(f"a share lies between 0 and 1, and {quoted(value)} does not{hint}")
    return share


def _is_finite(value: object) -> bool:
    if isinstance(value, Integral | Fraction):
        return not isinstance(value, bool)
    return isinstance(value, Real | Decimal) and bool(NUMBER.fullmatch(str(value)))


def read_whole(value: object, least: int) -> int:
    if isinstance(value, str) and SHORT_WHOLE.fullmatch(value) and int(value) >= least:
        return int(value)
    if isinstance(value, str) and re.fullmatch(r"[0-9]{1,3}(_[0-9]{3})+", value):
        value = value.replace("_", "")
    is_number = NUMBER.fullmatch(value) if isinstance(value, str) else _is_finite(value)
    number = read_number(value) if is_number else None
    if number is None or number.denominator != 1 or number < least or (isinstance(value, str) and "%" in value):
        raise InputError(f"expected a whole number of at least {least}, not {quoted(value)}")
    return number.numerator

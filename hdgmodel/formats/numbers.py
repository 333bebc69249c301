"""Exact numbers, however they are written."""

import re
from decimal import Decimal
from fractions import Fraction
from numbers import Integral, Real

from hdgmodel.errors import InputError, quoted

from . import limits
from .floats import decimal_meaning, is_narrow_float, narrow_float_meaning

DECIMAL = r"(?:[0-9]+(?:\.[0-9]*)?|\.[0-9]+)(?:[eE][-+]?[0-9]+)?"
NUMBER = re.compile(rf"\s*([-+]?{DECIMAL})\s*(?:(%)\s*|/\s*({DECIMAL})\s*)?")
TOO_LARGE = 10**limits.DIGITS


def read_decimal(text: str, literally: bool = False) -> Fraction:
    digits, _, exponent = text.lower().partition("e")
    if len(text) > limits.DIGITS or len(digits) + abs(int(exponent or 0)) > limits.DIGITS:
        raise InputError(f"the number {quoted(text)} has more than {limits.DIGITS} digits")
    return Fraction(text) if literally else decimal_meaning(text)


def read_number(value: object, literally: bool = False) -> Fraction:
    """A whole number, a decimal, a/b or a percentage. A float means a simple fraction, unless read literally."""
    if isinstance(value, Integral | Fraction) and not isinstance(value, bool):
        number = value if isinstance(value, Fraction) else Fraction(int(value))
        if max(abs(number.numerator), number.denominator) >= TOO_LARGE:
            raise InputError(f"a number has more than {limits.DIGITS} digits")
        return number
    is_narrow = is_narrow_float(value)
    written = float(value) if isinstance(value, Real) and not is_narrow and not isinstance(value, bool) else value
    match = NUMBER.fullmatch(str(written)) if is_narrow or isinstance(written, str | float | Decimal) else None
    if not match:
        raise InputError(f"expected a number such as 2, 0.5, 1/3 or 60%, not {quoted(value)}")
    if is_narrow and not literally:
        return narrow_float_meaning(value)
    dividend, percent, denominator = match.groups()
    divisor = Fraction(100 if percent else 1)
    if denominator:
        divisor = read_decimal(denominator, literally=True)
    if not divisor:
        raise InputError(f"{quoted(value)} divides by zero")
    return read_decimal(dividend, literally or denominator is not None or isinstance(value, Decimal)) / divisor


def read_share(value: object) -> Fraction:
    share = read_number(value)
    if not 0 <= share <= 1:
        hint = f"; for a percentage, write {share}%" if 1 < share <= 100 and share.denominator == 1 else ""
        raise InputError(f"a share lies between 0 and 1, and {quoted(value)} does not{hint}")
    return share


def _is_finite(value: object) -> bool:
    if isinstance(value, Integral | Fraction):
        return not isinstance(value, bool)
    return isinstance(value, Real | Decimal) and bool(NUMBER.fullmatch(str(value)))


def read_whole(value: object, least: int) -> int:
    if isinstance(value, str) and re.fullmatch(r"[0-9]{1,3}(_[0-9]{3})+", value):
        value = value.replace("_", "")
    is_number = NUMBER.fullmatch(value) if isinstance(value, str) else _is_finite(value)
    number = read_number(value) if is_number else None
    if number is None or number.denominator != 1 or number < least or (isinstance(value, str) and "%" in value):
        raise InputError(f"expected a whole number of at least {least}, not {quoted(value)}")
    return number.numerator

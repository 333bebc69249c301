"""The one number that a float or a decimal means, wherever it comes in. The rule is in docs/manual/format.md."""

from decimal import Decimal
from fractions import Fraction
from functools import lru_cache
from math import inf, isqrt
from numbers import Rational, Real
from typing import Any, NamedTuple


class _Precision(NamedTuple):
    exact_digits: int
    """A float that shows no more digits than these is the decimal that it shows."""
    simple_product: int
    """A fraction is simple if its numerator times its denominator is at most this.

    A bound on the denominator alone would find a fraction behind most large floats, since they lie far apart.
    """


DOUBLE = _Precision(14, 10**10)
NARROW_BY_BYTES = {2: _Precision(3, 100), 4: _Precision(6, 10**4)}
MOST_PRINTED_DIGITS = 17
LARGEST_EXPONENT = 308


def _digits(text: str) -> str:
    """Returns the digits of a decimal from the first that is not 0."""
    return text.lower().partition("e")[0].replace(".", "").lstrip("+-0")


def significant_digits(text: str) -> int:
    """Counts the digits of a decimal without the zeros at either end."""
    return len(_digits(text).rstrip("0"))


def is_narrow_float(value: object) -> bool:
    """Tells whether this is a numpy float with less precision than Python's."""
    kind = getattr(value, "dtype", None)
    return kind is not None and kind.kind == "f" and kind.itemsize < 8 and getattr(value, "ndim", None) == 0


def is_truth(value: object) -> bool:
    """Tells whether this is True or False, of Python or of numpy."""
    return isinstance(value, bool) or (getattr(value, "dtype", None) == "bool" and getattr(value, "ndim", None) == 0)


def is_finite_float(value: Any) -> bool:
    """Tells whether this is a float of any precision, other than NaN and infinity."""
    is_float = isinstance(value, Real) and not isinstance(value, Rational)
    return is_float and bool(abs(value) < inf)


def nearest_simple_fraction(number: Fraction, product: int = DOUBLE.simple_product) -> Fraction | None:
    """Returns the simple fraction that a number other than 0 may have been rounded from."""
    largest_denominator = isqrt(product * number.denominator // abs(number.numerator))
    nearest = number.limit_denominator(max(1, largest_denominator))
    return nearest if abs(nearest.numerator) * nearest.denominator <= product else None


def _meaning(value: Any, shown: str, precision: _Precision) -> Fraction:
    decimal = Fraction(shown)
    if decimal.denominator == 1 or significant_digits(shown) <= precision.exact_digits:
        return decimal
    simple = nearest_simple_fraction(decimal, precision.simple_product)
    # The division is done in the float's own precision.
    kind = type(value)
    if simple and kind(simple.numerator) / kind(simple.denominator) == value:
        return simple
    # Other floats stay decimals: their simplest fractions would have no common denominator of a useful size.
    return decimal


@lru_cache(maxsize=4096, typed=True)
def float_meaning(value: Any) -> Fraction:
    """Returns the number that a finite float means. Of two floats of one type, the larger means the larger number."""
    if is_narrow_float(value):
        return _meaning(value, str(value), NARROW_BY_BYTES[value.dtype.itemsize])
    double = float(value)
    is_wider = hasattr(value, "dtype") and double != value
    return _meaning(value, str(value), DOUBLE) if is_wider else _meaning(double, repr(double), DOUBLE)


def prints_a_float(text: str) -> bool:
    """Tells whether a decimal is some float, written with as many digits as the decimal has."""
    if len(_digits(text)) > MOST_PRINTED_DIGITS:
        return False
    value = float(text)
    rounded = f"{value:.{significant_digits(text) - 1}e}"
    return Decimal(text) in (Decimal(repr(value)), Decimal(rounded))


def decimal_meaning(text: str) -> Fraction:
    """Returns a decimal as it stands, unless it is a float printed in full: then it means what the float does."""
    decimal = Fraction(text)
    is_long = decimal.denominator > 1 and significant_digits(text) > DOUBLE.exact_digits
    return float_meaning(float(text)) if is_long and prints_a_float(text) else decimal


def number_text(value: Any) -> str:
    """Returns text that means the same as a number of any type. It is the number's own text wherever that will do."""
    shown = str(value)
    if is_finite_float(value):
        meant = float_meaning(value)
    elif isinstance(value, Decimal) and value.is_finite() and abs(value.adjusted()) < LARGEST_EXPONENT:
        meant = Fraction(value)
    else:
        return shown
    return shown if decimal_meaning(shown) == meant else str(meant)

"""The fraction that a rounded share stands for. A ranking needs it, since coalitions must meet its shares exactly."""

import math
from decimal import Decimal
from fractions import Fraction
from typing import Any

from hdgmodel.floats import DOUBLE, decimal_meaning, is_narrow_float, prints_a_float, significant_digits

SHORT_DIGITS = 9
"""No fraction with a small denominator rounds to the same float as a decimal this short."""
SMALL_DENOMINATOR = 10**5


def simplest_between(low: Fraction, high: Fraction) -> Fraction:
    """The fraction with the smallest denominator strictly between two numbers, neither of them negative."""
    whole = math.floor(low)
    if whole + 1 < high:
        return Fraction(whole + 1)
    if low == whole:
        return whole + Fraction(1, math.floor(1 / (high - whole)) + 1)
    return whole + 1 / simplest_between(1 / (high - whole), 1 / (low - whole))


def _simplest_rounding_to(value: float, below: float, above: float) -> Fraction:
    return simplest_between((Fraction(below) + Fraction(value)) / 2, (Fraction(value) + Fraction(above)) / 2)


def listed_share_meaning(text: str) -> Fraction:
    """A decimal as it stands, unless it is a printed float: that means the simplest fraction that rounds to it."""
    exact = Fraction(text)
    digits = significant_digits(text)
    if digits <= SHORT_DIGITS or exact <= 0 or exact.denominator == 1 or not prints_a_float(text):
        return exact
    value = float(text)
    simplest = _simplest_rounding_to(value, math.nextafter(value, 0), math.nextafter(value, math.inf))
    # Now and then a float prints short, because its last digits happen to be zeros.
    return simplest if digits > DOUBLE.exact_digits or simplest.denominator <= SMALL_DENOMINATOR else exact


def listed_float_meaning(value: Any) -> Fraction:
    """Does what `listed_share_meaning` does, for a float of any precision."""
    if not is_narrow_float(value):
        return listed_share_meaning(repr(float(value)))
    import numpy

    exact = Fraction(str(value))
    if exact <= 0 or exact.denominator == 1 or significant_digits(str(value)) < numpy.finfo(value.dtype).precision:
        return exact
    below, above = (float(numpy.nextafter(value, value.dtype.type(end))) for end in (0, math.inf))
    return _simplest_rounding_to(float(value), below, above)


def threshold_meaning(text: str) -> Fraction:
    """A decimal in a condition of a ranking. It means a share if that has a small denominator."""
    share = listed_share_meaning(text)
    return share if share < 1 and share.denominator <= SMALL_DENOMINATOR else decimal_meaning(text)


def unrounded(text: str) -> Fraction | None:
    """The plain fraction that gives this decimal or percentage when it is rounded or cut off, if there is one."""
    decimal = Decimal(text.replace("%", "").strip())
    if "%" in text:
        decimal /= 100
    # Seven places are what survives a float32, or a few steps of float arithmetic.
    places = min(-int(decimal.normalize().as_tuple().exponent), 7)
    unit = Fraction(10) ** -places
    likely = simplest_between(max(Fraction(decimal) - unit * Fraction(51, 100), Fraction(0)), Fraction(decimal) + unit)
    # With a denominator large enough, some fraction is near any number.
    return likely if likely.denominator**2 * unit <= 2 else None

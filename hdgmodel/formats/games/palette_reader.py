"""The numbers of a palette, as proportions or as shares."""

from collections.abc import Mapping
from fractions import Fraction
from math import lcm
from typing import Any

from hdgmodel.errors import InputError
from hdgmodel.floats import is_narrow_float
from hdgmodel.model.palette import Palette, palette_of

from .. import limits
from ..language.numbers import AS_SHOWN, IN_A_RANKING, TOO_LARGE, read_number


def _is_in_percent(written: Mapping[str, Any]) -> bool:
    return any(isinstance(value, str) and "%" in value for value in written.values())


def read_ideal(written: Mapping[str, Any]) -> Palette:
    """An ideal palette. Shares that miss a sum of 1 may be rounded ones, and are then read as in a ranking."""
    amounts = {color: read_number(value) for color, value in written.items()}
    if sum(amounts.values()) == 1:
        return _palette(amounts, _is_in_percent(written))
    return read_palette(written)


def read_palette(written: Mapping[str, Any]) -> Palette:
    """A palette in a ranking. A float in it is taken for the simplest fraction that rounds to it."""
    if written and all(type(value) is int and 0 < value < TOO_LARGE for value in written.values()):
        return palette_of(written)  # Long lists of coalitions are written so, and fractions would be slow.
    amounts = {color: read_number(value, IN_A_RANKING) for color, value in written.items()}
    in_percent = _is_in_percent(written)

    # A float is an amount that differs from the digits that it shows.
    literal = amounts | {
        color: read_number(value, AS_SHOWN)
        for color, value in written.items()
        if amounts[color].denominator > 1 and (not isinstance(value, str) or "." in value or "e" in value.lower())
    }
    floats = [color for color in amounts if amounts[color] != literal[color]]
    if not floats:
        return _palette(amounts, in_percent)

    # In floats, 1 - 1/3 is not 2/3. The least simple share may be what the others leave.
    least_simple = max(floats, key=lambda color: amounts[color].denominator)
    missing = 1 - sum(amounts.values(), Fraction(0))
    slack = Fraction(1, 10**6 if is_narrow_float(written[least_simple]) else 10**14)
    if abs(missing) < slack and (amounts[least_simple] + missing).denominator < amounts[least_simple].denominator:
        amounts[least_simple] += missing

    # If the fractions make no palette, the digits as they stand may still do.
    try:
        return _palette(amounts, in_percent)
    except InputError:
        if sum(literal.values()) != 1:
            raise
        return _palette(literal, in_percent)


def _palette(amounts: Mapping[str, Fraction], in_percent: bool) -> Palette:
    if any(amount < 0 for amount in amounts.values()):
        raise InputError("a palette has no negative numbers")
    if not any(amounts.values()):
        raise InputError("a palette needs a color with a number above 0")
    scale = 1
    for amount in amounts.values():
        scale = lcm(scale, amount.denominator)
        if scale >= TOO_LARGE:
            raise InputError(f"the common denominator has more than {limits.DIGITS} digits")
    if scale > 1 or in_percent:
        total = sum(amounts.values())
        if total != 1:
            raise InputError(f"the shares add up to {total}, not to 1; whole numbers would be read as proportions")
    return palette_of({color: int(amount * scale) for color, amount in amounts.items()})

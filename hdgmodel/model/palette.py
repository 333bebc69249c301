"""Defines head counts, which say how many agents of each color a coalition has, and palettes, their proportions."""

from collections.abc import Iterator, Mapping
from fractions import Fraction
from math import gcd
from numbers import Integral
from typing import Any

from hdgmodel.errors import InputError, unknown

OWN = "own"
"""Stands for the color of the agent who judges; no real color may have this name."""

Heads = Mapping[str, int]  # Says how many agents of each color a coalition has. Absent colors are left out.

# Head counts in lowest terms, sorted by color, so that equal palettes are equal tuples.
Palette = tuple[tuple[str, int], ...]

# Maps the text of each color of a game, in order, to the text or number that the user gave for it.
GivenColors = Mapping[str, Any]

Share = tuple[int, int]  # A numerator and a denominator in lowest terms.


def palette_of(heads: Heads) -> Palette:
    """Reduces head counts to their palette."""
    divisor = gcd(*heads.values())
    return tuple(sorted((color, count // divisor) for color, count in heads.items() if count))


def share_of(count: int, size: int) -> Share:
    """Reduces the fraction `count / size` to lowest terms."""
    divisor = gcd(count, size)
    return count // divisor, size // divisor


def joined(heads: Heads, color: str) -> dict[str, int]:
    """Returns the head counts after one agent of this color has come in."""
    return {**heads, color: heads.get(color, 0) + 1}


def left_by(heads: Heads, color: str) -> dict[str, int]:
    """Returns the head counts after one agent of this color has gone. The color must be present."""
    remaining = {**heads, color: heads[color] - 1}
    return {name: count for name, count in remaining.items() if count}


def as_text(name: Any) -> Any:
    """Turns a name that was given as a whole number into the text that a game keeps. Anything else is unchanged."""
    return str(int(name)) if type(name) is not str and isinstance(name, Integral) else name


class Shares(Mapping[Any, Fraction]):
    """Shows a palette to a Python preference, as a mapping from colors to exact shares.

    A color of the game that is absent has the share 0, but `in`, `len` and iteration see only those present.

    Args:
        heads: The head counts of the coalition.
        color: The color of the agent who judges.
        colors: The colors of the game. If they are given, asking for any other raises `InputError`.
    """

    def __init__(self, heads: Heads, color: str, colors: GivenColors | None = None) -> None:
        self._heads = heads
        self._size = sum(heads.values())
        self._own = color
        self._colors = colors

    def _as_given(self, color: str) -> Any:
        """Returns a color as the user gave it, which may be a number."""
        return self._colors.get(color, color) if self._colors else color

    @property
    def color(self) -> Any:
        """Returns the color of the agent who judges."""
        return self._as_given(self._own)

    @property
    def own(self) -> Fraction:
        """Returns the share of the color of the agent who judges."""
        return self[self._own]

    def __getitem__(self, color: Any) -> Fraction:
        text = as_text(color)
        if self._colors is not None and text not in self._colors and text not in self._heads:
            hint = "; the share of the agent's own color is .own" if text == OWN else ""
            raise InputError(f"a Python preference asks for the {unknown('color', text, self._colors)}{hint}")
        return Fraction(self._heads.get(text, 0), self._size)

    def __contains__(self, color: object) -> bool:
        return as_text(color) in self._heads

    def __iter__(self) -> Iterator[Any]:
        return map(self._as_given, self._heads)

    def __len__(self) -> int:
        return len(self._heads)

    def __repr__(self) -> str:
        return f"Shares({', '.join(f'{color}: {share}' for color, share in self.items())})"

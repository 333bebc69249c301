"""Head counts and palettes."""

from collections.abc import Iterator, Mapping
from fractions import Fraction
from math import gcd
from numbers import Integral
from typing import Any

from hdgmodel.errors import InputError, unknown

OWN = "own"
"""Stands for the color of the agent who judges; no real color may have this name."""

Heads = Mapping[str, int]
"""How many agents of each color a coalition has. Absent colors are left out."""

Palette = tuple[tuple[str, int], ...]
"""Head counts in lowest terms, sorted by color, so that equal palettes are equal tuples."""

GivenColors = Mapping[str, Any]
"""The colors of a game in order: the text of each, and the text or number that the user gave for it."""

Share = tuple[int, int]
"""A numerator and a denominator in lowest terms."""


def palette_of(heads: Heads) -> Palette:
    divisor = gcd(*heads.values())
    return tuple(sorted((color, count // divisor) for color, count in heads.items() if count))


def share_of(count: int, size: int) -> Share:
    divisor = gcd(count, size)
    return count // divisor, size // divisor


def joined(heads: Heads, color: str) -> dict[str, int]:
    """The head counts after one agent of this color has come in."""
    return {**heads, color: heads.get(color, 0) + 1}


def left_by(heads: Heads, color: str) -> dict[str, int]:
    """The head counts after one agent of this color has gone."""
    remaining = {**heads, color: heads[color] - 1}
    return {name: count for name, count in remaining.items() if count}


def as_text(name: Any) -> Any:
    """The text that a game keeps for a name, which Python may give as a whole number."""
    return str(int(name)) if type(name) is not str and isinstance(name, Integral) else name


class Shares(Mapping[Any, Fraction]):
    """A palette as Python preferences see it: exact shares by color, 0 for a color of the game that is absent."""

    def __init__(self, heads: Heads, color: str, colors: GivenColors | None = None) -> None:
        self._heads, self._size, self._own, self._colors = heads, sum(heads.values()), color, colors

    def _as_given(self, color: str) -> Any:
        return self._colors.get(color, color) if self._colors else color

    @property
    def color(self) -> Any:
        """The color of the agent who judges."""
        return self._as_given(self._own)

    @property
    def own(self) -> Fraction:
        """The share of the color of the agent who judges."""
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

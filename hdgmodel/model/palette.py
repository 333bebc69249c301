"""Head counts and palettes."""

from collections.abc import Iterator, Mapping
from fractions import Fraction
from math import gcd

OWN = "own"
"""Stands for the color of the agent who judges; no real color may have this name."""

Heads = Mapping[str, int]
"""How many agents of each color a coalition has. Absent colors are left out."""

Palette = tuple[tuple[str, int], ...]
"""Head counts in lowest terms, sorted by color, so that equal palettes are equal tuples."""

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


class Shares(Mapping[str, Fraction]):
    """A palette as Python preferences see it: exact shares by color, 0 for a color that is absent."""

    def __init__(self, heads: Heads, color: str) -> None:
        self._heads, self._size = heads, sum(heads.values())
        self.color = color

    @property
    def own(self) -> Fraction:
        """The share of the color of the agent who judges."""
        return self[self.color]

    def __getitem__(self, color: str) -> Fraction:
        return Fraction(self._heads.get(color, 0), self._size)

    def __contains__(self, color: object) -> bool:
        return color in self._heads

    def __iter__(self) -> Iterator[str]:
        return iter(self._heads)

    def __len__(self) -> int:
        return len(self._heads)

    def __repr__(self) -> str:
        return f"Shares({', '.join(f'{color}: {share}' for color, share in self.items())})"

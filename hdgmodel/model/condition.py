"""Defines conditions on a palette: linear comparisons joined by and, or and not."""

from __future__ import annotations

import operator
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Any, Literal

from .palette import OWN, Heads

RELATIONS: dict[str, Callable[[Any, Any], Any]] = {
    "<": operator.lt,
    "<=": operator.le,
    "==": operator.eq,
    "!=": operator.ne,
    ">=": operator.ge,
    ">": operator.gt,
}


@dataclass(frozen=True, slots=True)
class Comparison:
    """Compares a weighted sum over colors with a constant. The weights and the constant are whole numbers.

    Attributes:
        measure: What is summed: "share" is a color's share, and "has" is 1 if the color is present, else 0.
        terms: Pairs of a color and its weight. In a sum of shares, the color may be `OWN`.
        relation: A key of `RELATIONS`. The sum stands on its left.
        constant: The right side.
    """

    measure: Literal["share", "has"]
    terms: tuple[tuple[str, int], ...]
    relation: str
    constant: int

    def holds(self, heads: Heads, color: str) -> bool:
        """Tells whether the comparison is true of these head counts, for an agent of this color."""
        if self.measure == "has":
            left, right = sum(weight for name, weight in self.terms if name in heads), self.constant
        else:
            left = sum(weight * heads.get(color if name == OWN else name, 0) for name, weight in self.terms)
            right = self.constant * sum(heads.values())
        return bool(RELATIONS[self.relation](left, right))


@dataclass(frozen=True, slots=True)
class Not:
    """Negates a condition."""

    part: Condition

    def holds(self, heads: Heads, color: str) -> bool:
        """Tells whether the part is false of these head counts, for an agent of this color."""
        return not self.part.holds(heads, color)


@dataclass(frozen=True, slots=True)
class And:
    """Requires all of several conditions."""

    parts: tuple[Condition, ...]

    def holds(self, heads: Heads, color: str) -> bool:
        """Tells whether every part is true of these head counts, for an agent of this color."""
        return all(part.holds(heads, color) for part in self.parts)


@dataclass(frozen=True, slots=True)
class Or:
    """Requires at least one of several conditions."""

    parts: tuple[Condition, ...]

    def holds(self, heads: Heads, color: str) -> bool:
        """Tells whether some part is true of these head counts, for an agent of this color."""
        return any(part.holds(heads, color) for part in self.parts)


Condition = Comparison | Not | And | Or

ALONE = Comparison("share", ((OWN, 1),), "==", 1)
"""This is the palette of being alone. Every coalition of only the agent's own color has it too."""


def comparisons(condition: Condition) -> Iterator[Comparison]:
    """Yields every comparison within a condition, from left to right."""
    if isinstance(condition, Comparison):
        yield condition
    else:
        for part in (condition.part,) if isinstance(condition, Not) else condition.parts:
            yield from comparisons(part)


def mentions_own(condition: Condition) -> bool:
    """Tells whether the condition uses `OWN`, and so can mean different things to agents of different colors."""
    return any(name == OWN for part in comparisons(condition) for name, _ in part.terms)

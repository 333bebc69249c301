"""Conditions on a palette: linear comparisons joined by and, or and not."""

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
    """The sum of coefficient * measure(color) over the terms, related to a constant. All numbers are whole."""

    measure: Literal["share", "has"]
    terms: tuple[tuple[str, int], ...]
    relation: str
    constant: int

    def holds(self, heads: Heads, color: str) -> bool:
        if self.measure == "has":
            left, right = sum(weight for name, weight in self.terms if name in heads), self.constant
        else:
            left = sum(weight * heads.get(color if name == OWN else name, 0) for name, weight in self.terms)
            right = self.constant * sum(heads.values())
        return bool(RELATIONS[self.relation](left, right))


@dataclass(frozen=True, slots=True)
class Not:
    part: Condition

    def holds(self, heads: Heads, color: str) -> bool:
        return not self.part.holds(heads, color)


@dataclass(frozen=True, slots=True)
class And:
    parts: tuple[Condition, ...]

    def holds(self, heads: Heads, color: str) -> bool:
        return all(part.holds(heads, color) for part in self.parts)


@dataclass(frozen=True, slots=True)
class Or:
    parts: tuple[Condition, ...]

    def holds(self, heads: Heads, color: str) -> bool:
        return any(part.holds(heads, color) for part in self.parts)


Condition = Comparison | Not | And | Or

ALONE = Comparison("share", ((OWN, 1),), "==", 1)


def comparisons(condition: Condition) -> Iterator[Comparison]:
    if isinstance(condition, Comparison):
        yield condition
    else:
        for part in (condition.part,) if isinstance(condition, Not) else condition.parts:
            yield from comparisons(part)


def mentions_own(condition: Condition) -> bool:
    """Whether the condition can mean different things to agents of different colors."""
    return any(name == OWN for part in comparisons(condition) for name, _ in part.terms)

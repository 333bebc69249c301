"""Defines conditions on a palette: trees of and, or and not whose leaves are linear comparisons."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Literal

from .palette import OWN, Heads
from .tree import RELATIONS, And, Not, Or, evaluate, leaves

__all__ = ["ALONE", "RELATIONS", "And", "Comparison", "Condition", "Not", "Or", "comparisons", "holds", "mentions_own"]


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
        total = 0
        if self.measure == "has":
            for name, weight in self.terms:
                if name in heads:
                    total += weight
            return bool(RELATIONS[self.relation](total, self.constant))

        # Both sides are multiplied by the size, which turns shares into heads.
        for name, weight in self.terms:
            total += weight * heads.get(color if name == OWN else name, 0)
        size = sum(heads.values())
        return bool(RELATIONS[self.relation](total, self.constant * size))


Condition = Comparison | Not | And | Or

# The palette of being alone. Every coalition of only the agent's own color has it too.
ALONE = Comparison("share", ((OWN, 1),), "==", 1)


def holds(condition: Condition, heads: Heads, color: str) -> bool:
    """Tells whether the condition is true of these head counts, for an agent of this color."""
    if isinstance(condition, Comparison):
        return condition.holds(heads, color)
    return bool(evaluate(condition, lambda comparison: comparison.holds(heads, color)))


def comparisons(condition: Condition) -> Iterator[Comparison]:
    """Returns the leaves of a condition, which are all comparisons."""
    return leaves(condition)


def mentions_own(condition: Condition) -> bool:
    """Tells whether the condition uses `OWN`, and so can mean different things to agents of different colors."""
    return any(name == OWN for comparison in leaves(condition) for name, _ in comparison.terms)

"""The tree of logic and linear arithmetic that conditions and expressions share, with its walker and its evaluator.

Only the leaves differ. Those of a condition in a ranking are in `condition.py`, and those of a constraint or an
objective are in `expression.py`. A node is a truth value or a number, and a truth value counts as 1 or 0.
"""

import operator
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

Node = Any  # One of the `BRANCHES` below, or a leaf.
Number = int | Fraction

RELATIONS: dict[str, Callable[[Any, Any], Any]] = {
    "<": operator.lt,
    "<=": operator.le,
    "==": operator.eq,
    "!=": operator.ne,
    ">=": operator.ge,
    ">": operator.gt,
}
OPPOSITE = {"<": ">=", "<=": ">", "==": "!=", "!=": "==", ">=": "<", ">": "<="}
"""The relation that holds exactly where the given one does not."""


@dataclass(frozen=True, slots=True)
class Not:
    """Holds if its part does not."""

    part: Node


@dataclass(frozen=True, slots=True)
class And:
    """Holds if all its parts do."""

    parts: tuple[Node, ...]


@dataclass(frozen=True, slots=True)
class Or:
    """Holds if at least one of its parts does."""

    parts: tuple[Node, ...]


@dataclass(frozen=True, slots=True)
class Linear:
    """Adds a constant to a weighted sum of nodes."""

    terms: tuple[tuple[Node, Number], ...]
    constant: Number = 0


@dataclass(frozen=True, slots=True)
class Compare:
    """Holds if the difference of its two sides stands in the relation to 0."""

    difference: Linear
    relation: str  # A key of `RELATIONS`.


BRANCHES = (And, Or, Not, Compare, Linear)


def leaves(node: Node) -> Iterator[Node]:
    """Yields what stands inside all logic and arithmetic, from left to right."""
    if not isinstance(node, BRANCHES):
        yield node
    elif isinstance(node, Not):
        yield from leaves(node.part)
    elif isinstance(node, Compare):
        yield from leaves(node.difference)
    elif isinstance(node, Linear):
        for term, _ in node.terms:
            yield from leaves(term)
    else:
        for part in node.parts:
            yield from leaves(part)


def evaluate(node: Node, value_of_leaf: Callable[[Node], Number]) -> Number:
    """Returns a `bool` for a truth value, and otherwise an exact number."""
    # Every rank by a condition passes through here, so it avoids the cost of `match`.
    if not isinstance(node, BRANCHES):
        return value_of_leaf(node)
    if isinstance(node, And):
        return all(evaluate(part, value_of_leaf) for part in node.parts)
    if isinstance(node, Or):
        return any(evaluate(part, value_of_leaf) for part in node.parts)
    if isinstance(node, Not):
        return not evaluate(node.part, value_of_leaf)
    if isinstance(node, Compare):
        difference = evaluate(node.difference, value_of_leaf)
        return bool(RELATIONS[node.relation](difference, 0))
    total = node.constant
    for term, weight in node.terms:
        total += weight * evaluate(term, value_of_leaf)
    return total

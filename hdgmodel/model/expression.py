"""The tree of terms in which users state constraints and objectives.

A node is a truth value or a number, and a truth value counts as 1 or 0. `Not`, `And` and `Or` are those of conditions.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from .condition import And, Not, Or
from .preference import Cost

Node = Any
"""This is an instance of a class of this module, or `Not`, `And` or `Or`."""
ALWAYS = And(())


@dataclass(frozen=True)
class Linear:
    """This is a constant plus a weighted sum of nodes."""

    terms: tuple[tuple[Node, Cost], ...]
    constant: Cost = 0


@dataclass(frozen=True)
class Compare:
    """This holds if the difference of its two sides stands in the relation to 0."""

    difference: Linear
    relation: str


@dataclass(frozen=True)
class HeadsOf:
    """This counts the agents of a color in one coalition. The parser states `share` and `has` in head counts."""

    color: str


@dataclass(frozen=True)
class Size:
    """This counts the agents of one coalition."""


@dataclass(frozen=True)
class Together:
    """This holds if all these agents are in one coalition."""

    agents: tuple[str, ...]


@dataclass(frozen=True)
class Apart:
    """This holds if no two of these agents are in one coalition."""

    agents: tuple[str, ...]


@dataclass(frozen=True)
class Sits:
    """This holds if the agent's coalition meets the condition."""

    agent: str
    condition: Node


@dataclass(frozen=True)
class Every:
    """This holds if all coalitions meet the condition, those of one agent too."""

    condition: Node


@dataclass(frozen=True)
class Coalitions:
    """This counts the coalitions that meet the condition."""

    condition: Node = ALWAYS


@dataclass(frozen=True)
class CostOf:
    """This is what one agent pays."""

    agent: str


@dataclass(frozen=True)
class TotalCost:
    """This is what all agents pay together."""


@dataclass(frozen=True)
class WorstCost:
    """This is the most that an agent pays."""


def outer_terms(node: Node) -> Iterator[Node]:
    """Yields the terms that speak of a whole outcome, from inside all arithmetic and logic."""
    match node:
        case Compare(difference):
            yield from outer_terms(difference)
        case Linear(terms):
            yield from (term for part, _ in terms for term in outer_terms(part))
        case Not(part):
            yield from outer_terms(part)
        case And(parts) | Or(parts):
            yield from (term for part in parts for term in outer_terms(part))
        case _:
            yield node


class Expression(str):
    """This is the text of an expression as the user gave it, which also carries its `tree`."""

    tree: Node

    @classmethod
    def of(cls, text: str, tree: Node) -> Expression:
        """Joins a text with the tree that was parsed from it."""
        expression = cls(text)
        expression.tree = tree
        return expression

    @property
    def is_truth(self) -> bool:
        """Tells whether it is a truth value rather than a number."""
        return not isinstance(self.tree, Linear)

    @cached_property
    def paired_agents(self) -> frozenset[str]:
        """Returns the agents of whom it asks who shares a coalition with whom."""
        groups = (term.agents for term in outer_terms(self.tree) if isinstance(term, Together | Apart))
        return frozenset().union(*groups)

    @cached_property
    def agents(self) -> frozenset[str]:
        """Returns all the agents that it names."""
        return self.paired_agents | {term.agent for term in outer_terms(self.tree) if isinstance(term, Sits | CostOf)}

    @cached_property
    def reads_costs(self) -> bool:
        """Tells whether it speaks of some cost."""
        return any(isinstance(term, CostOf | TotalCost | WorstCost) for term in outer_terms(self.tree))


def _conjuncts(node: Node) -> Iterator[Node]:
    match node:
        case And(parts):
            yield from (conjunct for part in parts for conjunct in _conjuncts(part))
        case Not(Together(agents)) if len(agents) == 2:
            yield Apart(agents)
        case Not(Apart(agents)) if len(agents) == 2:
            yield Together(agents)
        case _:
            yield node


def conjuncts(constraints: Iterable[Expression]) -> list[Node]:
    """Returns truth values that all hold exactly when the constraints do. None of them is an `And`."""
    return [conjunct for constraint in constraints for conjunct in _conjuncts(constraint.tree)]

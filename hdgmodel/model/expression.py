"""Defines the expressions in which users state constraints and objectives, and the leaves of their trees.

`HeadsOf` and `Size` speak of one coalition. They stand only in the condition of another leaf, which speaks of the
whole outcome.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import cached_property

from .tree import And, Compare, Linear, Node, Not, leaves

__all__ = [
    "ALWAYS",
    "Apart",
    "Coalitions",
    "Compare",
    "CostOf",
    "Every",
    "Expression",
    "HeadsOf",
    "Linear",
    "Node",
    "Sits",
    "Size",
    "Together",
    "TotalCost",
    "WorstCost",
    "conjuncts",
]

ALWAYS = And(())


@dataclass(frozen=True)
class HeadsOf:
    """Counts the agents of a color in one coalition. The parser states `share` and `has` in head counts."""

    color: str


@dataclass(frozen=True)
class Size:
    """Counts the agents of one coalition."""


@dataclass(frozen=True)
class Together:
    """Holds if all these agents are in one coalition."""

    agents: tuple[str, ...]


@dataclass(frozen=True)
class Apart:
    """Holds if no two of these agents are in one coalition."""

    agents: tuple[str, ...]


@dataclass(frozen=True)
class Sits:
    """Holds if the agent's coalition meets the condition."""

    agent: str
    condition: Node


@dataclass(frozen=True)
class Every:
    """Holds if all coalitions meet the condition, those of one agent too."""

    condition: Node


@dataclass(frozen=True)
class Coalitions:
    """Counts the coalitions that meet the condition."""

    condition: Node = ALWAYS


@dataclass(frozen=True)
class CostOf:
    """Stands for what one agent pays."""

    agent: str


@dataclass(frozen=True)
class TotalCost:
    """Stands for what all agents pay together."""


@dataclass(frozen=True)
class WorstCost:
    """Stands for the most that an agent pays."""


class Expression(str):
    """Keeps the text of an expression as the user gave it, and carries its `tree`."""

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
        """Returns the agents that it names in `together` or `apart`."""
        groups = (term.agents for term in leaves(self.tree) if isinstance(term, Together | Apart))
        return frozenset().union(*groups)

    @cached_property
    def agents(self) -> frozenset[str]:
        """Returns all the agents that it names."""
        return self.paired_agents | {term.agent for term in leaves(self.tree) if isinstance(term, Sits | CostOf)}

    @cached_property
    def reads_costs(self) -> bool:
        """Tells whether it speaks of some cost."""
        return any(isinstance(term, CostOf | TotalCost | WorstCost) for term in leaves(self.tree))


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

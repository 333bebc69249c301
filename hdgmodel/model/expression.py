"""Defines the expressions in which users state constraints and objectives."""

from __future__ import annotations

from collections.abc import Iterable
from functools import cached_property

from .normal_form import normal_conjuncts
from .quantities import ALWAYS, Apart, Coalitions, CostOf, Every, HeadsOf, Sits, Size, Together, TotalCost, WorstCost
from .tree import Compare, Linear, Node, leaves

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
        if isinstance(self.tree, Together | Apart):  # A game may have thousands of these.
            return frozenset(self.tree.agents)
        return self.paired_agents | {term.agent for term in leaves(self.tree) if isinstance(term, Sits | CostOf)}

    @cached_property
    def reads_costs(self) -> bool:
        """Tells whether it speaks of some cost."""
        return any(isinstance(term, CostOf | TotalCost | WorstCost) for term in leaves(self.tree))

    @cached_property
    def conjuncts(self) -> tuple[Node, ...]:
        """Returns the parts of the normal form of a truth value."""
        return normal_conjuncts(self.tree)


def conjuncts(constraints: Iterable[Expression]) -> list[Node]:
    """Returns truth values in normal form that all hold exactly when the constraints do. None of them is an `And`.

    Plans and solvers read these. The checker evaluates each `tree` as it was typed.
    """
    return list(dict.fromkeys(conjunct for constraint in constraints for conjunct in constraint.conjuncts))

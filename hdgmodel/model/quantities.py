"""Defines the leaves of an expression's tree.

`HeadsOf` and `Size` speak of one coalition. They stand only in the condition of another leaf, which speaks of the
whole outcome.
"""

from dataclasses import dataclass

from .tree import And, Node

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

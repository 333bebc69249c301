"""A game in which every agent has its own color and a utility, as a sparse matrix of whole numbers."""

from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from math import lcm
from typing import cast

from .collector import collector_paused
from .game import Game
from .palette import OWN
from .preference import Cost, Utility

WHOLE = Fraction(1)


@dataclass
class Values:
    """Holds what one agent thinks the agents are worth. Agents are numbered like their classes.

    Its utility in a coalition is `constant` plus `unit` times the sum of `worth` over the members, itself among them.
    If `is_fractional`, that sum is first divided by the coalition's size.

    Attributes:
        worth: What each agent is worth, in no particular order. Those who are worth 0 are left out.
        agents: The number of agents in the game.
    """

    worth: dict[int, int]
    is_fractional: bool
    unit: Fraction
    constant: Cost
    agents: int

    @cached_property
    def dense(self) -> list[int]:
        """Lists what each agent is worth, zeros too. It is for methods that look at all pairs anyway."""
        return [self.worth.get(other, 0) for other in range(self.agents)]


def is_given_by_values(game: Game) -> bool:
    """Tells whether every agent has a color of its own and a utility."""
    return game.preference_kinds == {Utility} and game.has_a_color_for_each_agent


def _row(agent: int, utility: Utility, agent_of: dict[str, int]) -> Values:
    # A color without an agent counts for nothing.
    worth = {agent_of[color]: value for color, value in utility.terms if color in agent_of}
    if len(worth) < len(utility.terms) and utility.measure == "share" and OWN in utility.weights:
        worth[agent] = worth.get(agent, 0) + utility.weights[OWN]

    # Each row has its own common denominator. Most are whole as they stand.
    whole = cast("dict[int, int]", worth)
    unit = WHOLE
    if not set(map(type, worth.values())) <= {int} or not all(worth.values()):
        scale = lcm(*[value.denominator for value in worth.values()])
        whole = {other: value.numerator * scale // value.denominator for other, value in worth.items() if value}
        unit = Fraction(1, scale)
    return Values(whole, utility.measure == "share", unit, utility.constant, len(agent_of))


def values_of(game: Game) -> list[Values]:
    """Returns a row for each agent of a game that is given by values. The game keeps them: do not change them."""
    kept = vars(game)  # As `cached_property` does.
    if "_values" not in kept:
        agent_of = {group.color: agent for agent, group in enumerate(game.classes)}
        rows = []
        with collector_paused():
            for agent, group in enumerate(game.classes):
                assert isinstance(group.preference, Utility)
                rows.append(_row(agent, group.preference, agent_of))
        kept["_values"] = rows
    return kept["_values"]

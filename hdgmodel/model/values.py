"""A game in which every agent has its own color and a utility, as a matrix of whole numbers."""

from fractions import Fraction
from math import lcm
from typing import NamedTuple

from .game import Game
from .palette import OWN
from .preference import Cost, Utility


class Values(NamedTuple):
    """Holds what one agent thinks the agents are worth. Agents are numbered like their classes.

    Its utility in a coalition is `constant` plus `unit` times the sum of `worth` over the members, itself among them.
    If `is_fractional`, that sum is first divided by the coalition's size.
    """

    worth: list[int]
    is_fractional: bool
    unit: Fraction
    constant: Cost


def is_given_by_values(game: Game) -> bool:
    """Tells whether every agent has a color of its own and a utility."""
    return game.preference_kinds == {Utility} and game.has_a_color_for_each_agent


def values_of(game: Game) -> list[Values]:
    """Returns a row for each agent of a game that is given by values."""
    rows = []
    for agent, group in enumerate(game.classes):
        utility = group.preference
        assert isinstance(utility, Utility)
        worth = [utility.weights.get(other.color, 0) for other in game.classes]
        worth[agent] += utility.weights.get(OWN, 0)

        # Each row has its own common denominator.
        scale = lcm(*(value.denominator for value in worth))
        whole = [int(value * scale) for value in worth]
        rows.append(Values(whole, utility.measure == "share", Fraction(1, scale), utility.constant))
    return rows

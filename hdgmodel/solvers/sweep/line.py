"""Puts the agents of a game on the line of shares, in numbers that fit 64 bits."""

from fractions import Fraction
from typing import NamedTuple

from hdgmodel.model.game import AgentClass, Game
from hdgmodel.model.preference import ClosestOwnShare, ClosestTo

from .kernel import Problem

MOST_AGENTS = 20_000
"""The kernel's products reach 8 times the fourth power of the agents."""


class Line(NamedTuple):
    """This is the kernel's problem, with the class of each of its agents."""

    problem: Problem
    class_of: list[int]


def obstacle(game: Game) -> str | None:
    """Says why the sweep cannot take a game whose kinds of preference it has declared. Returns None if it can."""
    limits = game.limits
    if len(game.heads) > 2:
        return f"it needs two colors, and this game has {len(game.heads):,}"
    if game.size > MOST_AGENTS:
        return f"it takes up to {MOST_AGENTS:,} agents"
    if limits.max_coalitions < game.size // limits.min_size or limits.max_nontrivial < min(
        limits.max_coalitions, game.size // 2
    ):
        return "it takes bounds on the sizes of coalitions, but none on their number"
    ideals = (group.preference for group in game.classes if isinstance(group.preference, ClosestTo))
    if any(color not in game.heads for ideal in ideals for color in ideal.weights):
        return "an ideal palette has a color that no agent has"
    return None


def _own_ideal(group: AgentClass) -> Fraction:
    if isinstance(group.preference, ClosestOwnShare):
        return Fraction(*group.preference.ideal)
    assert isinstance(group.preference, ClosestTo)
    return Fraction(group.preference.weights.get(group.color, 0), group.preference.total)


def simplified(ideal: Fraction, order: int) -> Fraction:
    """Returns a fraction that compares as the ideal does with every fraction whose denominator is at most `order`.

    It is the ideal itself, or else the mediant of the ideal's two neighbors among those fractions.
    """
    near = ideal.limit_denominator(order)
    if near == ideal:
        return ideal
    side = 1 if ideal > near else -1
    # Neighbors h/k and H/K satisfy Hk - hK = ±1, and the next one has the largest K that does.
    other = order - (order + side * pow(near.numerator, -1, near.denominator)) % near.denominator
    return Fraction(near.numerator + (near.numerator * other + side) // near.denominator, near.denominator + other)


def line_of(game: Game) -> Line:
    """Sorts the agents. An ideal is only ever compared with the middle of a share and an offer."""
    ideals = [simplified(_own_ideal(group), 2 * game.size * (game.size + 1)) for group in game.classes]
    colors = game.class_colors
    class_of = sorted(game.agent_classes(), key=lambda index: (colors[index], (-1) ** colors[index] * ideals[index]))
    reds, blues = (*game.heads.values(), 0)[:2]
    numerators, denominators = [ideals[i].numerator for i in class_of], [ideals[i].denominator for i in class_of]
    return Line(Problem(numerators, denominators, reds, blues, game.limits.min_size, game.limits.max_size), class_of)

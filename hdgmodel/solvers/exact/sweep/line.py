"""Puts the agents of a game on the line of shares, in numbers that fit 64 bits."""

from fractions import Fraction
from typing import NamedTuple

from hdgmodel.model.game import AgentClass, Game
from hdgmodel.model.preference import ClosestOwnShare, ClosestTo

from .kernel import BLUE, RED, Problem


class Line(NamedTuple):
    """The kernel's problem, with the class of each of its agents."""

    problem: Problem
    class_of: list[int]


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

    # The near neighbor h/k and the far one H/K satisfy Hk - hK = side, with the largest K within the order that does.
    side = 1 if ideal > near else -1
    inverse = pow(near.numerator, -1, near.denominator)
    far_denominator = order - (order + side * inverse) % near.denominator
    far_numerator = (near.numerator * far_denominator + side) // near.denominator
    return Fraction(near.numerator + far_numerator, near.denominator + far_denominator)


def line_of(game: Game) -> Line:
    """Sorts the agents. An ideal is only ever compared with the middle of a share and an offer."""
    largest_denominator = 2 * game.size * (game.size + 1)  # Of such a middle.
    ideals = [simplified(_own_ideal(group), largest_denominator) for group in game.classes]
    colors = game.class_colors

    def place(index: int) -> tuple[int, Fraction]:
        """Red comes first. The more blue a blue agent wants, the less red."""
        color = colors[index]
        return color, ideals[index] if color == RED else -ideals[index]

    class_of = sorted(game.agent_classes(), key=place)
    heads = [*game.heads.values(), 0]  # A game of one color has no blue agents.
    problem = Problem(
        numerator=[ideals[index].numerator for index in class_of],
        denominator=[ideals[index].denominator for index in class_of],
        reds=heads[RED],
        blues=heads[BLUE],
        min_size=game.limits.min_size,
        max_size=game.limits.max_size,
    )
    return Line(problem, class_of)

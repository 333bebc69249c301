"""Defines the condition on a move. It speaks of two sides: the coalition that is joined, and those left behind."""

from __future__ import annotations

from dataclasses import dataclass
from enum import IntEnum
from functools import cached_property
from typing import Literal, NamedTuple

from .inequalities import TRUE, at_most_zero, normal_form
from .tree import And, Node, evaluate, leaves

Side = Literal["joined", "left"]


class Votes(NamedTuple):
    """The agents on one side of a move, without the mover, and how many of them gain and lose by it."""

    members: int
    gain: int
    lose: int


NOBODY = Votes(0, 0, 0)
"""The side that is joined by leaving to be alone, and the side that a lone agent leaves."""


@dataclass(frozen=True)
class Tally:
    """A leaf of a condition: one of the numbers of one side."""

    side: Side
    number: Literal["members", "gain", "lose"]


TALLIES = {
    "joined": Tally("joined", "members"),
    "joined_gain": Tally("joined", "gain"),
    "joined_lose": Tally("joined", "lose"),
    "left": Tally("left", "members"),
    "left_gain": Tally("left", "gain"),
    "left_lose": Tally("left", "lose"),
}


class Conditions(IntEnum):
    """Kinds of condition. Each includes the one before."""

    VETOES = 0  # It only says that nobody on one side, or on both, may lose.
    ONE_SIDED = 1  # It is a conjunction of parts that speak of one side each.
    ANY = 2


@dataclass(frozen=True)
class MoveCondition:
    """A move counts if all three parts hold. They are in normal form, so most equal conditions compare equal."""

    joining: And
    """The conjuncts that speak only of the coalition that is joined. A condition that never holds is false here."""
    leaving: And
    """Those that speak only of the agents who are left behind."""
    mixed: And
    """Those that speak of both."""

    @classmethod
    def of(cls, tree: Node) -> MoveCondition:
        tree = normal_form(tree)
        joining, leaving, mixed = [], [], []
        for part in tree.parts if isinstance(tree, And) else (tree,):
            sides = {tally.side for tally in leaves(part)}
            if len(sides) == 2:
                mixed.append(part)
            elif "left" in sides:
                leaving.append(part)
            else:
                joining.append(part)
        return cls(And(tuple(joining)), And(tuple(leaving)), And(tuple(mixed)))

    @cached_property
    def tree(self) -> And:
        return And((*self.joining.parts, *self.leaving.parts, *self.mixed.parts))

    @cached_property
    def tallies(self) -> frozenset[Tally]:
        """The numbers that it reads."""
        return frozenset(leaves(self.tree))

    def reads(self, side: Side) -> bool:
        return side in self._sides

    @cached_property
    def _sides(self) -> frozenset[Side]:
        return frozenset(tally.side for tally in self.tallies)

    @cached_property
    def voting_sides(self) -> frozenset[Side]:
        """The sides on which it asks who gains or loses. The number of members follows from the shape alone."""
        return frozenset(tally.side for tally in self.tallies if tally.number != "members")

    @cached_property
    def kind(self) -> Conditions:
        if self.mixed.parts:
            return Conditions.ANY
        return Conditions.VETOES if set(self.tree.parts) <= _VETOES else Conditions.ONE_SIDED

    @cached_property
    def always_allows_being_alone(self) -> bool:
        """Whether it is plain that leaving to be alone counts, whoever is left behind. False proves nothing."""
        nobody_is_joined = {tally: 0 for tally in TALLIES.values() if tally.side == "joined"}
        return bool(normal_form(self.tree, nobody_is_joined) == TRUE)

    def allows_joining(self, joined: Votes) -> bool:
        return _holds(self.joining, joined, NOBODY)

    def allows_leaving(self, left: Votes) -> bool:
        return _holds(self.leaving, NOBODY, left)

    def holds(self, joined: Votes, left: Votes) -> bool:
        return _holds(self.tree, joined, left)


def _holds(tree: And, joined: Votes, left: Votes) -> bool:
    return not tree.parts or bool(
        evaluate(tree, lambda tally: getattr(joined if tally.side == "joined" else left, tally.number))
    )


_VETOES = {at_most_zero(TALLIES[name]) for name in ("joined_lose", "left_lose")}

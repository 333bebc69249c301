"""Partitions, written compactly: over classes for solvers, over named entries for users."""

from __future__ import annotations

from collections import Counter, deque
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from math import factorial, prod
from typing import Any, TypeVar

from .game import Game

Members = tuple[tuple[int, int], ...]
"""One coalition, as sorted pairs of a class and how many of its agents sit there."""

Seating = tuple[tuple[Members, int], ...]
"""A partition up to interchangeable agents: sorted pairs of a coalition and its number of copies."""


@dataclass(frozen=True, slots=True)
class Coalition:
    """One or more equal coalitions of an outcome.

    Attributes:
        members: For each entry's name, how many of its agents sit in one such coalition.
        copies: How many such coalitions there are.
    """

    members: Mapping[str, int]
    copies: int = 1

    @property
    def size(self) -> int:
        """The agents in one copy."""
        return sum(self.members.values())

    def to_dict(self) -> dict[str, Any]:
        return {"members": dict(self.members), "copies": self.copies}


Outcome = tuple[Coalition, ...]


def seating_of(coalitions: Iterable[tuple[Mapping[int, int], int]]) -> Seating:
    """The one way to write these coalitions, given as (agents by class, copies), so that equal partitions are equal."""
    merged: Counter[Members] = Counter()
    for members, copies in coalitions:
        if copies and (seated := tuple(sorted((int(index), int(n)) for index, n in members.items() if n))):
            merged[seated] += int(copies)
    return tuple(sorted(merged.items()))


def members_of(game: Game, coalition: Coalition) -> Counter[int]:
    members: Counter[int] = Counter()
    for name, count in coalition.members.items():
        members[game.class_of[name]] += count
    return members


def coalition_heads(game: Game, coalition: Coalition) -> dict[str, int]:
    heads = game.heads_of(members_of(game, coalition).items())
    return {color: heads[color] for color in sorted(heads, key=game.color_order.__getitem__)}


Label = TypeVar("Label")


def deal(
    seats: Mapping[Any, int], copies: int, supplies: Mapping[Any, deque[tuple[Label, int]]]
) -> list[tuple[dict[Label, int], int]]:
    """Fills copies of a coalition that has `seats[kind]` seats of each kind, using up `supplies[kind]`.

    The work grows with the number of labels, not of agents: equal copies are filled at one stroke.
    """
    filled = []
    while copies:
        alike = max(1, min(copies, *(supplies[kind][0][1] // wanted for kind, wanted in seats.items())))
        members: dict[Label, int] = {}
        for kind, wanted in seats.items():
            while wanted:
                label, left = supplies[kind].popleft()
                taken = min(wanted, left)
                members[label] = members.get(label, 0) + taken
                wanted -= taken
                if left > taken * alike:
                    supplies[kind].appendleft((label, left - taken * alike))
        filled.append((members, alike))
        copies -= alike
    return filled


def seats_everyone(game: Game, seating: Seating) -> bool:
    seated: Counter[int] = Counter()
    for members, copies in seating:
        for index, count in members:
            seated[index] += count * copies
    return seated == {index: group.agents for index, group in enumerate(game.classes)}


def outcome_of(game: Game, seating: Seating) -> Outcome:
    """Puts names to a seating, larger coalitions first."""
    supplies = {
        index: deque((entry.name, entry.agents) for entry in group.entries) for index, group in enumerate(game.classes)
    }
    by_size = sorted(seating, key=lambda block: -sum(count for _, count in block[0]))
    return tuple(Coalition(*named) for members, copies in by_size for named in deal(dict(members), copies, supplies))


def partitions_behind(game: Game, seating: Seating) -> int:
    """How many partitions of the individual agents this seating stands for."""
    symmetries = prod(
        factorial(copies) * prod(factorial(count) for _, count in members) ** copies for members, copies in seating
    )
    return prod(factorial(group.agents) for group in game.classes) // symmetries

"""Writes partitions compactly: as a `Seating` over classes for solvers, and as an `Outcome` over names for users."""

from __future__ import annotations

from collections import Counter, deque
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from math import factorial, prod
from typing import Any, TypeVar

from .game import Game

Members = tuple[tuple[int, int], ...]  # One coalition, as sorted pairs of a class and how many of its agents sit there.

# A partition up to interchangeable agents, as sorted pairs of a coalition and its number of copies.
Seating = tuple[tuple[Members, int], ...]


@dataclass(frozen=True, slots=True)
class Coalition:
    """Stands for one or more equal coalitions of an outcome.

    Attributes:
        members: For each entry's name, how many of its agents sit in one such coalition.
        copies: How many such coalitions there are.
    """

    members: Mapping[str, int]
    copies: int = 1

    @property
    def size(self) -> int:
        """Returns the number of agents in one copy."""
        return sum(self.members.values())

    def to_dict(self) -> dict[str, Any]:
        """Returns the members and the copies as plain data for JSON."""
        return {"members": dict(self.members), "copies": self.copies}


Outcome = tuple[Coalition, ...]  # A partition with names. Deviations refer to a coalition by its position here.


def seating_of(coalitions: Iterable[tuple[Mapping[int, int], int]]) -> Seating:
    """Returns the canonical seating of these coalitions, so that equal partitions compare equal.

    Each comes as its number of agents by class, with its copies. Zeros are dropped.
    """
    merged: Counter[Members] = Counter()
    for members, copies in coalitions:
        if not copies:
            continue
        seated = sorted((int(index), int(count)) for index, count in members.items() if count)
        if seated:
            merged[tuple(seated)] += int(copies)
    return tuple(sorted(merged.items()))


def members_of(game: Game, coalition: Coalition) -> Counter[int]:
    """Counts the agents of each class in one copy of the coalition."""
    members: Counter[int] = Counter()
    for name, count in coalition.members.items():
        index = game.class_of[name]
        members[index] = members.get(index, 0) + count
    return members


def coalition_heads(game: Game, coalition: Coalition) -> dict[str, int]:
    """Counts the agents of each color in one copy of the coalition, in the game's order of colors."""
    heads = game.heads_of(members_of(game, coalition).items())
    return {color: heads[color] for color in sorted(heads, key=game.color_order.__getitem__)}


Label = TypeVar("Label")


def deal(
    seats: Mapping[Any, int], copies: int, supplies: Mapping[Any, deque[tuple[Label, int]]]
) -> list[tuple[dict[Label, int], int]]:
    """Fills the copies of a coalition with labelled agents.

    The work grows with the number of labels, not of agents: equal copies are filled at one stroke.

    Args:
        seats: The number of seats of each kind in one copy. Each is positive.
        copies: How many copies to fill.
        supplies: For each kind, a queue of labels with their numbers of agents. Those who are seated are removed.

    Returns:
        Pairs of a coalition, as its number of agents by label, and its copies.
    """
    filled = []
    while copies:
        # Copies are alike as long as the first label in every queue lasts.
        lasts_for = [supplies[kind][0][1] // wanted for kind, wanted in seats.items()]
        alike = max(1, min(copies, *lasts_for))

        # Fill one copy, and take its agents from the supplies once for each copy that is alike.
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
    """Tells whether the seating has exactly as many agents of each class as the game. It ignores the bounds."""
    seated: dict[int, int] = {}
    for members, copies in seating:
        for index, count in members:
            seated[index] = seated.get(index, 0) + count * copies
    return seated == {index: group.agents for index, group in enumerate(game.classes)}


def outcome_of(game: Game, seating: Seating) -> Outcome:
    """Puts names to a seating, larger coalitions first."""
    by_size = sorted(seating, key=lambda block: -sum(count for _, count in block[0]))
    if len(game.classes) == len(game.entries):  # Each class has one name, so there is nothing to deal.
        names = [entry.name for entry in game.entries]
        return tuple(Coalition({names[index]: n for index, n in members}, copies) for members, copies in by_size)
    supplies = {
        index: deque((entry.name, entry.agents) for entry in group.entries) for index, group in enumerate(game.classes)
    }
    return tuple(Coalition(*named) for members, copies in by_size for named in deal(dict(members), copies, supplies))


def partitions_behind(game: Game, seating: Seating) -> int:
    """Counts the partitions of the individual agents that this seating stands for."""
    # Neither the order of equal copies matters, nor that of the agents of one class in one coalition.
    symmetries = prod(
        factorial(copies) * prod(factorial(count) for _, count in members) ** copies for members, copies in seating
    )
    return prod(factorial(group.agents) for group in game.classes) // symmetries

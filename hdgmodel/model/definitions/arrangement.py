"""Indexes an outcome for the definitions, which ask who sits where and how they like it."""

from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

from ..deviation import Seat
from ..game import Game
from ..outcome import Outcome, members_of
from ..palette import Heads


@dataclass(eq=False)
class Alike:
    """Groups the coalitions of an outcome that have the same head counts.

    Attributes:
        heads: The head counts of each of them.
        size: The number of agents in each of them.
        positions: Their positions in the outcome, in rising order.
    """

    heads: Heads
    size: int
    positions: list[int] = field(default_factory=list)


class Arrangement:
    """Holds an outcome with the look-ups that all concepts need. The outcome must seat every agent.

    A `position` points into the outcome, and an `index` into `game.classes`.

    Attributes:
        members: `members[position][index]` counts the agents of that class in one copy of that coalition.
        positions_of: `positions_of[index]` lists the coalitions in which that class sits.
    """

    def __init__(self, game: Game, outcome: Outcome) -> None:
        self.game = game
        self.outcome = outcome
        self.members = [members_of(game, coalition) for coalition in outcome]
        self.positions_of: dict[int, list[int]] = {}
        for position, members in enumerate(self.members):
            for index in members:
                self.positions_of.setdefault(index, []).append(position)

    @cached_property
    def group_at(self) -> list[Alike]:
        """Lists, at the position of each coalition, the group of those with its head counts."""
        groups: dict[frozenset[tuple[str, int]], Alike] = {}
        group_at = []
        for position, members in enumerate(self.members):
            heads = self.game.heads_of(members.items())
            group = groups.setdefault(frozenset(heads.items()), Alike(heads, members.total()))
            group.positions.append(position)
            group_at.append(group)
        return group_at

    @cached_property
    def groups(self) -> list[Alike]:
        """Lists each group once."""
        return list(dict.fromkeys(self.group_at))

    @cached_property
    def stay(self) -> dict[Seat, Any]:
        """Maps each seat to the rank that its agents give their own coalition."""
        ranks = [self.game.ranks_among(members, group.heads) for members, group in zip(self.members, self.group_at)]
        return {
            Seat(position, index): ranks[position][index]
            for index, positions in self.positions_of.items()
            for position in positions
        }

    def color(self, index: int) -> str:
        """Returns the color of a class."""
        return self.game.classes[index].color

    def rank(self, index: int, heads: Heads) -> Any:
        """Asks a class for its rank of these head counts, which must include the agent who judges."""
        group = self.game.classes[index]
        return group.preference.rank(heads, group.color)

    def seats_of(self, index: int) -> list[Seat]:
        """Returns a seat for each position at which the class sits."""
        return [Seat(position, index) for position in self.positions_of[index]]

    def worst_stay(self, index: int) -> Any:
        """Returns the worst rank that any agent of the class gives its own coalition."""
        return max(self.stay[seat] for seat in self.seats_of(index))

    def agents_at(self, seat: Seat) -> int:
        """Counts the agents of a seat, over all copies of its coalition."""
        return self.members[seat.position][seat.index_of_class] * self.outcome[seat.position].copies

    def are_two(self, first: int, second: int) -> bool:
        """Tells whether these positions can stand for two different coalitions, as one with several copies can."""
        return first != second or self.outcome[first].copies > 1

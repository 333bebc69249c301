"""An outcome as the definitions look at it."""

from dataclasses import dataclass, field
from typing import Any

from ..deviation import Seat
from ..game import Game
from ..outcome import Outcome, members_of
from ..palette import Heads


@dataclass(eq=False)
class Alike:
    """The coalitions of an outcome that have the same head counts."""

    heads: Heads
    size: int
    positions: list[int] = field(default_factory=list)


class Arrangement:
    def __init__(self, game: Game, outcome: Outcome) -> None:
        self.game, self.outcome = game, outcome
        self.members = [members_of(game, coalition) for coalition in outcome]
        self.group_at: list[Alike] = []
        self.positions_of: dict[int, list[int]] = {}
        groups: dict[frozenset[tuple[str, int]], Alike] = {}
        for position, members in enumerate(self.members):
            heads = game.heads_of(members.items())
            group = groups.setdefault(frozenset(heads.items()), Alike(heads, members.total()))
            group.positions.append(position)
            self.group_at.append(group)
            for index in members:
                self.positions_of.setdefault(index, []).append(position)
        self.groups = list(groups.values())
        ranks = [game.ranks_among(members, group.heads) for members, group in zip(self.members, self.group_at)]
        self.stay = {
            Seat(position, index): ranks[position][index]
            for index, positions in self.positions_of.items()
            for position in positions
        }

    def color(self, index: int) -> str:
        return self.game.classes[index].color

    def rank(self, index: int, heads: Heads) -> Any:
        group = self.game.classes[index]
        return group.preference.rank(heads, group.color)

    def seats_of(self, index: int) -> list[Seat]:
        return [Seat(position, index) for position in self.positions_of[index]]

    def worst_stay(self, index: int) -> Any:
        return max(self.stay[seat] for seat in self.seats_of(index))

    def agents_at(self, seat: Seat) -> int:
        return self.members[seat.position][seat.index_of_class] * self.outcome[seat.position].copies

    def are_two(self, first: int, second: int) -> bool:
        """Whether these positions can stand for two different coalitions."""
        return first != second or self.outcome[first].copies > 1

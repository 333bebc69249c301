"""The deviations of one agent, who joins another coalition or leaves to be alone."""

from dataclasses import dataclass, field
from heapq import nsmallest
from operator import itemgetter
from typing import Any

from .deviation import Deviation
from .game import Game
from .outcome import Outcome, members_of
from .palette import Heads, joined


@dataclass
class _Alike:
    """The coalitions of an outcome that have the same head counts."""

    heads: Heads
    positions: list[int] = field(default_factory=list)
    open_to: dict[str, list[int]] = field(default_factory=dict)


class _Judge:
    def __init__(self, game: Game, outcome: Outcome, needs_consent: bool) -> None:
        self.game, self.outcome, self.needs_consent = game, outcome, needs_consent
        self.members = [members_of(game, coalition) for coalition in outcome]
        groups: dict[frozenset[tuple[str, int]], _Alike] = {}
        self.group_at = []
        for position, members in enumerate(self.members):
            heads = game.heads_of(members.items())
            group = groups.setdefault(frozenset(heads.items()), _Alike(heads))
            group.positions.append(position)
            self.group_at.append(group)
        self.groups = list(groups.values())

    def accepts(self, position: int, color: str) -> bool:
        if not self.needs_consent:
            return True
        before = self.group_at[position].heads
        after = joined(before, color)
        hosts = (self.game.classes[index] for index in self.members[position])
        return all(
            host.preference.rank(after, host.color) <= host.preference.rank(before, host.color) for host in hosts
        )

    def open_positions(self, group: _Alike, color: str) -> list[int]:
        """Up to two coalitions of the group that take this color: one of them may be the agent's own."""
        if color not in group.open_to:
            accepting = (position for position in group.positions if self.accepts(position, color))
            group.open_to[color] = [position for _, position in zip(range(2), accepting)]
        return group.open_to[color]

    def best_offers(self, index: int, to_beat: Any) -> list[tuple[Any, int]]:
        color, preference, _, _ = self.game.classes[index]
        offers = []
        for group in self.groups:
            rank = preference.rank(joined(group.heads, color), color)
            if rank < to_beat:
                offers += [(rank, position) for position in self.open_positions(group, color)]
        return nsmallest(2, offers, key=itemgetter(0))

    def moves(self, index: int, seats: list[int]) -> dict[int, int | None]:
        """For each of the class's seats that it would leave, the best target."""
        color, preference, _, _ = self.game.classes[index]
        alone = preference.rank({color: 1}, color)
        staying = {seat: preference.rank(self.group_at[seat].heads, color) for seat in seats}
        offers = self.best_offers(index, min(alone, max(staying.values())))
        moves: dict[int, int | None] = {}
        for seat, stay in staying.items():
            others = [offer for offer in offers if offer[1] != seat or self.outcome[seat].copies > 1]
            rank, target = others[0] if others else (alone, None)
            if rank < stay:
                moves[seat] = target
        return moves


def find_moves(game: Game, outcome: Outcome, needs_consent: bool) -> list[Deviation]:
    """Everyone who would move, each with the best move."""
    judge = _Judge(game, outcome, needs_consent)
    seats: dict[int, list[int]] = {}
    for position, members in enumerate(judge.members):
        for index in members:
            seats.setdefault(index, []).append(position)
    moves = {index: judge.moves(index, positions) for index, positions in seats.items()}
    return [
        Deviation(name, count * coalition.copies, position, moves[game.class_of[name]][position], needs_consent)
        for position, coalition in enumerate(outcome)
        for name, count in coalition.members.items()
        if position in moves[game.class_of[name]]
    ]

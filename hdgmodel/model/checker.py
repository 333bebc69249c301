"""The checker. It follows the definitions and asks the preferences themselves, so it shares no fault with a solver."""

from __future__ import annotations

from collections import Counter
from dataclasses import dataclass, field
from heapq import nsmallest
from operator import itemgetter
from typing import Any, NamedTuple

from hdgmodel.errors import quoted, unknown

from .game import Game, Stability
from .outcome import Outcome, members_of
from .palette import Heads, joined

MOST_PROBLEMS = 20


class Deviation(NamedTuple):
    """The best move of `agents` agents of one entry, between two positions in the outcome. No target means alone."""

    name: str
    agents: int
    source: int
    target: int | None


def find_problems(game: Game, outcome: Outcome) -> list[str]:
    """Why these coalitions are not a partition of the agents within the bounds; empty if they are."""
    seated: Counter[str] = Counter()
    for coalition in outcome:
        for name, count in coalition.members.items():
            seated[name] += count * coalition.copies
    strangers = [name for name in seated if name not in game.class_of]
    problems = [unknown("agent", name, game.class_of) for name in strangers[:MOST_PROBLEMS]]
    for entry in game.entries:
        if seated[entry.name] != entry.agents:
            problems.append(f"{quoted(entry.name)} has {seated[entry.name]:,} seats, not {entry.agents:,}")
    bounds = game.bounds
    for number, coalition in enumerate(outcome, 1):
        if coalition.size < (bounds.min_size or 1):
            problems.append(f"coalition {number} has size {coalition.size:,}; min_size is {bounds.min_size or 1:,}")
        if bounds.max_size is not None and coalition.size > bounds.max_size:
            problems.append(f"coalition {number} has size {coalition.size:,}; max_size is {bounds.max_size:,}")
    total = sum(coalition.copies for coalition in outcome)
    if bounds.max_coalitions is not None and total > bounds.max_coalitions:
        problems.append(f"there are {total:,} coalitions; max_coalitions is {bounds.max_coalitions:,}")
    nontrivial = sum(coalition.copies for coalition in outcome if coalition.size > 1)
    if bounds.max_nontrivial is not None and nontrivial > bounds.max_nontrivial:
        problems.append(f"{nontrivial:,} coalitions have two or more; max_nontrivial is {bounds.max_nontrivial:,}")
    if len(problems) > MOST_PROBLEMS:
        problems[MOST_PROBLEMS:] = [f"and {len(problems) - MOST_PROBLEMS:,} more"]
    return problems


@dataclass
class _Alike:
    """The coalitions of an outcome that have the same head counts."""

    heads: Heads
    positions: list[int] = field(default_factory=list)
    open_to: dict[str, list[int]] = field(default_factory=dict)


class _Judge:
    def __init__(self, game: Game, outcome: Outcome, stability: Stability) -> None:
        self.game, self.outcome, self.stability = game, outcome, stability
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
        if self.stability == "nash":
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


def find_deviations(game: Game, outcome: Outcome, stability: Stability) -> list[Deviation]:
    """Everyone who would move, each with the best move. The outcome must be free of problems."""
    judge = _Judge(game, outcome, stability)
    seats: dict[int, list[int]] = {}
    for position, members in enumerate(judge.members):
        for index in members:
            seats.setdefault(index, []).append(position)
    moves = {index: judge.moves(index, positions) for index, positions in seats.items()}
    return [
        Deviation(name, count * coalition.copies, position, moves[game.class_of[name]][position])
        for position, coalition in enumerate(outcome)
        for name, count in coalition.members.items()
        if position in moves[game.class_of[name]]
    ]

"""Finds the deviations in which one agent joins another coalition, or leaves to be alone."""

from collections import Counter, defaultdict
from collections.abc import Mapping
from heapq import nsmallest
from typing import Any, NamedTuple

from ..deviation import Actions, Moving, Seat
from ..moves import Moves
from ..palette import Heads, joined, left_by
from ..votes import NOBODY, MoveCondition, Votes
from .arrangement import Alike, Arrangement


class _Offer(NamedTuple):
    """Holds the rank that an agent would get at position `target`. Being alone has no target, and the size 0."""

    rank: Any
    target: int | None
    target_size: int
    votes: Votes


class _Judge:
    """Decides which moves tempt an agent, and which of them the bounds and the other agents allow."""

    def __init__(self, arrangement: Arrangement, moves: Moves, condition: MoveCondition) -> None:
        self.arrangement = arrangement
        self.moves = moves
        self.condition = condition
        self.limits = arrangement.game.limits
        self.coalitions = sum(coalition.copies for coalition in arrangement.outcome)
        self.nontrivial = sum(coalition.copies for coalition in arrangement.outcome if coalition.size > 1)
        self._open: dict[tuple[Alike, str], list[tuple[int, Votes]]] = {}

    def may_enter(self, size: int) -> bool:
        """Tells whether the kind of moves lets an agent join a coalition of this size. The size 0 is being alone."""
        return self.moves is Moves.ANY or self.limits.min_size <= size + 1 <= self.limits.max_size

    def keeps_other_bounds(self, source_size: int, target_size: int) -> bool:
        """Tells whether a move keeps the source's `min_size` and the bounds on the number of coalitions.

        The sizes are those before the move. Only feasible moves can fail this test.
        """
        if self.moves is not Moves.FEASIBLE:
            return True

        # Leaving to be alone adds a coalition, and a lone agent who leaves removes one.
        coalitions = self.coalitions + (target_size == 0) - (source_size == 1)
        # Joining a lone agent makes a nontrivial coalition, and leaving a pair ends one.
        nontrivial = self.nontrivial + (target_size == 1) - (source_size == 2)
        keeps_min_size = source_size == 1 or source_size - 1 >= self.limits.min_size
        return keeps_min_size and coalitions <= self.limits.max_coalitions and nontrivial <= self.limits.max_nontrivial

    def votes(self, position: int, members: Mapping[int, int], after: Heads) -> Votes:
        """Counts who of these members of the coalition gains, and who loses, if its head counts become `after`."""
        gain = lose = 0
        for index, count in members.items():
            before = self.arrangement.stay[Seat(position, index)]
            rank = self.arrangement.rank(index, after)
            if rank < before:
                gain += count
            elif before < rank:
                lose += count
        return Votes(sum(members.values()), gain, lose)

    def on_arrival(self, position: int, color: str) -> Votes:
        """Returns how the coalition takes an agent of this color. Nobody is asked if the condition ignores them."""
        if not self.condition.reads("joined"):
            return NOBODY
        after = joined(self.arrangement.group_at[position].heads, color)
        return self.votes(position, self.arrangement.members[position], after)

    def on_departure(self, seat: Seat) -> Votes:
        """Returns the same for those whom one agent of this seat leaves behind."""
        if not self.condition.reads("left"):
            return NOBODY
        remaining = self.arrangement.members[seat.position] - Counter([seat.index_of_class])
        heads = self.arrangement.group_at[seat.position].heads
        return self.votes(seat.position, remaining, left_by(heads, self.arrangement.color(seat.index_of_class)))

    def open_positions(self, group: Alike, color: str) -> list[tuple[int, Votes]]:
        """Returns the coalitions of the group that may take this color, with their votes.

        Of those that the rest of the condition cannot tell apart, two are enough, since one may be the agent's own.
        """
        if (group, color) not in self._open:
            accepting = self._open[group, color] = []
            seen: Counter[Votes | None] = Counter()
            for position in group.positions:
                votes = self.on_arrival(position, color)
                if self.condition.allows_joining(votes) and seen[self._what_matters(votes)] < 2:
                    seen[self._what_matters(votes)] += 1
                    accepting.append((position, votes))
                if seen[None] == 2:
                    break
        return self._open[group, color]

    def _what_matters(self, votes: Votes) -> Votes | None:
        """Once a coalition is open, its votes matter only to a condition that mixes the sides."""
        return votes if self.condition.mixed.parts else None

    def best_offers(self, index: int) -> list[_Offer]:
        """Returns the offers to a class: being alone, and the best two of each kind of coalition.

        The bounds treat lone agents and larger coalitions differently, and the condition may treat votes differently.
        """
        arrangement = self.arrangement
        color = self.arrangement.color(index)
        worst = arrangement.worst_stay(index)
        best = []
        if self.may_enter(0):
            best.append(_Offer(arrangement.rank(index, {color: 1}), None, 0, NOBODY))

        # A coalition makes an offer if it has room, tempts someone of the class, and accepts the color.
        by_kind: defaultdict[tuple[bool, Votes | None], list[_Offer]] = defaultdict(list)
        for group in arrangement.groups:
            if not self.may_enter(group.size):
                continue
            rank = arrangement.rank(index, joined(group.heads, color))
            if rank < worst:
                for position, votes in self.open_positions(group, color):
                    kind = group.size == 1, self._what_matters(votes)
                    by_kind[kind].append(_Offer(rank, position, group.size, votes))

        for kind in sorted(by_kind, key=lambda kind: kind[0]):
            best += nsmallest(2, by_kind[kind], key=_by_rank)
        return best

    def best_move(self, seat: Seat, offers: list[_Offer]) -> Moving | None:
        """Returns the best allowed move by which an agent of this seat gains, or None if there is none."""
        arrangement = self.arrangement
        stay = arrangement.stay[seat]
        source_size = arrangement.group_at[seat.position].size

        tempting = []
        for offer in offers:
            if not offer.rank < stay:
                continue
            is_elsewhere = offer.target is None or arrangement.are_two(seat.position, offer.target)
            if is_elsewhere and self.keeps_other_bounds(source_size, offer.target_size):
                tempting.append(offer)

        if not tempting:
            return None
        condition = self.condition
        left = self.on_departure(seat)
        best = min((offer for offer in tempting if condition.holds(offer.votes, left)), key=_by_rank, default=None)
        if best is None:
            return None
        return Moving(
            best.target, best.votes if condition.reads("joined") else None, left if condition.reads("left") else None
        )


def _by_rank(offer: _Offer) -> Any:
    return offer.rank


def find_moves(arrangement: Arrangement, moves: Moves, condition: MoveCondition) -> Actions:
    """Finds the best move of each seat whose agents gain by one that meets the condition."""
    judge = _Judge(arrangement, moves, condition)
    found = Actions()
    for index in arrangement.positions_of:
        offers = judge.best_offers(index)
        for seat in arrangement.seats_of(index):
            if move := judge.best_move(seat, offers):
                found.by_seat[seat] = move
    return found

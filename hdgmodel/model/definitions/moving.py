"""Finds the deviations in which one agent joins another coalition, or leaves to be alone."""

from collections.abc import Iterable
from heapq import nsmallest
from itertools import islice
from typing import Any, NamedTuple

from ..deviation import Actions, Moving, Seat
from ..moves import Moves
from ..palette import Heads, joined, left_by
from .arrangement import Alike, Arrangement


class _Offer(NamedTuple):
    """Holds the rank that an agent would get at position `target`. Being alone has no target, and the size 0."""

    rank: Any
    target: int | None
    target_size: int


class _Judge:
    """Decides which moves tempt an agent, and which of them the bounds and the other agents allow."""

    def __init__(self, arrangement: Arrangement, moves: Moves, asks_joined: bool, asks_left: bool) -> None:
        self.arrangement = arrangement
        self.moves = moves
        self.asks_joined = asks_joined
        self.asks_left = asks_left
        self.limits = arrangement.game.limits
        self.coalitions = sum(coalition.copies for coalition in arrangement.outcome)
        self.nontrivial = sum(coalition.copies for coalition in arrangement.outcome if coalition.size > 1)
        self._open: dict[tuple[Alike, str], list[int]] = {}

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

    def someone_loses(self, position: int, classes: Iterable[int], after: Heads) -> bool:
        """Tells whether one of these classes prefers its coalition at this position to the head counts `after`."""
        arrangement = self.arrangement
        for index in classes:
            before = arrangement.stay[Seat(position, index)]
            if before < arrangement.rank(index, after):
                return True
        return False

    def accepts(self, position: int, color: str) -> bool:
        """Tells whether the coalition lets in an agent of this color. It always does if its consent is not asked."""
        if not self.asks_joined:
            return True
        members = self.arrangement.members[position]
        after = joined(self.arrangement.group_at[position].heads, color)
        return not self.someone_loses(position, members, after)

    def lets_go(self, seat: Seat) -> bool:
        """Tells whether those left behind let one agent of this seat go. They always do if they are not asked."""
        if not self.asks_left:
            return True
        members = self.arrangement.members[seat.position]
        # The mover's own class is asked only if another of its agents stays behind.
        remaining = [index for index, count in members.items() if index != seat.index_of_class or count > 1]
        heads = self.arrangement.group_at[seat.position].heads
        after = left_by(heads, self.arrangement.color(seat.index_of_class))
        return not self.someone_loses(seat.position, remaining, after)

    def open_positions(self, group: Alike, color: str) -> list[int]:
        """Returns up to two coalitions of the group that take this color, since one may be the agent's own."""
        if (group, color) not in self._open:
            accepting = (position for position in group.positions if self.accepts(position, color))
            self._open[group, color] = list(islice(accepting, 2))
        return self._open[group, color]

    def best_offers(self, index: int) -> list[_Offer]:
        """Returns the offers to a class: being alone, the best two lone agents and the best two larger coalitions.

        The bounds treat these three kinds differently. Of each pair, one may be the agent's own coalition.
        """
        arrangement = self.arrangement
        color = self.arrangement.color(index)
        worst = arrangement.worst_stay(index)
        alone = []
        if self.may_enter(0):
            alone.append(_Offer(arrangement.rank(index, {color: 1}), None, 0))

        # A coalition makes an offer if it has room, tempts someone of the class, and accepts the color.
        lone_agents: list[_Offer] = []
        larger: list[_Offer] = []
        for group in arrangement.groups:
            if not self.may_enter(group.size):
                continue
            rank = arrangement.rank(index, joined(group.heads, color))
            if rank < worst:
                offers = lone_agents if group.size == 1 else larger
                for position in self.open_positions(group, color):
                    offers.append(_Offer(rank, position, group.size))

        return alone + nsmallest(2, larger, key=_by_rank) + nsmallest(2, lone_agents, key=_by_rank)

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

        # The consent of those left behind does not depend on the target.
        if not tempting or not self.lets_go(seat):
            return None
        best = min(tempting, key=_by_rank)
        return Moving(best.target, self.asks_joined, self.asks_left)


def _by_rank(offer: _Offer) -> Any:
    return offer.rank


def find_moves(arrangement: Arrangement, moves: Moves, asks_joined: bool, asks_left: bool) -> Actions:
    """Finds the best move of each seat whose agents would move.

    With `asks_joined`, a member of the target who would lose can veto a move. With `asks_left`, so can a member who
    is left behind.
    """
    judge = _Judge(arrangement, moves, asks_joined, asks_left)
    found = Actions()
    for index in arrangement.positions_of:
        offers = judge.best_offers(index)
        for seat in arrangement.seats_of(index):
            if move := judge.best_move(seat, offers):
                found.by_seat[seat] = move
    return found

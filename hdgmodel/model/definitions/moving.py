"""Finds the deviations in which one agent joins another coalition, or leaves to be alone."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Mapping
from heapq import nsmallest
from itertools import filterfalse, islice
from typing import Any, NamedTuple

from ..deviation import Actions, Moving, Seat
from ..moves import Moves
from ..palette import Heads, joined, left_by
from ..values import is_given_by_values
from ..votes import NOBODY, MoveCondition, Votes
from .arrangement import Alike, Arrangement
from .sums import Sums

_Kind = tuple[bool, Votes | None]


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

    def kind(self, size: int, votes: Votes) -> _Kind:
        """Returns all that the bounds and the condition still ask of a coalition that has room and is open."""
        return size == 1, self._what_matters(votes)

    def tempted(self) -> Iterable[int]:
        """Returns the classes that might gain by a move."""
        return self.arrangement.positions_of

    def offers(self, index: int) -> Iterator[_Offer]:
        """Yields the offers of the coalitions that have room, tempt someone of the class, and accept its color."""
        arrangement = self.arrangement
        color = arrangement.color(index)
        worst = arrangement.worst_stay(index)
        for group in arrangement.groups:
            if not self.may_enter(group.size):
                continue
            rank = arrangement.rank(index, joined(group.heads, color))
            if rank < worst:
                for position, votes in self.open_positions(group, color):
                    yield _Offer(rank, position, group.size, votes)

    def best_offers(self, index: int) -> list[_Offer]:
        """Returns the offers to a class: being alone, and the best two of each kind of coalition."""
        by_kind: defaultdict[_Kind, list[_Offer]] = defaultdict(list)
        for offer in self.offers(index):
            by_kind[self.kind(offer.target_size, offer.votes)].append(offer)

        best = []
        if self.may_enter(0):
            best.append(_Offer(self.arrangement.rank(index, {self.arrangement.color(index): 1}), None, 0, NOBODY))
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


class _JudgeOfValues(_Judge):
    """Judges a game given by values, without holding each agent against each coalition.

    A coalition is *strange* to an agent if no value links the two. Its offer then depends only on its size, and
    its votes are those on any stranger. So the best strange coalition of each kind stands for all of them.
    """

    def __init__(self, arrangement: Arrangement, moves: Moves, condition: MoveCondition) -> None:
        super().__init__(arrangement, moves, condition)
        self.sums = Sums(arrangement)
        self._queues: dict[int, list[list[int]]] = {}

    def tempted(self) -> Iterable[int]:
        return [agent for agent in self.arrangement.positions_of if not self.sums.is_content(agent)]

    def on_departure(self, seat: Seat) -> Votes:
        return self.sums.votes(seat.position, seat.index_of_class) if self.condition.reads("left") else NOBODY

    def _welcome(self, position: int, agent: int | None) -> Votes | None:
        """Returns the votes of a coalition that has room and accepts the agent, which is None for a stranger."""
        if not self.may_enter(self.sums.sizes[position]):
            return None
        votes = self.sums.votes(position, agent) if self.condition.reads("joined") else NOBODY
        return votes if self.condition.allows_joining(votes) else None

    def _open_to_strangers(self, agent: int) -> list[list[int]]:
        """Returns the coalitions of each kind that accept a stranger, in the order in which they would tempt it."""
        sums = self.sums
        # In a mean, the agent's own worth is shared with fewer in a smaller coalition.
        own = sums.own[agent] if sums.is_mean[agent] else 0
        sign = (own > 0) - (own < 0)
        if sign not in self._queues:
            by_kind: defaultdict[_Kind, list[int]] = defaultdict(list)
            for position, size in sorted(enumerate(sums.sizes), key=lambda coalition: sign * coalition[1]):
                if (votes := self._welcome(position, None)) is not None:
                    by_kind[self.kind(size, votes)].append(position)
            self._queues[sign] = list(by_kind.values())
        return self._queues[sign]

    def offers(self, index: int) -> Iterator[_Offer]:
        sums = self.sums
        worth = sums.of_others[index]
        linked = {sums.home[index], *worth}
        if self.condition.reads("joined"):
            linked.update(sums.fans[sums.colors[index]])

        targets = linked - {sums.home[index]}
        if sums.gain_among_strangers(index) > 0:
            for queue in self._open_to_strangers(index):
                targets.update(islice(filterfalse(linked.__contains__, queue), 1))

        for position in sorted(targets):
            size = sums.sizes[position]
            total = worth.get(position, 0)
            if sums.gain(index, total, size + 1) > 0 and (votes := self._welcome(position, index)) is not None:
                yield _Offer(sums.rank(index, total, size + 1), position, size, votes)


def _by_rank(offer: _Offer) -> Any:
    return offer.rank


def find_moves(arrangement: Arrangement, moves: Moves, condition: MoveCondition) -> Actions:
    """Finds the best move of each seat whose agents gain by one that meets the condition."""
    judge = (_JudgeOfValues if is_given_by_values(arrangement.game) else _Judge)(arrangement, moves, condition)
    found = Actions()
    for index in judge.tempted():
        offers = judge.best_offers(index)
        for seat in arrangement.seats_of(index):
            if move := judge.best_move(seat, offers):
                found.by_seat[seat] = move
    return found

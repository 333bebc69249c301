"""One agent joins another coalition, or leaves to be alone."""

from collections.abc import Iterator
from functools import lru_cache
from random import Random

import numpy as np

from hdgmodel.model.votes import NOBODY, MoveCondition, Votes
from hdgmodel.solvers.job import Job
from hdgmodel.solvers.shared.arrays import Array
from hdgmodel.solvers.shared.move_rules import MoveRules

from ..partition import Partition, table_shape
from ..scores import HeadCounts, Scores, with_change
from ..steps import Move
from .ballots import CACHED_VERDICTS, Ballots
from .judge import Judge


def _tempted(stay: Array, offers: Array) -> Array:
    """By row and class: whether a row other than the agent's own has a better offer.

    `stay` is [rows, classes]. `offers` has one more row, for the offer of being alone.
    """
    columns = np.arange(offers.shape[1])
    best_row = offers.argmin(axis=0)
    best = offers[best_row, columns]
    tempted: Array = stay > best

    # Hide each class's best offer for a moment, to find the second best.
    offers[best_row, columns] = np.inf
    second = offers.min(axis=0)
    offers[best_row, columns] = best

    # Those who sit in the row with the best offer can only be tempted by the second best.
    is_coalition = best_row < len(stay)
    rows = best_row[is_coalition]
    columns = columns[is_coalition]
    tempted[rows, columns] = stay[rows, columns] > second[is_coalition]
    return tempted


def _agents_in(partition: Partition, row: int) -> Array:
    """The class of each member."""
    members = partition.members[row]
    return np.arange(len(members)).repeat(members)


def _count(are_counted: Array) -> int:
    return int(np.count_nonzero(are_counted))


class MoveJudge(Judge):
    """An offer that may not be taken is infinitely bad, and a seat that may not be left is infinitely good."""

    def __init__(self, job: Job, scores: Scores, condition: MoveCondition) -> None:
        self.scores = scores
        self.condition = condition
        self.allows_joining = lru_cache(CACHED_VERDICTS)(condition.allows_joining)
        self.allows_leaving = lru_cache(CACHED_VERDICTS)(condition.allows_leaving)
        self.ballots = Ballots(job.game, condition) if condition.mixed.parts else None
        self.rules = MoveRules.of(job.question)
        self.stay = np.zeros(table_shape(job.game))  # [rows, classes]
        self.offer = np.zeros(table_shape(job.game))  # [rows, classes]
        self.may_be_alone = self.rules.may_form(1) and condition.allows_joining(NOBODY)
        # An offer matters only if it beats one that is open to everyone who may leave at all.
        is_always_open = self.may_be_alone and self.rules.may_always_be_alone and not self.ballots
        self.to_beat = scores.alone if is_always_open else np.inf
        # A condition that never holds reads neither side, and closes every offer.
        self.asks_joined = condition.reads("joined") or bool(condition.joining.parts)

    def refresh(self, partition: Partition, row: int) -> None:
        heads = partition.heads[row]
        size = int(partition.sizes[row])
        self.stay[row] = np.where(partition.members[row] > 0, self.scores.stay(heads), -np.inf)
        self.offer[row] = self.scores.offers(heads) if self.rules.may_form(size + 1) else np.inf
        if self.asks_joined:
            self._ask_about_newcomers(partition, row)
        if not self.rules.may_leave(size):
            self.stay[row] = -np.inf
        elif self.condition.reads("left"):
            self._ask_about_leavers(partition, row)

    def _ask_about_newcomers(self, partition: Partition, row: int) -> None:
        scores = self.scores
        heads = partition.heads[row]
        size = int(partition.sizes[row])
        offer = self.offer[row]
        matters = offer < self.to_beat
        offer[~matters] = np.inf

        agents = _agents_in(partition, row)
        before = scores.stay(heads)[agents]
        for color in set(scores.color[matters].tolist()):
            after = scores.stay(with_change(heads, color, 1))[agents]
            votes = Votes(size, _count(after < before), _count(after > before))
            if not self.allows_joining(votes):
                offer[scores.color == color] = np.inf
            if self.ballots:
                self.ballots.arrivals[row, color] = self.ballots.of(votes)

    def _ask_about_leavers(self, partition: Partition, row: int) -> None:
        for classes, votes in self._departures(partition.heads[row], _agents_in(partition, row)):
            if not self.allows_leaving(votes):
                self.stay[row, classes] = -np.inf
            if self.ballots:
                self.ballots.departures[row, classes] = self.ballots.of(votes)

    def _departures(self, heads: HeadCounts, agents: Array) -> Iterator[tuple[Array, Votes]]:
        """Yields classes of one coalition, with the votes of those who stay if an agent of one of them leaves."""
        if len(agents) == 1:
            yield agents, NOBODY
            return
        colors = self.scores.color[agents]
        before = self.scores.stay(heads)[agents]
        for color in np.flatnonzero(heads).tolist():
            after = self.scores.stay(with_change(heads, color, -1))[agents]
            gains = after < before
            loses = after > before
            gain = _count(gains)
            lose = _count(loses)

            # The leaver has no vote, so its own is taken off.
            may_leave = colors == color
            for own_gain, own_loss in set(zip(gains[may_leave].tolist(), loses[may_leave].tolist())):
                votes_so = gains if own_gain else loses if own_loss else after == before
                yield agents[may_leave & votes_so], Votes(len(agents) - 1, gain - own_gain, lose - own_loss)

    def _offers(self, partition: Partition, from_pair: bool) -> Array:
        """Row `length` is the offer of being alone. Whoever leaves a pair makes room for another pair."""
        length = partition.length
        has_room = length < self.rules.most_coalitions
        self.offer[length] = self.scores.alone if has_room and self.may_be_alone else np.inf
        offers: Array = self.offer[: length + 1]
        if self._has_most_nontrivial(partition) and not from_pair:
            return np.where(partition.sizes[: length + 1, None] == 1, np.inf, offers)
        return offers

    def _has_most_nontrivial(self, partition: Partition) -> bool:
        return self.rules.minds_nontrivial and partition.nontrivial == self.rules.most_nontrivial

    def _would_take(self, offers: Array) -> Array:
        """By row and class: whether the agents gain by one of these offers, and the condition lets them take it."""
        stay = self.stay[: len(offers) - 1]
        tempted = _tempted(stay, offers)
        if self.ballots:
            # Which offers are open depends on the votes of those who are left behind.
            departures = self.ballots.departures[: len(stay)]
            for departure in set(departures[tempted].tolist()):
                tempted &= (departures != departure) | _tempted(stay, self.ballots.open_after(departure, offers))
        return tempted

    def would_deviate(self, partition: Partition) -> Array:
        deviates = self._would_take(self._offers(partition, from_pair=False))
        if self._has_most_nontrivial(partition):
            pairs = partition.sizes[: partition.length] == 2
            deviates[pairs] = self._would_take(self._offers(partition, from_pair=True))[pairs]
        return deviates

    def deviation(
        self, partition: Partition, row: int, index: int, random: Random, smallest_target: int
    ) -> Move | None:
        offers = self._offers(partition, from_pair=partition.sizes[row] == 2)
        if self.ballots:
            offers = self.ballots.open_after(int(self.ballots.departures[row, index]), offers)
        offers = offers[:, index].copy()
        is_too_small = partition.sizes[: partition.length] < smallest_target
        offers[:-1][is_too_small] = np.inf
        offers[row] = np.inf
        if offers.min() >= self.stay[row, index]:
            return None
        return Move(index, row, random.choice(np.flatnonzero(offers == offers.min()).tolist()))

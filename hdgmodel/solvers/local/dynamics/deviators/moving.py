"""One agent joins another coalition, or leaves to be alone."""

from random import Random

import numpy as np

from hdgmodel.model.concepts import Consent
from hdgmodel.solvers.job import Job
from hdgmodel.solvers.shared.arrays import Array
from hdgmodel.solvers.shared.move_rules import MoveRules

from ..partition import Partition, table_shape
from ..scores import HeadCounts, Scores, with_change
from ..steps import Move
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


class MoveJudge(Judge):
    """An offer that may not be taken is infinitely bad, and a seat that may not be left is infinitely good."""

    def __init__(self, job: Job, scores: Scores, consent: Consent) -> None:
        self.scores = scores
        self.consent = consent
        self.rules = MoveRules.of(job.question)
        self.stay = np.zeros(table_shape(job.game))  # [rows, classes]
        self.offer = np.zeros(table_shape(job.game))  # [rows, classes]
        # An offer matters only if it beats one that is always open.
        self.to_beat = scores.alone if self.rules.may_always_be_alone else np.inf

    def refresh(self, partition: Partition, row: int) -> None:
        heads = partition.heads[row]
        members = partition.members[row]
        size = int(partition.sizes[row])
        stay = self.stay[row]
        stay[:] = np.where(members > 0, self.scores.stay(heads), -np.inf)
        self.offer[row] = self.scores.offers(heads) if self.rules.may_form(size + 1) else np.inf
        if self.consent.joined:
            self._veto_newcomers(heads, members > 0, self.offer[row])
        if not self.rules.may_leave(size):
            stay[:] = -np.inf
        elif self.consent.left and size > 1:
            self._veto_leavers(heads, members, stay)

    def _veto_newcomers(self, heads: HeadCounts, present: Array, offer: Array) -> None:
        scores = self.scores
        before = scores.stay(heads)[present]
        matters = offer < self.to_beat
        offer[~matters] = np.inf
        for color in set(scores.color[matters].tolist()):
            if (scores.stay(with_change(heads, color, 1))[present] > before).any():
                offer[scores.color == color] = np.inf

    def _veto_leavers(self, heads: HeadCounts, members: Array, stay: Array) -> None:
        scores = self.scores
        for color in np.flatnonzero(heads).tolist():
            loses = scores.stay(with_change(heads, color, -1)) > scores.stay(heads)
            losers = members[loses].sum()
            others_lose = losers - loses > 0  # The leaver's own loss is no veto.
            stay[others_lose & (scores.color == color)] = -np.inf

    def _offers(self, partition: Partition, from_pair: bool) -> Array:
        """Row `length` is the offer of being alone. Whoever leaves a pair makes room for another pair."""
        length = partition.length
        has_room = length < self.rules.most_coalitions
        self.offer[length] = self.scores.alone if has_room and self.rules.may_form(1) else np.inf
        offers: Array = self.offer[: length + 1]
        if self._has_most_nontrivial(partition) and not from_pair:
            return np.where(partition.sizes[: length + 1, None] == 1, np.inf, offers)
        return offers

    def _has_most_nontrivial(self, partition: Partition) -> bool:
        return self.rules.minds_nontrivial and partition.nontrivial == self.rules.most_nontrivial

    def would_deviate(self, partition: Partition) -> Array:
        stay = self.stay[: partition.length]
        deviates = _tempted(stay, self._offers(partition, from_pair=False))
        if self._has_most_nontrivial(partition):
            pairs = partition.sizes[: partition.length] == 2
            deviates[pairs] = _tempted(stay, self._offers(partition, from_pair=True))[pairs]
        return deviates

    def deviation(
        self, partition: Partition, row: int, index: int, random: Random, smallest_target: int
    ) -> Move | None:
        offers = self._offers(partition, from_pair=partition.sizes[row] == 2)[:, index].copy()
        is_too_small = partition.sizes[: partition.length] < smallest_target
        offers[:-1][is_too_small] = np.inf
        offers[row] = np.inf
        if offers.min() >= self.stay[row, index]:
            return None
        return Move(index, row, random.choice(np.flatnonzero(offers == offers.min()).tolist()))

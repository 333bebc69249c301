"""The search for classes of any size. A shape is chosen once or "twice or more"; an integer program counts copies.

Offers depend on nothing else, so the program needs no stability constraints: it only seats content classes.
docs/crowds.md proves that no rule here loses a stable outcome.
"""

from __future__ import annotations

from dataclasses import replace
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from hdgmodel.model.outcome import Seating

from ..cpsat.model import CpSatModel
from ..encoding.backends import first_solution
from ..encoding.builder import Builder, Encoding, Purpose
from ..encoding.shape.seats import Seats
from ..job import Job
from ..protocol import NO_OUTCOME, Verdict
from ..shapes.ranks import Array
from ..shapes.rows import rows_of_table
from ..shapes.settling import with_single_copies
from ..shapes.table import ShapeTable
from .weights import heaviest_seating, seat_fractionally

MOST_FRACTIONAL_SEATS = 50_000
NEGLIGIBLE = 1e-9
LARGEST_SIZE_IN_64_BITS = 2**24
"""`_lack` multiplies a weight of up to 2**12 by two sizes."""


class _Branch(NamedTuple):
    chosen: Array
    """By shape: 0, 1, or 2 for two or more."""
    cap: Array
    """The most that `chosen` may become."""
    promised: Array
    """By class: some coalition, or being alone, offers at least this rank."""


def _content(table: ShapeTable, branch: _Branch) -> tuple[Array, Array]:
    """Who could stay in a shape that is chosen as often as now, or once if it is not yet; and in one more copy."""
    offers = np.vstack([np.repeat(table.join, branch.chosen, axis=0), table.alone, table.alone])
    best, second = np.partition(offers, 1, axis=0)[:2]
    # A single copy's own offer does not tempt its members, and may be the one that was promised.
    unpromised = (table.stay <= branch.promised) | (table.join <= branch.promised)
    in_another = (table.stay <= best) & unpromised
    is_own_offer = (branch.chosen == 1)[:, None] & (table.join == best)
    return in_another | (is_own_offer & (table.stay <= second) & unpromised), in_another


def _seat(job: Job, table: ShapeTable, content: Array, most: Array) -> Seating | None:
    part = replace(table, stay=np.where(content, table.stay, table.never).astype(table.stay.dtype), most=most)

    def encode(builder: Builder) -> Encoding:
        paired = job.question.paired_classes
        rows = [split for row in rows_of_table(part.without_unfillable()) for split in with_single_copies(row, paired)]
        return Seats(builder, job.game, rows).encoding(job.question)

    seating = first_solution(CpSatModel(Job(job.question, seed=job.seed), Purpose.DECIDE, encode))
    return None if seating is NO_OUTCOME else seating


def complete(job: Job, table: ShapeTable, chosen: Array) -> Seating | None:
    """A stable outcome made of the chosen shapes alone, if there is one."""
    content = _content(table, _Branch(chosen, chosen, table.alone))[0]
    return _seat(job, table, content, np.where(chosen == 2, table.most, chosen))


class _Node:
    def __init__(self, table: ShapeTable, branch: _Branch) -> None:
        self.table, self.chosen, self.promised = table, branch.chosen, branch.promised
        cap = branch.cap
        self.content, in_another = _content(table, branch)
        self.in_twins = in_another & (table.stay <= table.join)
        left = np.array(list(table.game.heads.values())) - self.chosen @ table.heads
        self.is_dead = bool((left < 0).any() or (table.fillable_copies(self.content) < self.chosen).any())
        fits = (
            (self.chosen < cap) & (table.heads <= left).all(axis=1) & (table.fillable_copies(in_another) > self.chosen)
        )
        twice = (cap == 2) & (table.fillable_copies(self.in_twins) >= 2)
        self.cap = np.where(fits, np.where(twice, 2, 1), self.chosen)
        self.open = self.cap > self.chosen

    def _lack(self, weights: Array, endless: Array) -> tuple[int, Array, Array]:
        """The agents' weight beyond what any number of the endless rows can carry, and what each row carries beyond
        their rate: as a single copy, and as each of many."""
        table = self.table
        once, often = (heaviest_seating(table, content, weights) for content in (self.content, self.in_twins))
        rates = map(Fraction, often[endless].tolist(), table.sizes[endless].tolist())
        rate = max(rates, default=Fraction(int(weights.min())))
        exact = np.int64 if table.sizes.max() <= LARGEST_SIZE_IN_64_BITS else object
        once, often, sizes = once.astype(exact), often.astype(exact), table.sizes.astype(exact)
        once, often = (np.maximum(0, w * rate.denominator - sizes * rate.numerator) for w in (once, often))
        lack = weights.astype(object) @ table.agents * rate.denominator - table.game.size * rate.numerator
        return int(lack), once.astype(object), often

    def _take_or_bar(self, rows: Array, times: Array, preference: Array) -> list[_Branch]:
        if not rows.any():
            return []
        is_row = np.arange(len(rows)) == np.argmax(np.where(rows, preference, -1))
        take = _Branch(np.where(is_row, times, self.chosen), self.cap, self.promised)
        return [take, _Branch(self.chosen, np.where(is_row, times - 1, self.cap), self.promised)]

    def _split_offers(self, seats: Array) -> list[_Branch] | None:
        """For the class most tempted in a fractional seating: either it gets an offer of a middle rank, or not."""
        table, copies = self.table, seats.sum(axis=1)
        worst_seat = np.where(seats > NEGLIGIBLE, table.stay, -1).max(axis=0).astype(np.int64)
        best_offer = table.join[copies > NEGLIGIBLE].min(axis=0, initial=table.never)
        gaps = worst_seat - best_offer
        if gaps.max() <= 0:
            return None
        index = int(np.argmax(gaps))
        rank = (worst_seat[index] + best_offer[index]) // 2
        offering = table.join[:, index] <= rank
        offered = _Branch(self.chosen, self.cap, np.where(np.arange(len(gaps)) == index, rank, self.promised))
        spared = _Branch(self.chosen, np.where(offering, 0, self.cap), self.promised)
        is_cheaper_to_spare = copies[offering].sum() < seats[table.stay[:, index] > rank, index].sum()
        return [spared, offered] if is_cheaper_to_spare else [offered, spared]

    def forced_branches(self) -> list[_Branch] | None:
        """The branches, best first, if the chosen shapes are sure not to seat everyone."""
        table, endless, usage = self.table, self.chosen == 2, np.zeros(len(self.chosen))
        if self.in_twins[self.cap == 2].sum() <= MOST_FRACTIONAL_SEATS:
            seats, weights = seat_fractionally(table, self.in_twins, np.flatnonzero(self.cap == 2))
            lack, once, _ = self._lack(weights, self.cap == 2)
            if lack > once[self.cap > 0].sum():
                return []
            usage = seats.sum(axis=1)
            branches = self._split_offers(seats) if usage.sum() > 1 - NEGLIGIBLE else None
            if branches:
                return branches
        needy = np.flatnonzero(~self.content[self.chosen > 0].any(axis=0))
        if len(needy):
            weights = np.zeros(len(table.color), np.int64)
            weights[needy[self.content[self.open][:, needy].sum(axis=0).argmin()]] = 1
        else:
            weights = seat_fractionally(table, self.in_twins, np.flatnonzero(endless))[1]
        lack, once, often = self._lack(weights, endless)
        if lack > once[self.cap > 0].sum():
            return self._take_or_bar((self.cap == 2) & (often > 0), np.full(len(once), 2), usage)
        if lack > once[self.chosen == 1].sum():
            return self._take_or_bar(self.open & (once > 0), self.chosen + 1, usage)
        return None

    def guided_branches(self, job: Job) -> list[_Branch]:
        """A seating that ignores the new shapes' offers and vetoes shows which are wanted, or that none can help."""
        table, most = self.table, np.where(self.cap == 2, self.table.most, self.cap)
        if not self.open.any():
            return []
        relaxed = _seat(job, replace(table, closed=np.zeros_like(table.closed)), self.content, most)
        if not relaxed:
            return []
        copies = np.zeros(len(table))
        for members, count in relaxed:
            heads = np.bincount(table.color[[i for i, _ in members]], [n for _, n in members], table.heads.shape[1])
            copies[(table.heads == heads).all(axis=1)] += count
        return self._take_or_bar(self.open, self.chosen + 1, copies)


def search_by_classes(job: Job, table: ShapeTable) -> Verdict:
    root = _Branch(np.zeros(len(table), np.int64), np.minimum(2, table.most), table.alone)
    stack, nodes = [root] if len(table) else [], 0
    while stack:
        nodes += 1
        job.progress(f"{nodes:,} nodes")
        node = _Node(table, stack.pop())
        if node.is_dead:
            continue
        branches = node.forced_branches()
        if branches is None:
            seating = complete(job, table, node.chosen)
            if seating:
                return seating
            branches = node.guided_branches(job)
        stack += reversed(branches)
    return NO_OUTCOME

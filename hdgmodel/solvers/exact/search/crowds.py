"""The search for classes of any size. A shape is chosen once or "twice or more"; an integer program counts copies.

Offers depend on nothing else, so the program needs no stability constraints: it only seats content classes.
"Rule 1" to "rule 6" are those of docs/methods/crowds.md, which proves that none loses a stable outcome.
Brackets give the dimensions of arrays. Lower ranks are better.
"""

from __future__ import annotations

from dataclasses import replace
from fractions import Fraction
from typing import Annotated, NamedTuple

import numpy as np

from hdgmodel.lowering import Lowered
from hdgmodel.model.outcome import Seating
from hdgmodel.solvers.encodings.backends import first_solution
from hdgmodel.solvers.encodings.builder import Builder, Encoding, Purpose
from hdgmodel.solvers.encodings.cpsat.model import CpSatModel
from hdgmodel.solvers.encodings.shape.seats import Seats
from hdgmodel.solvers.job import Job
from hdgmodel.solvers.protocol import NO_OUTCOME, Verdict
from hdgmodel.solvers.shared.arrays import Array
from hdgmodel.solvers.shared.shapes.rows import rows_of_table
from hdgmodel.solvers.shared.shapes.settling import with_single_copies
from hdgmodel.solvers.shared.shapes.table import ShapeTable

from .weights import heaviest_seating, seat_fractionally

SEVERAL = 2
"""Stands for two or more copies of a shape. A third copy makes no offer that anyone has not heard."""
MOST_FRACTIONAL_SEATS: Annotated[int, Lowered(0)] = 50_000
"""With more pairs of a shape and a class, the linear program over all shapes that may repeat is skipped."""
NEGLIGIBLE = 1e-9
LARGEST_SIZE_IN_64_BITS: Annotated[int, Lowered(0)] = 2**24
"""`_weigh` multiplies a weight of up to 2**12 by two sizes."""


class _Branch(NamedTuple):
    chosen: Array  # [shapes] The fewest copies: 0, 1 or SEVERAL.
    cap: Array  # [shapes] The most that `chosen` may become.
    promised: Array  # [classes] Some coalition, or being alone, offers at least this rank.


class _Weighing(NamedTuple):
    """The numbers of rule 4, each multiplied by the rate's denominator to make it whole."""

    lack: int  # The excess of all agents together.
    once: Array  # [shapes] The most excess that a single copy can have, or 0.
    often: Array  # [shapes] The most that each of several copies can have, or 0.


def _content(table: ShapeTable, branch: _Branch) -> tuple[Array, Array]:
    """Rule 1: who could sit where. Both results are [shapes, classes].

    The first is for a shape with the copies that are chosen, or one if none is. The second is for one copy more.
    """
    # [classes] The two best offers. Everyone hears that of being alone, so it stands twice.
    chosen_offers = np.repeat(table.join, branch.chosen, axis=0)
    offers = np.vstack([chosen_offers, table.alone, table.alone])
    best, second = np.partition(offers, 1, axis=0)[:2]

    # A member resists the promised offer, unless its own coalition could be the one that makes it.
    resists_promise = table.stay <= branch.promised
    makes_promise = table.join <= branch.promised
    fits_promise = resists_promise | makes_promise

    # A member of a further copy hears every chosen offer.
    in_another = (table.stay <= best) & fits_promise

    # A single chosen copy does not tempt its own members. If it makes the best offer, they hear the second best.
    is_single = branch.chosen == 1
    makes_best_offer = is_single[:, None] & (table.join == best)
    in_the_single = makes_best_offer & (table.stay <= second) & fits_promise
    return in_another | in_the_single, in_another


def _seat(job: Job, table: ShapeTable, content: Array, most: Array) -> Seating | None:
    """Asks CP-SAT to seat everyone where `content` allows, in at most `most` copies of each shape."""
    stay = np.where(content, table.stay, table.never).astype(table.stay.dtype)
    allowed = replace(table, stay=stay, most=most)

    def encode(builder: Builder) -> Encoding:
        paired = job.question.paired_classes
        rows = []
        for row in rows_of_table(allowed.without_unfillable()):
            rows.extend(with_single_copies(row, paired))
        return Seats(builder, job.game, rows).encoding(job.question)

    silent_job = Job(job.question, seed=job.seed)
    seating = first_solution(CpSatModel(silent_job, Purpose.DECIDE, encode))
    return None if seating is NO_OUTCOME else seating


def complete(job: Job, table: ShapeTable, chosen: Array) -> Seating | None:
    """Rule 6, first program: a stable outcome made of the chosen shapes alone, if there is one."""
    branch = _Branch(chosen, cap=chosen, promised=table.alone)
    content, _ = _content(table, branch)
    most = np.where(chosen == SEVERAL, table.most, chosen)
    return _seat(job, table, content, most)


class _Node:
    """A branch, with what rules 1 and 2 say of it."""

    def __init__(self, table: ShapeTable, branch: _Branch) -> None:
        self.table = table
        self.chosen = branch.chosen
        self.promised = branch.promised

        # Rule 1, all [shapes, classes]. The members of two copies also hear each other's offer.
        self.content, in_another = _content(table, branch)
        self.in_twins = in_another & (table.stay <= table.join)

        # Rule 2: the chosen copies need enough agents, and enough content ones.
        all_heads = np.array(list(table.game.heads.values()))
        left = all_heads - self.chosen @ table.heads  # [colors]
        self.is_dead = bool((left < 0).any() or (table.fillable_copies(self.content) < self.chosen).any())

        # So does one more copy, and so do two copies.
        has_heads = (table.heads <= left).all(axis=1)
        has_members = table.fillable_copies(in_another) > self.chosen
        may_grow = (self.chosen < branch.cap) & has_heads & has_members
        has_twins = table.fillable_copies(self.in_twins) >= SEVERAL
        may_repeat = (branch.cap == SEVERAL) & has_twins
        cap_if_growing = np.where(may_repeat, SEVERAL, 1)
        self.cap = np.where(may_grow, cap_if_growing, self.chosen)
        self.open = self.cap > self.chosen  # [shapes]

    def _split_offers(self, seats: Array) -> list[_Branch] | None:
        """Rule 3, for the class that a fractional seating [shapes, classes] tempts most. None if it tempts none."""
        table = self.table
        usage = seats.sum(axis=1)  # [shapes]

        # [classes] How far the best offer of that seating is above the class's worst seat in it.
        used_seats = np.where(seats > NEGLIGIBLE, table.stay, -1)
        worst_seat = used_seats.max(axis=0).astype(np.int64)
        used_offers = table.join[usage > NEGLIGIBLE]
        best_offer = used_offers.min(axis=0, initial=table.never)
        gaps = worst_seat - best_offer
        if gaps.max() <= 0:
            return None

        # Either the class is offered the rank in the middle of its gap, or no shape that offers it is used.
        index = int(np.argmax(gaps))
        rank = (worst_seat[index] + best_offer[index]) // 2
        is_class = np.arange(len(gaps)) == index
        offering = table.join[:, index] <= rank  # [shapes]
        promised = np.where(is_class, rank, self.promised)
        with_offer = _Branch(self.chosen, self.cap, promised)
        cap = np.where(offering, 0, self.cap)
        without_offer = _Branch(self.chosen, cap, self.promised)

        # The child that unseats fewer agents of the fractional seating comes first.
        worse_seats = table.stay[:, index] > rank
        unseated_with = seats[worse_seats, index].sum()
        unseated_without = usage[offering].sum()
        if unseated_without < unseated_with:
            return [without_offer, with_offer]
        return [with_offer, without_offer]

    def _weigh(self, weights: Array, endless: Array) -> _Weighing:
        """Rule 4: works out the excesses for these weights [classes] and endless shapes [shapes]."""
        table = self.table
        heaviest_single = heaviest_seating(table, self.content, weights)
        heaviest_twin = heaviest_seating(table, self.in_twins, weights)

        # The rate is the most weight per head in a copy of an endless shape.
        endless_weights = heaviest_twin[endless].tolist()
        endless_sizes = table.sizes[endless].tolist()
        rates = map(Fraction, endless_weights, endless_sizes)
        rate = max(rates, default=Fraction(int(weights.min())))

        # An excess is a weight less the rate times the size. Python's integers take over where 64 bits may not do.
        exact = np.int64 if table.sizes.max() <= LARGEST_SIZE_IN_64_BITS else object
        at_the_rate = table.sizes.astype(exact) * rate.numerator
        once = heaviest_single.astype(exact) * rate.denominator - at_the_rate
        often = heaviest_twin.astype(exact) * rate.denominator - at_the_rate
        weight_of_all = weights.astype(object) @ table.agents
        lack = weight_of_all * rate.denominator - table.game.size * rate.numerator
        return _Weighing(
            lack=int(lack),
            once=np.maximum(0, once).astype(object),  # It gets summed over the shapes.
            often=np.maximum(0, often),
        )

    def _weights_against_chosen(self) -> Array:
        """[classes] Weights under which rule 4 may show that the chosen shapes cannot seat everyone."""
        table = self.table
        has_seat = self.content[self.chosen > 0].any(axis=0)
        seatless = np.flatnonzero(~has_seat)
        if not len(seatless):
            repeated = np.flatnonzero(self.chosen == SEVERAL)
            _, weights = seat_fractionally(table, self.in_twins, repeated)
            return weights

        # Weigh just one class without a seat: the one that the fewest open shapes can take.
        options = self.content[self.open][:, seatless].sum(axis=0)
        weights = np.zeros(len(table.color), np.int64)
        weights[seatless[options.argmin()]] = 1
        return weights

    def _take_or_bar(self, needed: Array, copies: Array, priority: Array) -> list[_Branch]:
        """Rule 5, for the needed shape of the highest priority: it has its `copies`, or fewer. All are [shapes]."""
        if not needed.any():
            return []
        row = np.argmax(np.where(needed, priority, -1))
        is_row = np.arange(len(needed)) == row
        chosen = np.where(is_row, copies, self.chosen)
        cap = np.where(is_row, copies - 1, self.cap)
        take = _Branch(chosen, self.cap, self.promised)
        bar = _Branch(self.chosen, cap, self.promised)
        return [take, bar]

    def forced_branches(self) -> list[_Branch] | None:
        """The children by rules 3 to 5, best first. The list is empty for a dead branch; None if no rule applies."""
        table = self.table
        may_be_used = self.cap > 0
        may_repeat = self.cap == SEVERAL
        usage = np.zeros(len(self.chosen))  # [shapes] The share of all agents that a fractional seating puts there.

        if self.in_twins[may_repeat].sum() <= MOST_FRACTIONAL_SEATS:
            # Rule 4a: even with any number of copies of all that may repeat, the agents are too heavy.
            seats, weights = seat_fractionally(table, self.in_twins, np.flatnonzero(may_repeat))
            lack, once, _ = self._weigh(weights, endless=may_repeat)
            if lack > once[may_be_used].sum():
                return []

            # Rule 3: fractions of copies seat everyone, but their offers may tempt somebody.
            usage = seats.sum(axis=1)
            if usage.sum() > 1 - NEGLIGIBLE:
                branches = self._split_offers(seats)
                if branches:
                    return branches

        weights = self._weights_against_chosen()
        lack, once, often = self._weigh(weights, endless=self.chosen == SEVERAL)

        # Rule 4b: single copies cannot make up the lack, so a further shape has to repeat.
        if lack > once[may_be_used].sum():
            needed = may_repeat & (often > 0)
            return self._take_or_bar(needed, np.full(len(once), SEVERAL), usage)

        # Rule 4c: the chosen single copies cannot, so one more copy of something is needed.
        if lack > once[self.chosen == 1].sum():
            needed = self.open & (once > 0)
            return self._take_or_bar(needed, self.chosen + 1, usage)
        return None

    def guided_branches(self, job: Job) -> list[_Branch]:
        """Rule 6, second program: a seating that ignores new offers and all vetoes shows which shape is wanted."""
        table = self.table
        if not self.open.any():
            return []
        without_vetoes = replace(table, closed=np.zeros_like(table.closed))
        most = np.where(self.cap == SEVERAL, table.most, self.cap)
        relaxed = _seat(job, without_vetoes, self.content, most)
        if not relaxed:
            return []

        # Branch on the open shape that this seating uses most often.
        copies = np.zeros(len(table))
        for members, count in relaxed:
            classes = [index for index, _ in members]
            agents = [number for _, number in members]
            heads = np.bincount(table.color[classes], agents, table.heads.shape[1])
            has_these_heads = (table.heads == heads).all(axis=1)
            copies[has_these_heads] += count
        return self._take_or_bar(self.open, self.chosen + 1, copies)


def search_by_classes(job: Job, table: ShapeTable) -> Verdict:
    root = _Branch(
        chosen=np.zeros(len(table), np.int64),
        cap=np.minimum(SEVERAL, table.most),
        promised=table.alone,
    )
    stack = [root] if len(table) else []
    nodes = 0
    while stack:
        nodes += 1
        job.progress(f"{nodes:,} nodes")
        node = _Node(table, stack.pop())
        if node.is_dead:
            continue

        branches = node.forced_branches()
        if branches is None:
            # Rule 6: only now are the integer programs worth their time.
            seating = complete(job, table, node.chosen)
            if seating:
                return seating
            branches = node.guided_branches(job)
        stack += reversed(branches)  # The best child ends up on top.
    return NO_OUTCOME

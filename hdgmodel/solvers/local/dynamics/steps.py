"""The steps of local search: a move, a swap, a coalition that forms anew, or several moves at once."""

from random import Random
from typing import NamedTuple

import numpy as np

from hdgmodel.model.game import Limits
from hdgmodel.solvers.shared.arrays import Array

from .partition import Partition, Rows, any_member


class Move(NamedTuple):
    """An agent of a class changes coalition. The target may be one past the last, which is a new coalition."""

    index_of_class: int
    source: int
    target: int
    swapped_for: int | None = None

    def keeps_bounds(self, partition: Partition) -> bool:
        """Also false if nothing would change."""
        if self.source == self.target:
            return False
        if self.swapped_for is not None:
            return self.swapped_for != self.index_of_class  # A swap changes no size.

        min_size, max_size, max_coalitions, max_nontrivial = partition.game.limits
        # The two sizes after the move.
        left = int(partition.sizes[self.source]) - 1
        entered = int(partition.sizes[self.target]) + 1
        return bool(
            (left or entered > 1)  # Otherwise an agent who is alone stays alone.
            and (not left or left >= min_size)
            and min_size <= entered <= max_size
            and partition.length + (entered == 1) - (left == 0) <= max_coalitions
            and partition.nontrivial + (entered == 2) - (left == 1) <= max_nontrivial
        )

    def as_swap(self, partition: Partition, random: Random) -> "Move":
        target = self.target if self.target < partition.length else random.randrange(partition.length)
        return Move(self.index_of_class, self.source, target, any_member(partition.members[target], random))

    def rows(self, partition: Partition) -> Rows:
        change = np.zeros_like(partition.members[0])
        change[self.index_of_class] = 1
        if self.swapped_for is not None:
            change[self.swapped_for] = -1
        members = partition.members
        return {self.target: members[self.target] + change, self.source: members[self.source] - change}

    def text(self, partition: Partition) -> str:
        source, target = (partition.describe(partition.members[row]) for row in (self.source, self.target))
        where = f"joins {target}" if self.target < partition.length else "stays alone"
        swap = "" if self.swapped_for is None else f", swapping with {partition.who(self.swapped_for)}"
        return f"{partition.who(self.index_of_class)} leaves {source} and {where}{swap}"


def any_move(partition: Partition, random: Random) -> Move:
    source = random.randrange(partition.length)
    return Move(any_member(partition.members[source], random), source, random.randrange(partition.length + 1))


class Block(NamedTuple):
    """A deviator and others form a coalition. Then some agents may be reseated, so that the bounds hold again."""

    index_of_class: int
    formed: Array  # [classes] The members of the new coalition.
    changed: Rows
    reseated: int  # The number of moves that restored the bounds.

    def rows(self, partition: Partition) -> Rows:
        return self.changed

    def text(self, partition: Partition) -> str:
        repair = f"; moves to keep the bounds: {self.reseated:,}" if self.reseated else ""
        who = partition.who(self.index_of_class)
        return f"{who} forms a blocking coalition of {partition.describe(self.formed)}{repair}"


class Transfer(NamedTuple):
    index_of_class: int
    source: int
    target: int


class Regrouping(NamedTuple):
    """Several agents change coalition at once, so that a group stays together."""

    transfers: list[Transfer]

    def keeps_bounds(self, partition: Partition) -> bool:
        min_size, max_size, max_coalitions, max_nontrivial = partition.game.limits
        sizes = partition.sizes[: partition.length + 1].copy()
        for _, source, target in self.transfers:
            sizes[source] -= 1
            sizes[target] += 1
        sizes = sizes[sizes > 0]
        has_room = len(sizes) <= max_coalitions and np.count_nonzero(sizes > 1) <= max_nontrivial
        return bool(has_room and min_size <= sizes.min() and sizes.max() <= max_size)

    def rows(self, partition: Partition) -> Rows:
        rows = {row: partition.members[row].copy() for _, *ends in self.transfers for row in ends}
        for index, source, target in self.transfers:
            rows[source][index] -= 1
            rows[target][index] += 1
        return rows

    def text(self, partition: Partition) -> str:
        def place(row: int) -> str:
            return partition.describe(partition.members[row]) if row < partition.length else "a new coalition"

        moves = (f"{partition.who(who)} leaves {place(left)} for {place(row)}" for who, left, row in self.transfers)
        return f"to keep a group together: {'; '.join(moves)}"


Step = Move | Block | Regrouping


def within_bounds(step: Step | None, partition: Partition, random: Random) -> Step | None:
    """A move that a bound forbids becomes a swap."""
    if not isinstance(step, Move) or step.keeps_bounds(partition):
        return step
    swap = step.as_swap(partition, random)
    return swap if swap.keeps_bounds(partition) else None


def _next_reseating(sizes: dict[int, int], formed: int, limits: Limits) -> tuple[int, int | None] | None:
    """The source and the target of one move toward the bounds, or None if they hold. No target means a new row."""
    # The smallest first, and the coalition that has just formed last, so that it is disturbed the least.
    rows = sorted((row for row in sizes if sizes[row]), key=lambda row: (row == formed, sizes[row]))
    with_room = [row for row in rows if sizes[row] < limits.max_size]
    nontrivial = [row for row in rows if sizes[row] > 1]
    too_large = [row for row in rows if sizes[row] > limits.max_size]
    too_small = [row for row in rows if sizes[row] < limits.min_size]

    if too_large:
        return too_large[0], next(iter(with_room), None)
    if len(rows) > limits.max_coalitions:
        source = min(with_room, key=rows.index)
        return source, next((row for row in with_room if row != source), None)
    if len(nontrivial) > limits.max_nontrivial:
        return nontrivial[0], next((row for row in nontrivial[1:] if row in with_room), None)
    if too_small:
        return next(row for row in rows if sizes[row] > limits.min_size), too_small[0]
    return None


def block_of(partition: Partition, index_of_class: int, leavers: list[tuple[int, int]], random: Random) -> Block | None:
    """The step in which the leavers, each a row and a class, form a coalition. None if the bounds cannot be kept."""
    formed = np.bincount([index for _, index in leavers], minlength=len(partition.color))
    changed = {row: partition.members[row].copy() for row, _ in leavers}
    sizes = dict(enumerate(partition.sizes[: partition.length].tolist()))
    for row, index in leavers:
        changed[row][index] -= 1
        sizes[row] -= 1
    changed[partition.length] = formed.copy()
    sizes[partition.length] = len(leavers)

    # Reseat one agent at a time until the bounds hold.
    for reseated in range(2 * partition.game.size):
        reseating = _next_reseating(sizes, partition.length, partition.game.limits)
        if reseating is None:
            return Block(index_of_class, formed, changed, reseated)
        source, target = reseating
        if target is None:
            target = next((row for row in sizes if not sizes[row]), len(sizes))
            if target == len(partition.members):
                return None
        for row in (source, target):
            changed.setdefault(row, partition.members[row].copy())
        index = any_member(changed[source], random)
        changed[source][index] -= 1
        changed[target][index] += 1
        sizes[source] -= 1
        sizes[target] = sizes.get(target, 0) + 1
    return None

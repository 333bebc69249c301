"""The table of Theorem 4: which patterns can be realized, and a packing that realizes the target.

A pattern is a vector that says how much of each supply is used. Row i of `needs` is the pattern of one coalition.
A packing is a list of rows, which may repeat, whose needs add up to the supply exactly.
"""

from collections.abc import Sequence
from contextlib import suppress
from functools import cache
from math import inf, prod
from typing import NamedTuple

import numpy as np

from hdgmodel.machine.memory import require_memory
from hdgmodel.model.points import Array, exact

MOST_DENSE_PATTERNS = 2**25
MOST_MASKS = 64
PATTERNS_PER_STEP = 256
"""A sparse table gets one step for this many patterns before the dense one takes over."""


class _OutOfSteps(Exception):
    pass


class Packed(NamedTuple):
    packing: list[int]
    is_usable: Array
    """For each row; false only if no packing holds it."""


def _count_patterns(supply: Sequence[int]) -> int:
    return prod(amount + 1 for amount in supply)


def fits_densely(supply: Sequence[int]) -> bool:
    return _count_patterns(supply) <= MOST_DENSE_PATTERNS


def pack(supply: Sequence[int], needs: Array) -> Packed | None:
    """Returns None if there is no packing. It is quickest if the rows come in falling order of size."""
    rows = np.flatnonzero((needs <= supply).all(axis=1))
    packed = _pack_fitting(supply, needs[rows]) if len(rows) else None
    if packed is None:
        return None
    is_usable = np.zeros(len(needs), bool)
    is_usable[rows] = packed.is_usable
    return Packed(rows[packed.packing].tolist(), is_usable)


def _pack_fitting(supply: Sequence[int], needs: Array) -> Packed | None:
    """Chooses the form of the table. No row needs more than there is."""
    if not fits_densely(supply):
        return _pack_sparsely(supply, needs, inf) if _has_proportions(supply, needs) else None
    steps = _count_patterns(supply) // PATTERNS_PER_STEP
    if steps > len(needs):
        with suppress(_OutOfSteps):
            return _pack_sparsely(supply, needs, steps)
    return _DenseTable(supply).pack(needs)


def _has_proportions(supply: Sequence[int], needs: Array) -> bool:
    """In a packing, some row holds any one supply in at least its overall proportion to any other."""
    amounts = exact(np.array(supply, object), max(supply) ** 2)
    for field, amount in enumerate(supply):
        holders = needs[needs[:, field] > 0].astype(amounts.dtype)
        has_enough = holders[:, [field]] * amounts >= holders * amount
        if amount and not has_enough.any(axis=0).all():
            return False
    return True


class _DenseTable:
    """A bit for every pattern, all in one integer, so that one shift adds a coalition to every realized pattern."""

    def __init__(self, supply: Sequence[int]) -> None:
        self.supply = supply
        self.size = _count_patterns(supply)
        # A pattern's position has its entries as digits. The target is the last position.
        self.strides = [_count_patterns(supply[:digit]) for digit in range(len(supply))]
        # A mask has a bit for each pattern, and may be up to twice as long.
        masks = min(MOST_MASKS, sum(supply))
        require_memory((masks + 4) * self.size // 4, "the table of patterns")
        self.with_room: dict[tuple[int, int], int] = {}
        self.realized = 1  # the zero pattern

    def _with_room(self, digit: int, need: int) -> int:
        """The patterns that leave at least `need` of one supply."""
        if (digit, need) not in self.with_room:
            if len(self.with_room) == MOST_MASKS:
                self.with_room.clear()
            choices = self.supply[digit] + 1
            bits = (1 << self.strides[digit] * (choices - need)) - 1
            period = self.strides[digit] * choices
            while period < self.size:
                bits |= bits << period
                period *= 2
            self.with_room[digit, need] = bits
        return self.with_room[digit, need]

    def _add(self, needs: list[int], position: int) -> None:
        """Adds any number of copies of a coalition: one or none, then two or none, then four or none, and so on."""
        entries = [(digit, need) for digit, need in enumerate(needs) if need]
        most = min(self.supply[digit] // need for digit, need in entries)
        for doublings in range(most.bit_length()):
            extendable = self.realized
            for digit, need in entries:
                extendable &= self._with_room(digit, need << doublings)
            self.realized |= extendable << (position << doublings)

    def _bytes(self) -> Array:
        return np.frombuffer(self.realized.to_bytes(self.size // 8 + 1, "little"), np.uint8)

    def pack(self, needs: Array) -> Packed | None:
        positions = needs @ np.array(self.strides)

        # A coalition whose own pattern is realized by others adds nothing. Small ones make most of the rest so.
        waiting = np.arange(len(needs))[::-1]
        batch = 8  # Reading the table costs as much as adding a few coalitions.
        while len(waiting):
            for row in waiting[:batch].tolist():
                self._add(needs[row].tolist(), int(positions[row]))
            table = self._bytes()
            waiting = waiting[batch:]
            waiting = waiting[~_is_set(table, positions[waiting])]
            batch += batch // 8

        # A coalition is in some packing exactly if all that it leaves is a realized pattern.
        table = self._bytes()
        position = self.size - 1
        is_usable = _is_set(table, position - positions)
        rows = np.flatnonzero(is_usable)
        if not len(rows):
            return None

        # Go back from the target, each time by the first coalition that leads to a realized pattern.
        packing: list[int] = []
        left = np.array(self.supply)
        while position:
            row = int(rows[0])
            needed = needs[row] > 0
            copies = int((left[needed] // needs[row, needed]).min())
            while not _is_set(table, position - copies * positions[row]):
                copies -= 1
            packing += [row] * copies
            left -= copies * needs[row]
            position -= copies * int(positions[row])
            rows = rows[(needs[rows] <= left).all(axis=1)]
            rows = rows[_is_set(table, position - positions[rows])]
        return Packed(packing, is_usable)


def _is_set(table: Array, positions: Array) -> Array:
    return table[positions >> 3] >> (positions & 7) & 1 == 1


def _pack_sparsely(supply: Sequence[int], needs: Array, steps: float) -> Packed | None:
    """Keeps only the patterns that it meets, and stops at the target. Each step draws on the first supply left."""
    # What is left of the supplies is held in bit fields. A subtraction clears a field's top bit if too little is left.
    width = max(supply).bit_length() + 1
    shifts = np.array([1 << width * field for field in range(len(supply))], object)
    guards = int(shifts.sum()) << width - 1
    first_needs = (needs > 0).argmax(axis=1)

    @cache
    def led_by(field: int) -> list[tuple[int, int]]:
        rows = np.flatnonzero(first_needs == field)[::-1]
        return list(zip(rows.tolist(), (needs[rows] @ shifts).tolist()))

    start = int(np.array(supply, object) @ shifts)
    realized: dict[int, tuple[int, int] | None] = {start: None}
    frontier = [start]
    while frontier:
        left = frontier.pop()
        if not left:
            # Everyone is seated. Follow the steps back to the start.
            packing = []
            while step := realized[left]:
                left, row = step
                packing.append(row)
            return Packed(packing, np.ones(len(needs), bool))
        guarded = left + guards
        first_left = ((left & -left).bit_length() - 1) // width
        candidates = led_by(first_left)
        steps -= len(candidates)
        if steps < 0:
            raise _OutOfSteps
        for row, code in candidates:
            if (guarded - code) & guards == guards and left - code not in realized:
                realized[left - code] = left, row
                frontier.append(left - code)
                if len(realized) % 2**18 == 0:
                    require_memory(400 * len(realized), "the table of patterns")
    return None

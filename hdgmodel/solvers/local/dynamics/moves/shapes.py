"""Lowers the number of deviators by steps on a multiset of shapes: two shift or trade heads, merge, or one splits.

These steps send no agent anywhere. Who sits where follows from the matching, so `together` and `apart` play no part.
"""

from typing import Any

import numpy as np

from hdgmodel.machine.kernels import compiled, inlined

from ..annealer.chance import below, uniform
from ..annealer.rules import shortfall_of_shape
from ..annealer.seats import note_resizing
from ..annealer.state import Seats
from .cache import wanted_slot
from .matching import count_unmatched, write_rows
from .state import EMPTY, MISSING, Cache, Climb

WORK_PER_STEP = 300

# A random number from 0 to 1 gives the first kind of shift that it is below, and otherwise a shift of two heads.
ALL_HEADS = 0.05
SOME_HEADS = 0.15
COPY_OF_A_SHAPE = 0.3
ONE_HEAD = 0.8

# Another gives the number of equal pairs that take the step. Above both, that number is random.
ONE_PAIR = 0.5
ALL_PAIRS = 0.8

CHANCE_OF_A_NEW_COALITION = 0.1
CHANCE_OF_A_HEAD_IN_RETURN = 0.6


@compiled
def _add(climb: Climb, slot: int, copies: int) -> None:
    """Changes the number of a shape's copies. A shape that is new to the matching starts with nobody seated."""
    matching = climb.matching
    if slot == EMPTY:
        return
    climb.cache.copies[slot] += copies
    for shape in range(climb.tally.shapes):
        if matching.slots[shape] == slot:
            return
    matching.slots[climb.tally.shapes] = slot
    climb.tally.shapes += 1
    for color in range(len(matching.shifted)):
        for word in range(len(matching.free)):
            matching.seated[color, slot, word] = 0


@compiled
def _replace_shapes(climb: Climb, times: int) -> None:
    """Takes the step on trial, or takes it back if `times` is negative."""
    tally = climb.tally
    step = ((tally.source, -times), (tally.target, -times), (tally.new_source, times), (tally.new_target, times))
    for slot, copies in step:
        _add(climb, slot, copies)


@compiled
def _tidy(climb: Climb, keeps_trial: bool) -> None:
    """Drops the shapes without copies, and may adopt the trial matching."""
    matching = climb.matching
    shapes = 0
    for shape in range(climb.tally.shapes):
        slot = matching.slots[shape]
        if climb.cache.copies[slot]:
            matching.slots[shapes] = slot
            shapes += 1
            for color in range(len(matching.shifted) if keeps_trial else 0):
                for word in range(len(matching.free)):
                    matching.seated[color, slot, word] = matching.trial[color, shape, word]
    climb.tally.shapes = shapes


@compiled
def begin(seats: Seats, climb: Climb) -> None:
    climb.tally.shapes = 0
    for slot in range(len(climb.cache.copies)):
        if climb.cache.copies[slot]:
            _add(climb, slot, 0)
    seats.status.cost = count_unmatched(seats, climb.cache, climb.matching, climb.tally.shapes, np.inf)
    _tidy(climb, True)
    write_rows(seats, climb.cache, climb.matching, climb.tally.shapes)


@inlined
def _any_color(cache: Cache, status: Any, slot: int) -> Any:
    """Draws a member of the slot's shape, and returns its color."""
    members_to_skip = below(status, cache.size[slot])
    color = -1
    while members_to_skip >= 0:
        color += 1
        members_to_skip -= cache.heads[slot, color]
    return color


@inlined
def _draw_shift(climb: Climb, status: Any, source: int, target: int) -> None:
    """Fills `matching.shifted`. A negative entry stands for heads that go from the target to the source."""
    cache = climb.cache
    shifted = climb.matching.shifted
    heads = cache.heads
    kind = uniform(status)
    for color in range(len(shifted)):
        shifted[color] = 0

    if kind < ALL_HEADS:
        # The two merge.
        for color in range(len(shifted)):
            shifted[color] = heads[source, color]
    elif kind < SOME_HEADS:
        # The source splits.
        for color in range(len(shifted)):
            shifted[color] = below(status, heads[source, color] + 1)
    elif kind < COPY_OF_A_SHAPE:
        # The source becomes one more copy of a shape in use, which makes no new offer.
        model = climb.matching.slots[below(status, climb.tally.shapes)]
        for color in range(len(shifted)):
            shifted[color] = heads[source, color] - heads[model, color]
    else:
        # Single heads are shifted or traded.
        for _ in range(1 if kind < ONE_HEAD else 2):
            shifted[_any_color(cache, status, source)] += 1
            if target != EMPTY and uniform(status) < CHANCE_OF_A_HEAD_IN_RETURN:
                shifted[_any_color(cache, status, target)] -= 1


@inlined
def _want_new_shape(climb: Climb, side: int) -> None:
    """Writes what becomes of the source (side 0) or of the target (side 1) into `cache.wanted`."""
    cache = climb.cache
    slot = climb.tally.target if side else climb.tally.source
    gain = 2 * side - 1  # The source loses the heads, and the target gains them.
    for color in range(len(cache.wanted)):
        cache.wanted[color] = cache.heads[slot, color] + gain * climb.matching.shifted[color]


@compiled
def propose(seats: Seats, climb: Climb) -> None:
    """Draws a step that is taken by one pair of coalitions, or by many equal pairs."""
    status = seats.status
    tally = climb.tally
    cache = climb.cache
    slots = climb.matching.slots
    status.work += WORK_PER_STEP

    # Draw two shapes, and the number of pairs of their copies that take the step.
    source = tally.source = slots[below(status, tally.shapes)]
    target = tally.target = EMPTY if uniform(status) < CHANCE_OF_A_NEW_COALITION else slots[below(status, tally.shapes)]
    pairs = cache.copies[source]
    if target != EMPTY:
        pairs = pairs // 2 if target == source else min(pairs, cache.copies[target])
    if not pairs:
        return
    draw = uniform(status)
    if draw < ONE_PAIR:
        tally.times = 1
    elif draw < ALL_PAIRS:
        tally.times = pairs
    else:
        tally.times = 1 + below(status, pairs)

    # Draw the heads to shift. Skip a shift that lacks the heads, changes nothing, or breaks `every`.
    _draw_shift(climb, status, source, target)
    shifted = climb.matching.shifted
    total = 0
    shifts_someone = False
    only_exchanges_shapes = True
    for color in range(len(shifted)):
        if not -cache.heads[target, color] <= shifted[color] <= cache.heads[source, color]:
            return
        total += shifted[color]
        shifts_someone |= shifted[color] != 0
        only_exchanges_shapes &= cache.heads[source, color] - shifted[color] == cache.heads[target, color]
    if only_exchanges_shapes or not shifts_someone:
        return
    for side in range(2 if seats.rules.exist else 0):
        _want_new_shape(climb, side)
        if shortfall_of_shape(seats, cache.wanted):
            return

    note_resizing(seats.limits, status, cache.size[source], cache.size[source] - total, tally.times)
    note_resizing(seats.limits, status, cache.size[target], cache.size[target] + total, tally.times)


@compiled
def weigh(seats: Seats, climb: Climb) -> Any:
    status = seats.status
    tally = climb.tally

    # Look up the new shape of the source, and then that of the target. The second look-up spares the first's slot.
    tally.new_target = EMPTY
    for side in range(2):
        _want_new_shape(climb, side)
        tally.new_source = tally.new_target
        tally.new_target = wanted_slot(seats, climb, tally.new_source)
        if tally.new_target == MISSING:
            return np.inf

    # Each seat that the matching leaves vacant goes to a deviator.
    _replace_shapes(climb, tally.times)
    acceptable = status.cost + status.allowance
    tally.unmatched = count_unmatched(seats, climb.cache, climb.matching, tally.shapes, acceptable)
    return np.inf if tally.unmatched > acceptable else tally.unmatched - status.cost


@compiled
def commit(seats: Seats, climb: Climb, is_kept: bool) -> None:
    if seats.status.needs_help:
        return
    if not is_kept:
        _replace_shapes(climb, -climb.tally.times)
    _tidy(climb, is_kept)

    # The annealer wants to know who sits where only in the best partition.
    if is_kept and climb.tally.unmatched < seats.status.least:
        write_rows(seats, climb.cache, climb.matching, climb.tally.shapes)

"""Steps on a multiset of shapes: two coalitions shift or trade heads, merge, or one splits."""

from typing import Any

from hdgmodel.machine.kernels import compiled, inlined

from .cache import add_copies, keeps_bounds, wanted_slot
from .chance import below, most_acceptable, uniform
from .matching import count_unmatched
from .state import EMPTY, MISSING, Cache, Matching, Problem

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
def _add(cache: Cache, matching: Matching, status: Any, slot: int, copies: int) -> None:
    """Changes the number of a shape's copies. A shape that is new to the matching starts with nobody seated."""
    add_copies(cache, status, slot, copies)
    if slot == EMPTY:
        return
    for shape in range(status.shapes):
        if matching.slots[shape] == slot:
            return
    matching.slots[status.shapes] = slot
    status.shapes += 1
    for color in range(len(cache.wanted)):
        for word in range(len(matching.free)):
            matching.seated[color, slot, word] = 0


@compiled
def _settle(cache: Cache, matching: Matching, status: Any, keeps_trial: bool) -> None:
    """Ends a step: drops the shapes without copies, and adopts the trial matching if the step is kept."""
    shapes = 0
    for shape in range(status.shapes):
        slot = matching.slots[shape]
        if cache.copies[slot]:
            matching.slots[shapes] = slot
            shapes += 1
            for color in range(len(cache.wanted) if keeps_trial else 0):
                for word in range(len(matching.free)):
                    matching.seated[color, slot, word] = matching.trial[color, shape, word]
    status.shapes = shapes


@compiled
def begin_changing(problem: Problem, cache: Cache, matching: Matching, status: Any) -> None:
    status.shapes = 0
    for slot in range(len(cache.copies)):
        if cache.copies[slot]:
            _add(cache, matching, status, slot, 0)
    status.deviators = count_unmatched(problem, cache, matching, status, len(problem.color_of))
    _settle(cache, matching, status, True)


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
def _draw_shift(cache: Cache, matching: Matching, status: Any, source: int, target: int) -> None:
    """Fills `matching.shifted`. A negative entry stands for heads that go from the target to the source."""
    shifted = matching.shifted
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
        model = matching.slots[below(status, status.shapes)]
        for color in range(len(shifted)):
            shifted[color] = heads[source, color] - heads[model, color]
    else:
        # Single heads are shifted or traded.
        for _ in range(1 if kind < ONE_HEAD else 2):
            shifted[_any_color(cache, status, source)] += 1
            if target != EMPTY and uniform(status) < CHANCE_OF_A_HEAD_IN_RETURN:
                shifted[_any_color(cache, status, target)] -= 1


@compiled
def change_shapes(problem: Problem, cache: Cache, matching: Matching, status: Any) -> bool:
    """One step, taken by one pair of coalitions or by many equal pairs. False if scores are missing."""
    status.work += WORK_PER_STEP

    # Draw two shapes, and the number of pairs of their copies that take the step.
    source = matching.slots[below(status, status.shapes)]
    target = EMPTY if uniform(status) < CHANCE_OF_A_NEW_COALITION else matching.slots[below(status, status.shapes)]
    pairs = cache.copies[source]
    if target != EMPTY:
        pairs = pairs // 2 if target == source else min(pairs, cache.copies[target])
    if not pairs:
        return True
    draw = uniform(status)
    if draw < ONE_PAIR:
        times = 1
    elif draw < ALL_PAIRS:
        times = pairs
    else:
        times = 1 + below(status, pairs)

    # Draw the heads to shift. Skip a shift that lacks the heads, changes nothing, or breaks a bound.
    _draw_shift(cache, matching, status, source, target)
    shifted = matching.shifted
    total = 0
    shifts_someone = False
    only_exchanges_shapes = True
    for color in range(len(shifted)):
        if not -cache.heads[target, color] <= shifted[color] <= cache.heads[source, color]:
            return True
        total += shifted[color]
        shifts_someone |= shifted[color] != 0
        only_exchanges_shapes &= cache.heads[source, color] - shifted[color] == cache.heads[target, color]
    fits = keeps_bounds(problem.limits, status, cache.size[source], cache.size[target], total, times)
    if only_exchanges_shapes or not shifts_someone or not fits:
        return True

    # Look up the new shape of the source, and then that of the target. The second look-up spares the first's slot.
    old_slots = (source, target)
    new_source = new_target = EMPTY
    for side in range(2):
        gain = 2 * side - 1  # The source loses the heads, and the target gains them.
        for color in range(len(shifted)):
            cache.wanted[color] = cache.heads[old_slots[side], color] + gain * shifted[color]
        new_source = new_target
        new_target = wanted_slot(problem, cache, status, new_source)
        if new_target == MISSING:
            return False

    # Take the step. Each seat that the matching leaves vacant goes to a deviator.
    step = ((source, -times), (target, -times), (new_source, times), (new_target, times))
    for slot, copies in step:
        _add(cache, matching, status, slot, copies)
    acceptable = most_acceptable(status)
    unmatched = count_unmatched(problem, cache, matching, status, acceptable)

    # Keep it, or undo it.
    is_kept = unmatched <= acceptable
    if is_kept:
        status.deviators = unmatched
    else:
        for slot, copies in step:
            add_copies(cache, status, slot, -copies)
    _settle(cache, matching, status, is_kept)
    return True

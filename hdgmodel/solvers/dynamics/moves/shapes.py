"""Steps on a multiset of shapes: two coalitions shift or trade heads, merge, or one splits."""

from typing import Any

from hdgmodel.machine.kernels import compiled, inlined

from .cache import add_copies, keeps_bounds, wanted_slot
from .chance import below, most_acceptable, uniform
from .matching import count_unmatched
from .state import EMPTY, MISSING, Cache, Matching, Problem

WORK_PER_STEP = 300


@compiled
def _add(cache: Cache, matching: Matching, status: Any, slot: int, copies: int) -> None:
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
    color, to_pass = -1, below(status, cache.size[slot])
    while to_pass >= 0:
        color += 1
        to_pass -= cache.heads[slot, color]
    return color


@inlined
def _draw_shift(cache: Cache, matching: Matching, status: Any, source: int, target: int) -> None:
    shifted, heads, draw = matching.shifted, cache.heads, uniform(status)
    for color in range(len(shifted)):
        shifted[color] = 0
    if draw < 0.05:
        for color in range(len(shifted)):
            shifted[color] = heads[source, color]
    elif draw < 0.15:
        for color in range(len(shifted)):
            shifted[color] = below(status, heads[source, color] + 1)
    elif draw < 0.3:
        # The source becomes one more copy of a shape in use, which makes no new offer.
        model = matching.slots[below(status, status.shapes)]
        for color in range(len(shifted)):
            shifted[color] = heads[source, color] - heads[model, color]
    else:
        for _ in range(1 if draw < 0.8 else 2):
            shifted[_any_color(cache, status, source)] += 1
            if target != EMPTY and uniform(status) < 0.6:
                shifted[_any_color(cache, status, target)] -= 1


@compiled
def change_shapes(problem: Problem, cache: Cache, matching: Matching, status: Any) -> bool:
    """One step, taken by one pair of coalitions or by many equal pairs. False if scores are missing."""
    status.work += WORK_PER_STEP
    source = matching.slots[below(status, status.shapes)]
    target = EMPTY if uniform(status) < 0.1 else matching.slots[below(status, status.shapes)]
    pairs = cache.copies[source]
    if target != EMPTY:
        pairs = pairs // 2 if target == source else min(pairs, cache.copies[target])
    if not pairs:
        return True
    draw = uniform(status)
    times = 1 if draw < 0.5 else pairs if draw < 0.8 else 1 + below(status, pairs)
    _draw_shift(cache, matching, status, source, target)
    shifted, total, changes, only_exchanges = matching.shifted, 0, False, True
    for color in range(len(shifted)):
        if not -cache.heads[target, color] <= shifted[color] <= cache.heads[source, color]:
            return True
        total += shifted[color]
        changes |= shifted[color] != 0
        only_exchanges &= cache.heads[source, color] - shifted[color] == cache.heads[target, color]
    fits = keeps_bounds(problem.limits, status, cache.size[source], cache.size[target], total, times)
    if only_exchanges or not changes or not fits:
        return True
    before, left, entered = (source, target), EMPTY, EMPTY
    for side in range(2):
        for color in range(len(shifted)):
            cache.wanted[color] = cache.heads[before[side], color] + (2 * side - 1) * shifted[color]
        left, entered = entered, wanted_slot(problem, cache, status, entered)
        if entered == MISSING:
            return False
    step = ((source, -times), (target, -times), (left, times), (entered, times))
    for slot, copies in step:
        _add(cache, matching, status, slot, copies)
    acceptable = most_acceptable(status)
    unmatched = count_unmatched(problem, cache, matching, status, acceptable)
    if unmatched <= acceptable:
        status.deviators = unmatched
    else:
        for slot, copies in step:
            add_copies(cache, status, slot, -copies)
    _settle(cache, matching, status, unmatched <= acceptable)
    return True

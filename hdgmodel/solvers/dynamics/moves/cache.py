"""Finds the slot of a shape, and scores a shape that is new."""

from typing import Any

import numpy as np

from hdgmodel.machine.kernels import compiled, inlined

from ...shapes.ranks import Array
from .state import EMPTY, MISSING, Cache, Problem

WORK_PER_NATIVE_SCORE = 10
WORK_PER_PYTHON_SCORE = 1000


@compiled
def _bucket(heads: Array, buckets: int) -> int:
    mixed = 0
    for count in heads:
        mixed = (mixed + count) * 0x2545F4914F6CDD1D
    return (mixed >> 32) & (buckets - 1)


@inlined
def _score(problem: Problem, agent: int, heads: Array, size: int, newcomer: int) -> Any:
    """The newcomer is a color, or -1 for none."""
    if newcomer >= 0:
        size += 1
    total = problem.totals[agent]
    if total == 0:
        color, denominator = problem.color_of[agent], problem.denominators[agent]
        own = heads[color] + (color == newcomer)
        return abs(own * denominator - problem.numerators[agent] * size) / (size * denominator)
    surplus = 0.0
    for color in range(len(heads)):
        surplus += max(0.0, (heads[color] + (color == newcomer)) * total - problem.weights[agent, color] * size)
    return 2 * surplus / (size * total)


@compiled
def _fill(problem: Problem, cache: Cache, slot: int) -> None:
    heads, size = cache.heads[slot], cache.size[slot]
    is_open = problem.any_moves or problem.limits.min_size <= size + 1 <= problem.limits.max_size
    for agent in range(len(problem.color_of)):
        stay = _score(problem, agent, heads, size, -1)
        cache.stay[slot, agent] = stay
        cache.offer[slot, agent] = _score(problem, agent, heads, size, problem.color_of[agent]) if is_open else np.inf
        if problem.individual:
            vetoes = 0
            for color in range(len(heads)):
                if _score(problem, agent, heads, size, color) > stay:
                    vetoes |= 1 << color
            cache.vetoes[slot, agent] = vetoes


@inlined
def _vacate_a_slot(cache: Cache, status: Any, spared: int) -> Any:
    slot = (status.last_filled + 1) % len(cache.size)
    while slot in (EMPTY, spared) or cache.copies[slot]:
        slot = (slot + 1) % len(cache.size)
    status.last_filled = slot
    if cache.size[slot] != MISSING:
        bucket = _bucket(cache.heads[slot], len(cache.first_in_bucket))
        before = cache.first_in_bucket[bucket]
        if before == slot:
            cache.first_in_bucket[bucket] = cache.next_in_bucket[slot]
        else:
            while cache.next_in_bucket[before] != slot:
                before = cache.next_in_bucket[before]
            cache.next_in_bucket[before] = cache.next_in_bucket[slot]
    return slot


@compiled
def wanted_slot(problem: Problem, cache: Cache, status: Any, spared: int) -> Any:
    """The slot of `cache.wanted`, or MISSING. The spared slot keeps its shape."""
    wanted = cache.wanted
    bucket = _bucket(wanted, len(cache.first_in_bucket))
    slot = cache.first_in_bucket[bucket]
    while slot != MISSING:
        differences = 0
        for color in range(len(wanted)):
            differences |= cache.heads[slot, color] ^ wanted[color]
        if not differences:
            return slot
        slot = cache.next_in_bucket[slot]
    slot = _vacate_a_slot(cache, status, spared)
    cache.next_in_bucket[slot], cache.first_in_bucket[bucket] = cache.first_in_bucket[bucket], slot
    cache.size[slot] = 0
    for color in range(len(wanted)):
        cache.heads[slot, color] = wanted[color]
        cache.size[slot] += wanted[color]
    if problem.is_native:
        status.work += WORK_PER_NATIVE_SCORE * len(problem.color_of)
        _fill(problem, cache, slot)
        return slot
    status.work += WORK_PER_PYTHON_SCORE * len(problem.color_of)
    status.unfilled = slot
    return MISSING


@compiled
def keeps_bounds(limits: Any, status: Any, source: int, target: int, shifted: int, times: int) -> Any:
    """Whether coalitions of the sizes `source` and `target` can pass so many agents, so many times."""
    left, entered = source - shifted, target + shifted
    coalitions = (left > 0) + (entered > 0) - (source > 0) - (target > 0)
    nontrivial = (left > 1) + (entered > 1) - (source > 1) - (target > 1)
    return (
        (left == 0 or limits.min_size <= left <= limits.max_size)
        and (entered == 0 or limits.min_size <= entered <= limits.max_size)
        and status.coalitions + times * coalitions <= limits.max_coalitions
        and status.nontrivial + times * nontrivial <= limits.max_nontrivial
    )


@inlined
def add_copies(cache: Cache, status: Any, slot: int, copies: int) -> None:
    if slot != EMPTY:
        cache.copies[slot] += copies
        status.coalitions += copies
        if cache.size[slot] > 1:
            status.nontrivial += copies

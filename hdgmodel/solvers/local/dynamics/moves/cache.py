"""Finds the slot of a shape, and scores a shape that is new."""

from typing import Any

import numpy as np

from hdgmodel.machine.kernels import compiled, inlined
from hdgmodel.machine.linked_lists import link, unlink
from hdgmodel.solvers.shared.arrays import Array

from .state import EMPTY, MISSING, Cache, Problem

NO_NEWCOMER = -1
WORK_PER_NATIVE_SCORE = 10
WORK_PER_PYTHON_SCORE = 1000


@compiled
def _bucket(heads: Array, buckets: int) -> int:
    """Hashes the head counts. The number of buckets is a power of two."""
    mixed = 0
    for count in heads:
        mixed = (mixed + count) * 0x2545F4914F6CDD1D
    return (mixed >> 32) & (buckets - 1)


@inlined
def _score(problem: Problem, agent: int, heads: Array, size: int, newcomer: int) -> Any:
    """The distance of a shape from the agent's ideal, after one more agent of the color `newcomer` has joined it."""
    if newcomer >= 0:
        size += 1
    total = problem.totals[agent]

    # An ideal own share: the difference between two fractions.
    if total == 0:
        color = problem.color_of[agent]
        denominator = problem.denominators[agent]
        own = heads[color] + (color == newcomer)
        difference = own * denominator - problem.numerators[agent] * size
        return abs(difference) / (size * denominator)

    # An ideal palette: shares add up to 1, so the sum of all differences is twice that of the positive ones.
    surplus = 0.0
    for color in range(len(heads)):
        count = heads[color] + (color == newcomer)
        surplus += max(0.0, count * total - problem.weights[agent, color] * size)
    return 2 * surplus / (size * total)


@compiled
def _fill(problem: Problem, cache: Cache, slot: int) -> None:
    """Works out every agent's scores and vetoes for the slot's shape."""
    heads = cache.heads[slot]
    size = cache.size[slot]
    is_open = problem.rules.least_size <= size + 1 <= problem.rules.most_size
    for agent in range(len(problem.color_of)):
        stay = _score(problem, agent, heads, size, NO_NEWCOMER)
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
    """Takes the next slot, in a circle, that no coalition uses. Its old shape leaves the hash table."""
    slot = (status.last_filled + 1) % len(cache.size)
    while slot in (EMPTY, spared) or cache.copies[slot]:
        slot = (slot + 1) % len(cache.size)
    status.last_filled = slot

    if cache.size[slot] != MISSING:
        bucket = _bucket(cache.heads[slot], len(cache.first_in_bucket))
        unlink(cache.first_in_bucket, cache.next_in_bucket, bucket, slot)
    return slot


@compiled
def wanted_slot(problem: Problem, cache: Cache, status: Any, spared: int) -> Any:
    """The slot of the shape `cache.wanted`, or MISSING if Python has to score it. The spared slot keeps its shape."""
    wanted = cache.wanted

    # Look for the shape along its bucket's chain.
    bucket = _bucket(wanted, len(cache.first_in_bucket))
    slot = cache.first_in_bucket[bucket]
    while slot != MISSING:
        differences = 0
        for color in range(len(wanted)):
            differences |= cache.heads[slot, color] ^ wanted[color]
        if not differences:
            return slot
        slot = cache.next_in_bucket[slot]

    # It is new, so it gets a slot.
    slot = _vacate_a_slot(cache, status, spared)
    link(cache.first_in_bucket, cache.next_in_bucket, bucket, slot)
    cache.size[slot] = 0
    for color in range(len(wanted)):
        cache.heads[slot, color] = wanted[color]
        cache.size[slot] += wanted[color]

    # Score it here, or leave that to Python.
    if problem.is_native:
        status.work += WORK_PER_NATIVE_SCORE * len(problem.color_of)
        _fill(problem, cache, slot)
        return slot
    status.work += WORK_PER_PYTHON_SCORE * len(problem.color_of)
    status.unfilled = slot
    return MISSING


@compiled
def keeps_bounds(limits: Any, status: Any, source: int, target: int, shifted: int, times: int) -> Any:
    """Whether the bounds hold after a shift of agents between coalitions of the sizes `source` and `target`.

    `shifted` agents change sides, in each of `times` such pairs of coalitions.
    """
    left = source - shifted
    entered = target + shifted

    # What one pair adds to the two counts.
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
    """Counts more coalitions of the slot's shape, or fewer if `copies` is negative."""
    if slot != EMPTY:
        cache.copies[slot] += copies
        status.coalitions += copies
        if cache.size[slot] > 1:
            status.nontrivial += copies

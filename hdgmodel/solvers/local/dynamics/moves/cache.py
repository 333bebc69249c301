"""Finds the slot of a shape, and scores a shape that is new."""

from typing import Any

import numpy as np

from hdgmodel.machine.kernels import compiled, inlined
from hdgmodel.solvers.shared.arrays import Array

from ..annealer.state import Seats
from .state import EMPTY, MISSING, Cache, Climb, Problem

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
def _score(problem: Problem, agent: int, own_color: int, heads: Array, size: int, newcomer: int) -> Any:
    """The distance of a shape from the agent's ideal, after one more agent of the color `newcomer` has joined it."""
    if newcomer >= 0:
        size += 1
    total = problem.totals[agent]

    # An ideal own share: the difference between two fractions.
    if total == 0:
        denominator = problem.denominators[agent]
        own = heads[own_color] + (own_color == newcomer)
        difference = own * denominator - problem.numerators[agent] * size
        return abs(difference) / (size * denominator)

    # An ideal palette: shares add up to 1, so the sum of all differences is twice that of the positive ones.
    surplus = 0.0
    for color in range(len(heads)):
        count = heads[color] + (color == newcomer)
        surplus += max(0.0, count * total - problem.weights[agent, color] * size)
    return 2 * surplus / (size * total)


@compiled
def _fill(problem: Problem, cache: Cache, color_of: Array, slot: int) -> None:
    """Works out every agent's scores and vetoes for the slot's shape."""
    heads = cache.heads[slot]
    size = cache.size[slot]
    is_open = problem.rules.least_size <= size + 1 <= problem.rules.most_size
    is_binding = 0 < size - 1 < problem.rules.least_left
    for agent in range(len(color_of)):
        own_color = color_of[agent]
        stay = _score(problem, agent, own_color, heads, size, NO_NEWCOMER)
        cache.stay[slot, agent] = -np.inf if is_binding else stay
        cache.offer[slot, agent] = _score(problem, agent, own_color, heads, size, own_color) if is_open else np.inf
        if problem.individual:
            vetoes = 0
            for color in range(len(heads)):
                if _score(problem, agent, own_color, heads, size, color) > stay:
                    vetoes |= 1 << color
            cache.vetoes[slot, agent] = vetoes


@inlined
def _vacate_a_slot(cache: Cache, tally: Any, spared: int) -> Any:
    """Takes the next slot, in a circle, that no coalition uses. Its old shape leaves the hash table."""
    slot = (tally.last_filled + 1) % len(cache.size)
    while slot in (EMPTY, spared) or cache.copies[slot]:
        slot = (slot + 1) % len(cache.size)
    tally.last_filled = slot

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
def wanted_slot(seats: Seats, climb: Climb, spared: int) -> Any:
    """The slot of the shape `cache.wanted`, or MISSING if Python has to score it. The spared slot keeps its shape."""
    cache = climb.cache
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
    slot = _vacate_a_slot(cache, climb.tally, spared)
    cache.next_in_bucket[slot] = cache.first_in_bucket[bucket]
    cache.first_in_bucket[bucket] = slot
    cache.size[slot] = 0
    for color in range(len(wanted)):
        cache.heads[slot, color] = wanted[color]
        cache.size[slot] += wanted[color]

    # Score it here, or leave that to Python.
    if climb.problem.is_native:
        seats.status.work += WORK_PER_NATIVE_SCORE * len(seats.row_of)
        _fill(climb.problem, cache, seats.color_of, slot)
        return slot
    seats.status.work += WORK_PER_PYTHON_SCORE * len(seats.row_of)
    seats.status.needs_help = True
    climb.tally.unfilled = slot
    return MISSING

"""The kernel of the exact cover. docs/methods/the-search.md gives the method, and `state.py` describes the arrays."""

from typing import Any

import numpy as np

from hdgmodel.machine.kernels import compiled, inlined
from hdgmodel.machine.words import count_bits, lowest_bit

from .state import CoverStack, Problem

PAUSED, SEATED, EXHAUSTED = range(3)
ONE: Any = np.uint64(1)
EFFORT_OF_A_BRANCH = 100
"""In looks at a place."""


@inlined
def _next_disjoint(problem: Problem, seated: int, place: int, end: int) -> int:
    """The first place from this one on whose row has no seated agent, or `end`."""
    members_at = problem.members_at
    while place < end and members_at[np.uint64(place)] & seated:
        place += 1
    return place


@inlined
def _is_compatible(problem: Problem, stack: CoverStack, depth: int, row: int, members: int) -> bool:
    """Whether the row tempts nobody who is seated, and its members resist the offers so far."""
    seated = stack.seated[depth]
    is_unstable = False
    while seated:
        agent = lowest_bit(seated)
        seated &= seated - ONE  # Clears the lowest bit, which is this agent.
        is_unstable |= problem.ranks[row, agent] < stack.worst[depth, agent]
    while members:
        agent = lowest_bit(members)
        members &= members - ONE
        is_unstable |= problem.ranks[row, agent] > stack.worst[depth, agent]
    return not is_unstable


@inlined
def _add(problem: Problem, stack: CoverStack, depth: int, row: int, members: int) -> None:
    """Fills in the next level, with this row chosen."""
    stack.chosen[depth] = row
    stack.seated[depth + 1] = stack.seated[depth] | members
    stack.nontrivial[depth + 1] = stack.nontrivial[depth] + (count_bits(members) > 1)
    for agent in range(problem.ranks.shape[1]):
        stack.worst[depth + 1, agent] = min(stack.worst[depth, agent], problem.ranks[row, agent])


@inlined
def _branch(problem: Problem, stack: CoverStack, depth: int) -> None:
    """Has the level try the rows of one free agent: the one with the fewest that are as good as its best offer."""
    fewest = len(problem.row_at) + 1
    free = problem.everyone & ~stack.seated[depth]
    while free:
        agent = lowest_bit(free)
        free &= free - ONE
        start = problem.list_start[agent]
        end = problem.list_end[agent, stack.worst[depth, agent]]
        if end - start < fewest:
            fewest = end - start
            stack.next_place[depth] = start
            stack.end_place[depth] = end


@compiled
def advance(problem: Problem, stack: CoverStack, effort: int) -> int:
    """Searches on from where it stopped, for about `effort` looks at a place. Returns why it stopped.

    After `SEATED`, the outcome has the rows in `stack.chosen` up to and including the level `stack.depth`.
    """
    while effort > 0:
        depth = stack.depth[0]
        first = stack.next_place[depth]
        place = _next_disjoint(problem, stack.seated[depth], first, stack.end_place[depth])
        effort -= place - first + EFFORT_OF_A_BRANCH
        if place == stack.end_place[depth]:
            if depth == 0:
                return EXHAUSTED
            stack.depth[0] = depth - 1
            continue

        stack.next_place[depth] = place + 1
        row = problem.row_at[place]
        members = problem.members_at[place]
        if not _is_compatible(problem, stack, depth, row, members):
            continue

        _add(problem, stack, depth, row, members)
        if stack.nontrivial[depth + 1] > problem.max_nontrivial:
            continue
        if stack.seated[depth + 1] == problem.everyone:
            return SEATED
        if depth + 1 < problem.max_coalitions:
            _branch(problem, stack, depth + 1)
            stack.depth[0] = depth + 1
    return PAUSED

"""The kernel of the exact cover. docs/methods/the-search.md gives the method, and `state.py` describes the arrays."""

from typing import Any

import numpy as np

from hdgmodel.machine.kernels import compiled, inlined
from hdgmodel.machine.words import count_bits, lowest_bit

from .state import Problem, State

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
def _is_compatible(problem: Problem, state: State, depth: int, row: int, members: int) -> bool:
    """Whether the row tempts nobody who is seated, and its members resist the offers so far."""
    seated = state.seated[depth]
    is_unstable = False
    while seated:
        agent = lowest_bit(seated)
        seated &= seated - ONE  # Clears the lowest bit, which is this agent.
        is_unstable |= problem.ranks[row, agent] < state.worst[depth, agent]
    while members:
        agent = lowest_bit(members)
        members &= members - ONE
        is_unstable |= problem.ranks[row, agent] > state.worst[depth, agent]
    return not is_unstable


@inlined
def _add(problem: Problem, state: State, depth: int, row: int, members: int) -> None:
    """Fills in the next level, with this row chosen."""
    state.chosen[depth] = row
    state.seated[depth + 1] = state.seated[depth] | members
    state.nontrivial[depth + 1] = state.nontrivial[depth] + (count_bits(members) > 1)
    for agent in range(problem.ranks.shape[1]):
        state.worst[depth + 1, agent] = min(state.worst[depth, agent], problem.ranks[row, agent])


@inlined
def _branch(problem: Problem, state: State, depth: int) -> None:
    """Has the level try the rows of one free agent: the one with the fewest that are as good as its best offer."""
    fewest = len(problem.row_at) + 1
    free = problem.everyone & ~state.seated[depth]
    while free:
        agent = lowest_bit(free)
        free &= free - ONE
        start = problem.list_start[agent]
        end = problem.list_end[agent, state.worst[depth, agent]]
        if end - start < fewest:
            fewest = end - start
            state.next_place[depth] = start
            state.end_place[depth] = end


@compiled
def advance(problem: Problem, state: State, effort: int) -> int:
    """Searches on from where it stopped, for about `effort` looks at a place. Returns why it stopped.

    After `SEATED`, the outcome has the rows in `state.chosen` up to and including the level `state.depth`.
    """
    while effort > 0:
        depth = state.depth[0]
        first = state.next_place[depth]
        place = _next_disjoint(problem, state.seated[depth], first, state.end_place[depth])
        effort -= place - first + EFFORT_OF_A_BRANCH
        if place == state.end_place[depth]:
            if depth == 0:
                return EXHAUSTED
            state.depth[0] = depth - 1
            continue

        state.next_place[depth] = place + 1
        row = problem.row_at[place]
        members = problem.members_at[place]
        if not _is_compatible(problem, state, depth, row, members):
            continue

        _add(problem, state, depth, row, members)
        if state.nontrivial[depth + 1] > problem.max_nontrivial:
            continue
        if state.seated[depth + 1] == problem.everyone:
            return SEATED
        if depth + 1 < problem.max_coalitions:
            _branch(problem, state, depth + 1)
            state.depth[0] = depth + 1
    return PAUSED

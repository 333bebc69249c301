"""The kernel for the core: annealing on the summed weights of the pool's coalitions that block."""

from typing import NamedTuple

import numpy as np

from hdgmodel.machine.kernels import compiled
from hdgmodel.solvers.shared.arrays import Array

from .pool import Pool, follow, learn, lower_weights, raise_weights, utility_of
from .state import State, accepts, below, empty_row, move
from .tabu import Tabu, add_blockers

TEMPERATURE = 0.3
STEPS_BETWEEN_RAISES = 100
STEPS_BETWEEN_LOWERINGS = 4000

# A random number from 0 to 1 gives the first kind of step that it is below, and otherwise a swap.
FORM_ANY = 0.125
FORM_BLOCKER = 0.25
FORM_BLOCKER_AND_REST = 0.375
LEAVE = 0.625
INVITE = 0.75


class Trial(NamedTuple):
    """Holds what is needed to take back the step on trial."""

    old_row_of: Array  # [agents]
    is_left: Array  # [rows] The rows that the members of a new coalition came from.


def make_trial(state: State) -> Trial:
    return Trial(state.row_of.copy(), np.zeros(len(state.size), np.bool_))


@compiled
def _any_member(pool: Pool, coalition: int) -> int:
    while True:
        agent = below(pool.members.shape[1])
        if pool.members[coalition, agent]:
            return int(agent)


@compiled
def _any_mate(state: State, agent: int) -> int:
    """Draws a member of the agent's coalition, who may be the agent itself."""
    while True:
        mate = below(len(state.row_of))
        if state.row_of[mate] == state.row_of[agent]:
            return int(mate)


@compiled
def _form(state: State, pool: Pool, trial: Trial, coalition: int, unites_the_rest: bool) -> None:
    """Lets a coalition of the pool form. Those whom its members leave behind may become one coalition too."""
    agents = len(state.row_of)
    for row in range(len(trial.is_left)):
        trial.is_left[row] = False
    target = empty_row(state)
    for agent in range(agents):
        if pool.members[coalition, agent]:
            trial.is_left[state.row_of[agent]] = True
            move(state, agent, target)

    if unites_the_rest:
        target = empty_row(state)
        for agent in range(agents):
            if trial.is_left[trial.old_row_of[agent]] and not pool.members[coalition, agent]:
                move(state, agent, target)


@compiled
def _take_a_step(state: State, pool: Pool, trial: Trial) -> None:
    """Changes the partition, mostly for a member of a blocking coalition. It may break a bound."""
    blocker = pool.blocking[below(pool.tally.blocking)]
    kind = np.random.random()
    if kind < FORM_BLOCKER_AND_REST:
        coalition = below(pool.tally.learned) if kind < FORM_ANY else blocker
        _form(state, pool, trial, coalition, kind >= FORM_BLOCKER)
        return

    agent = _any_member(pool, blocker)
    if np.random.random() < 0.5:
        agent = _any_mate(state, agent)
    other = below(len(state.row_of))
    row = state.row_of[agent]
    other_row = state.row_of[other]
    if row == other_row:
        move(state, agent, empty_row(state))
    elif kind < LEAVE:
        move(state, agent, other_row)
    elif kind < INVITE:
        move(state, other, row)
    else:
        move(state, agent, other_row)
        move(state, other, row)


@compiled
def _let_the_unhappy_leave(state: State) -> None:
    """Whoever is better off alone leaves, until nobody is."""
    has_changed = True
    while has_changed:
        has_changed = False
        for agent in range(len(state.row_of)):
            if utility_of(state, agent) < state.worth[agent, agent]:
                move(state, agent, empty_row(state))
                has_changed = True


@compiled
def _keeps_bounds(state: State) -> bool:
    limits = state.limits
    for place in range(state.tally.coalitions):
        if not limits.min_size <= state.size[state.rows[place]] <= limits.max_size:
            return False
    return bool(state.tally.coalitions <= limits.max_coalitions and state.tally.nontrivial <= limits.max_nontrivial)


@compiled
def unblock(state: State, pool: Pool, tabu: Tabu, trial: Trial, steps: int, seed: int) -> bool:
    """Anneals for about this number of steps. It ends with True as soon as it knows and finds no blocker."""
    np.random.seed(seed)
    agents = len(state.row_of)
    all_may_be_alone = state.limits.min_size == 1 and state.limits.max_coalitions >= agents
    follow(pool, state)
    learn(pool, state)

    step = 0
    while step < steps:
        if pool.tally.blocking == 0:
            steps -= add_blockers(tabu, state, pool)
            if pool.tally.blocking == 0:
                return True
        step += 1
        if step % STEPS_BETWEEN_RAISES == 0:
            raise_weights(pool)
        if step % STEPS_BETWEEN_LOWERINGS == 0:
            lower_weights(pool)

        # Try a step.
        old_cost = pool.tally.cost
        for agent in range(agents):
            trial.old_row_of[agent] = state.row_of[agent]
        _take_a_step(state, pool, trial)
        if all_may_be_alone:
            _let_the_unhappy_leave(state)
        if _keeps_bounds(state):
            follow(pool, state)
            if accepts(float(pool.tally.cost - old_cost), TEMPERATURE):
                continue

        # Take it back.
        for agent in range(agents):
            if state.row_of[agent] != trial.old_row_of[agent]:
                move(state, agent, trial.old_row_of[agent])
        follow(pool, state)
    return False

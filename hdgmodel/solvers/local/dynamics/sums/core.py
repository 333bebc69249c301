"""The kernel for the core: annealing on the summed weights of the pool's coalitions that block.

The pool holds the coalitions that have blocked at some time. docs/methods/dynamics.md has the method.
"""

from typing import NamedTuple

import numpy as np

from hdgmodel.machine.kernels import compiled
from hdgmodel.solvers.shared.arrays import Array

from .partition import SummedPartition, accepts, below, empty_row, move
from .pool import Pool, enter_new_coalitions, lower_weights, raise_weights, update_blocking, utility_of
from .tabu import Tabu, add_blockers

TEMPERATURE = 0.3
STEPS_BETWEEN_RAISES = 100
STEPS_BETWEEN_LOWERINGS = 4000

# The kinds of step. A random number from 0 to 1 gives the first kind that it is below, and otherwise a swap.
FORM_ANY = 0.125  # Any coalition of the pool forms.
FORM_BLOCKER = 0.25  # A blocking coalition forms.
FORM_BLOCKER_AND_REST = 0.375  # The same, and those who are left behind unite.
JOIN = 0.625  # An agent joins the coalition of another.
INVITE = 0.75  # The other joins the agent's coalition.


class Trial(NamedTuple):
    """Holds what is needed to take back the step on trial."""

    old_row_of: Array  # [agents]
    has_lost_a_member: Array  # [rows] The rows that the members of a new coalition came from.


def make_trial(partition: SummedPartition) -> Trial:
    return Trial(partition.row_of.copy(), np.zeros(len(partition.size), np.bool_))


@compiled
def _any_member(pool: Pool, coalition: int) -> int:
    while True:
        agent = below(pool.members.shape[1])
        if pool.members[coalition, agent]:
            return int(agent)


@compiled
def _any_mate(partition: SummedPartition, agent: int) -> int:
    """Draws a member of the agent's coalition, who may be the agent itself."""
    while True:
        mate = below(len(partition.row_of))
        if partition.row_of[mate] == partition.row_of[agent]:
            return int(mate)


@compiled
def _form(partition: SummedPartition, pool: Pool, trial: Trial, coalition: int, unites_the_rest: bool) -> None:
    """Lets a coalition of the pool form. Those whom its members leave behind may become one coalition too."""
    agents = len(partition.row_of)
    for row in range(len(trial.has_lost_a_member)):
        trial.has_lost_a_member[row] = False

    target = empty_row(partition)
    for agent in range(agents):
        if pool.members[coalition, agent]:
            trial.has_lost_a_member[partition.row_of[agent]] = True
            move(partition, agent, target)

    if unites_the_rest:
        target = empty_row(partition)
        for agent in range(agents):
            if trial.has_lost_a_member[trial.old_row_of[agent]] and not pool.members[coalition, agent]:
                move(partition, agent, target)


@compiled
def _take_a_step(partition: SummedPartition, pool: Pool, trial: Trial) -> None:
    """Changes the partition, mostly for a member of a blocking coalition. It may break a bound."""
    blocker = pool.blocking[below(pool.tally.blocking)]
    kind = np.random.random()

    # Either a whole coalition forms.
    if kind < FORM_BLOCKER_AND_REST:
        coalition = below(pool.tally.entered) if kind < FORM_ANY else blocker
        _form(partition, pool, trial, coalition, unites_the_rest=kind >= FORM_BLOCKER)
        return

    # Or the step is about two agents: a member of the blocker or one of its present mates, and anyone else.
    agent = _any_member(pool, blocker)
    if np.random.random() < 0.5:
        agent = _any_mate(partition, agent)
    other = below(len(partition.row_of))
    row = partition.row_of[agent]
    other_row = partition.row_of[other]
    if row == other_row:
        # They sit together already, so the agent leaves to be alone.
        move(partition, agent, empty_row(partition))
    elif kind < JOIN:
        move(partition, agent, other_row)
    elif kind < INVITE:
        move(partition, other, row)
    else:
        move(partition, agent, other_row)
        move(partition, other, row)


@compiled
def _let_the_unhappy_leave(partition: SummedPartition) -> None:
    """Whoever is better off alone leaves, until nobody is."""
    has_changed = True
    while has_changed:
        has_changed = False
        for agent in range(len(partition.row_of)):
            if utility_of(partition, agent) < partition.worth[agent, agent]:
                move(partition, agent, empty_row(partition))
                has_changed = True


@compiled
def _keeps_bounds(partition: SummedPartition) -> bool:
    limits = partition.limits
    for place in range(partition.tally.coalitions):
        if not limits.min_size <= partition.size[partition.rows[place]] <= limits.max_size:
            return False
    return bool(
        partition.tally.coalitions <= limits.max_coalitions and partition.tally.nontrivial <= limits.max_nontrivial
    )


@compiled
def _remember_rows(partition: SummedPartition, trial: Trial) -> None:
    for agent in range(len(partition.row_of)):
        trial.old_row_of[agent] = partition.row_of[agent]


@compiled
def _take_back(partition: SummedPartition, trial: Trial) -> None:
    for agent in range(len(partition.row_of)):
        if partition.row_of[agent] != trial.old_row_of[agent]:
            move(partition, agent, trial.old_row_of[agent])


@compiled
def unblock(partition: SummedPartition, pool: Pool, tabu: Tabu, trial: Trial, steps: int, seed: int) -> bool:
    """Anneals for about this number of steps. It ends with True as soon as it knows and finds no blocker."""
    np.random.seed(seed)
    limits = partition.limits
    all_may_be_alone = limits.min_size == 1 and limits.max_coalitions >= len(partition.row_of)

    # The caller may have listed blockers that the checker found.
    update_blocking(pool, partition)
    enter_new_coalitions(pool, partition)

    step = 0
    while step < steps:
        # Once nothing in the pool blocks, tabu search looks for new blockers. Its work counts against the steps.
        if pool.tally.blocking == 0:
            steps -= add_blockers(tabu, partition, pool)
            if pool.tally.blocking == 0:
                return True

        # Coalitions that keep blocking come to weigh more than the others.
        step += 1
        if step % STEPS_BETWEEN_RAISES == 0:
            raise_weights(pool)
        if step % STEPS_BETWEEN_LOWERINGS == 0:
            lower_weights(pool)

        # Try a step.
        old_cost = pool.tally.cost
        _remember_rows(partition, trial)
        _take_a_step(partition, pool, trial)
        if all_may_be_alone:
            _let_the_unhappy_leave(partition)

        # Keep it if the bounds and the rule of annealing allow.
        if _keeps_bounds(partition):
            update_blocking(pool, partition)
            loss = float(pool.tally.cost - old_cost)
            if accepts(loss, TEMPERATURE):
                continue
        _take_back(partition, trial)
        update_blocking(pool, partition)
    return False

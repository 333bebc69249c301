"""The objective for the core: the summed weights of the pool's coalitions that block.

The pool holds the coalitions that have blocked at some time. docs/methods/dynamics.md has the method.
"""

from typing import Any, NamedTuple

from hdgmodel.machine.kernels import compiled

from ..annealer.annealing import anneal
from ..annealer.chance import below, uniform
from ..annealer.seats import any_member, empty_row, send
from ..annealer.state import Seats
from ..annealer.steps import any_agent, swap
from .pool import Pool, enter_new_coalitions, lower_weights, raise_weights, update_blocking, utility_in
from .sums import Sums, shift
from .tabu import Tabu, add_blockers

STEPS_BETWEEN_RAISES = 100
STEPS_BETWEEN_LOWERINGS = 4000

# The kinds of step. A random number from 0 to 1 gives the first kind that it is below, and otherwise a swap.
FORM_ANY = 0.125  # Any coalition of the pool forms.
FORM_BLOCKER = 0.25  # A blocking coalition forms.
FORM_BLOCKER_AND_REST = 0.375  # The same, and those who are left behind unite.
JOIN = 0.625  # An agent joins the coalition of another.
INVITE = 0.75  # The other joins the agent's coalition.


class Core(NamedTuple):
    sums: Sums  # They are dense. While a step is weighed, they are those after it.
    pool: Pool
    tabu: Tabu


@compiled
def _form(seats: Seats, pool: Pool, coalition: int, unites_the_rest: bool) -> None:
    """Lets a coalition of the pool form. Those whom its members leave behind may become one coalition too."""
    target = empty_row(seats)
    for agent in range(len(seats.row_of)):
        if pool.members[coalition, agent]:
            send(seats, agent, target)

    if unites_the_rest:
        target = empty_row(seats)
        for agent in range(len(seats.row_of)):
            if seats.is_touched[seats.row_of[agent]] and not pool.members[coalition, agent]:
                send(seats, agent, target)


@compiled
def _propose(seats: Seats, core: Core) -> None:
    status = seats.status
    pool = core.pool

    # Coalitions that keep blocking come to weigh more than the others.
    if status.work % STEPS_BETWEEN_RAISES == 0:
        raise_weights(pool)
    if status.work % STEPS_BETWEEN_LOWERINGS == 0:
        lower_weights(pool)
    status.cost = pool.tally.cost

    # Either a whole coalition forms.
    blocker = pool.blocking[below(status, pool.tally.blocking)]
    kind = uniform(status)
    if kind < FORM_BLOCKER_AND_REST:
        coalition = below(status, pool.tally.entered) if kind < FORM_ANY else blocker
        _form(seats, pool, coalition, unites_the_rest=kind >= FORM_BLOCKER)
        return

    # Or the step is about two agents: a member of the blocker or one of its present mates, and anyone else.
    agent = any_agent(seats)
    while not pool.members[blocker, agent]:
        agent = any_agent(seats)
    if below(status, 2):
        agent = any_member(seats, seats.row_of[agent])
    other = any_agent(seats)
    if seats.row_of[agent] == seats.row_of[other]:
        # They sit together already, so the agent leaves to be alone.
        send(seats, agent, empty_row(seats))
    elif kind < JOIN:
        send(seats, agent, seats.row_of[other])
    elif kind < INVITE:
        send(seats, other, seats.row_of[agent])
    else:
        swap(seats, agent, other)


@compiled
def _let_the_unhappy_leave(seats: Seats, sums: Sums) -> None:
    """Adds to the step that whoever is better off alone leaves, until nobody is."""
    has_changed = True
    while has_changed:
        has_changed = False
        for agent in range(len(seats.row_of)):
            row = seats.new_row_of[agent]
            size = seats.new_size[row]
            if size > 1 and utility_in(sums, row, size, agent) < sums.worth.own[agent]:
                shift(sums, agent, row, empty_row(seats))
                send(seats, agent, empty_row(seats))
                has_changed = True


@compiled
def _weigh(seats: Seats, core: Core) -> Any:
    for position in range(seats.status.movers):
        agent = seats.movers[position]
        shift(core.sums, agent, seats.row_of[agent], seats.new_row_of[agent])

    # The annealer has checked the step already, so only leaving that nothing can forbid may be added.
    limits = seats.limits
    if limits.min_size == 1 and limits.max_coalitions >= len(seats.row_of) and not seats.rules.exist:
        _let_the_unhappy_leave(seats, core.sums)
    update_blocking(core.pool, core.sums, seats.new_row_of, seats.new_size)
    return core.pool.tally.cost - seats.status.cost


@compiled
def _commit(seats: Seats, core: Core, is_kept: bool) -> None:
    if not is_kept:
        for position in range(seats.status.movers):
            agent = seats.movers[position]
            shift(core.sums, agent, seats.new_row_of[agent], seats.row_of[agent])
        update_blocking(core.pool, core.sums, seats.row_of, seats.size)


@compiled
def unblock(seats: Seats, core: Core, steps: int) -> bool:
    """The run ends as soon as it knows and finds no blocker."""
    status = seats.status
    pool = core.pool
    pause_at = status.work + steps

    # The caller may have listed blockers that the checker found.
    update_blocking(pool, core.sums, seats.row_of, seats.size)
    enter_new_coalitions(pool, core.sums.worth)

    while status.work < pause_at:
        # Once nothing in the pool blocks, tabu search looks for new blockers. Its work counts against the steps.
        if pool.tally.blocking == 0:
            pause_at -= add_blockers(core.tabu, core.sums.worth, pool, status)
            if pool.tally.blocking == 0:
                return True
        status.cost = pool.tally.cost
        anneal(seats, core, pause_at - status.work, _propose, _weigh, _commit)
    return False

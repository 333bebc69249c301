"""The objective that comes first under constraints: the number of their breaches. Nobody's wishes count here."""

from collections.abc import Generator
from random import Random
from typing import Any, NamedTuple

import numpy as np

from hdgmodel.machine.kernels import compiled
from hdgmodel.solvers.shared.arrays import Array

from .annealing import Annealer, anneal
from .chance import below, uniform
from .rules import rise_in_breaches, shortfall_of_row
from .seats import any_member, send
from .setup import Setup, sample_seats
from .state import NOBODY, Seats
from .steps import any_agent, any_of_color, regroup, swap

TEMPERATURES = (0.15, 0.25, 0.4)
"""Each try draws one."""
STEPS_PER_SLICE = 100_000
PATIENCE_PER_AGENT = 400
CHANCE_OF_A_BYSTANDER = 0.02
"""Someone without a breach seldom moves. That makes room for the others."""

# A random number from 0 to 1 gives the first kind of step that it is below, and otherwise a regrouping.
SWAP_IN_A_COLOR = 0.3
SWAP = 0.55
INVITATION = 0.7
DISSOLVING = 0.73


class Mending(NamedTuple):
    keeps_shapes: bool  # Whether only agents of one color trade seats, which changes no coalition's offer.


@compiled
def _breaches_of(seats: Seats, agent: int) -> tuple[int, int]:
    """Counts the agent's pairs that are breaches. It also returns a mate from whom it is torn, or NOBODY."""
    rules = seats.rules
    breaches = 0
    torn_from = NOBODY
    for entry in range(rules.bond_start[agent], rules.bond_start[agent + 1]):
        bond = rules.bonds[entry]
        for place in range(rules.member_start[bond], rules.member_start[bond + 1]):
            other = rules.members[place]
            if other != agent and (seats.row_of[other] == seats.row_of[agent]) != rules.is_together[bond]:
                breaches += 1
                if rules.is_together[bond]:
                    torn_from = other
    return breaches, torn_from


@compiled
def _propose(seats: Seats, mending: Mending) -> None:
    status = seats.status
    agent = any_agent(seats)
    row = seats.row_of[agent]
    breaches, torn_from = _breaches_of(seats, agent)
    if not breaches and not shortfall_of_row(seats, row, False):  # noqa: SIM102
        if mending.keeps_shapes or uniform(status) >= CHANCE_OF_A_BYSTANDER:
            return

    # The step is with a second agent. A torn agent mostly takes one who sits with its mate.
    kind = 0.0 if mending.keeps_shapes else uniform(status)
    partner = any_of_color(seats, seats.color_of[agent]) if kind < SWAP_IN_A_COLOR else any_agent(seats)
    if torn_from != NOBODY and below(status, 4):
        partner = any_member(seats, seats.row_of[torn_from])
    if mending.keeps_shapes and seats.color_of[partner] != seats.color_of[agent]:
        return

    if kind < SWAP:
        swap(seats, agent, partner)
    elif kind < INVITATION:
        send(seats, partner, row)
    elif kind < DISSOLVING:
        # Where small coalitions are forbidden, single moves cannot lower the number of coalitions.
        member = seats.first[row]
        while member != NOBODY:
            send(seats, member, seats.row_of[any_agent(seats)])
            member = seats.after[member]
    else:
        regroup(seats, agent)


@compiled
def _changes_shapes(seats: Seats) -> bool:
    """Tells whether a step between two rows leaves them other heads than before."""
    movers = seats.movers[: seats.status.movers]
    for mover in movers:
        seats.values[seats.color_of[mover]] += 1 if seats.new_row_of[mover] == seats.touched[0] else -1
    changes = False
    for mover in movers:
        changes |= seats.values[seats.color_of[mover]] != 0
        seats.values[seats.color_of[mover]] = 0
    return changes


@compiled
def _weigh(seats: Seats, mending: Mending) -> Any:
    # The mates whom the two agents take along may be of any color.
    return np.inf if mending.keeps_shapes and _changes_shapes(seats) else rise_in_breaches(seats)


@compiled
def _commit(seats: Seats, mending: Mending, is_kept: bool) -> None:
    """There is nothing to keep but the seats."""


@compiled
def mend(seats: Seats, mending: Mending, work: int) -> Any:
    status = seats.status
    if not status.is_mending:
        status.is_mending = True
        for agent in range(len(seats.row_of)):
            status.cost += _breaches_of(seats, agent)[0] / 2  # Both agents of a pair count it.
        for place in range(status.coalitions):
            status.cost += shortfall_of_row(seats, seats.rows[place], False)
    return anneal(seats, mending, work, _propose, _weigh, _commit)


MENDING = Annealer(
    "local search under constraints", mend, f"{__name__}:MENDING", [lambda: (sample_seats()[1], Mending(False), 0)]
)


def mended(setup: Setup, start: Array, random: Random, keeps_shapes: bool = False) -> Generator[None, None, Any]:
    """Returns each agent's row in a partition near the start that meets the constraints, or None if this try fails.

    It pauses after each slice. With `keeps_shapes`, it first tries to do without changing a shape.
    """
    if not setup.rules.exist:
        return start
    for mending in [Mending(True), Mending(False)] if keeps_shapes else [Mending(False)]:
        seats = setup.seats(start, random, random.choice(TEMPERATURES), PATIENCE_PER_AGENT * (len(start) + 20))
        yield from MENDING.slices(seats, mending, STEPS_PER_SLICE)
        start = seats.best_row_of
        if not seats.status.least:
            break
    setup.tries.note(has_succeeded=not seats.status.least)
    return None if seats.status.least else start


def mended_at_once(setup: Setup, start: Array, random: Random) -> Any:
    """Is `mended` without its pauses."""
    slices = mended(setup, start, random)
    try:
        while True:
            next(slices)
    except StopIteration as end:
        return end.value

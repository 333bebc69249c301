"""Steps that any objective may propose."""

from typing import Any

from hdgmodel.machine.kernels import compiled, inlined

from .chance import below, uniform
from .seats import empty_row, send
from .state import NOBODY, Seats

# A random number from 0 to 1 gives the first kind of regrouping that it is below, and otherwise a split.
MOVE = 0.65
MERGER = 0.8


@inlined
def any_agent(seats: Seats) -> Any:
    return below(seats.status, len(seats.row_of))


@inlined
def any_of_color(seats: Seats, color: int) -> Any:
    start = seats.color_start[color]
    return start + below(seats.status, seats.color_start[color + 1] - start)


@compiled
def swap(seats: Seats, agent: int, partner: int) -> None:
    send(seats, agent, seats.row_of[partner])
    send(seats, partner, seats.row_of[agent])


@compiled
def regroup(seats: Seats, agent: int) -> None:
    """Draws a step that changes the size of the agent's coalition: a move, a merger or a split."""
    status = seats.status
    kind = uniform(status)

    # A move, to a random agent's coalition or now and then to be alone.
    target = seats.row_of[any_agent(seats)]
    if kind < MOVE:
        if seats.limits.min_size == 1 and below(status, 4) == 0:
            target = empty_row(seats)
        send(seats, agent, target)
        return

    # A merger sends all members to the target. A split sends about half of them to an empty row.
    splits = kind >= MERGER
    if splits:
        target = empty_row(seats)
    member = seats.first[seats.row_of[agent]]
    while member != NOBODY:
        if not splits or below(status, 2):
            send(seats, member, target)
        member = seats.after[member]

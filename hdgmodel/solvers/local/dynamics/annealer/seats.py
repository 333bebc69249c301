"""Builds a step from single agents who are sent to other rows, and settles it."""

from typing import Any

from hdgmodel.machine.kernels import compiled, inlined
from hdgmodel.model.game import Limits

from .chance import below
from .state import NOBODY, Seats


@inlined
def empty_row(seats: Seats) -> Any:
    """Returns a row that has no members, and that the step on trial does not use yet."""
    return seats.rows[seats.status.coalitions + seats.status.opened]


@compiled
def any_member(seats: Seats, row: int) -> Any:
    member = seats.first[row]
    for _ in range(below(seats.status, seats.size[row])):
        member = seats.after[member]
    return member


@compiled
def list_members(seats: Seats, row: int, after_the_step: bool) -> int:
    """Writes the row's members into `seats.listed`, and returns their number."""
    length = 0
    member = seats.first[row]
    while member != NOBODY:
        if not after_the_step or seats.new_row_of[member] == row:
            seats.listed[length] = member
            length += 1
        member = seats.after[member]
    for position in range(seats.status.movers if after_the_step else 0):
        if seats.new_row_of[seats.movers[position]] == row:
            seats.listed[length] = seats.movers[position]
            length += 1
    return length


@compiled
def note_resizing(limits: Limits, status: Any, old: int, new: int, times: int) -> None:
    """Notes that the step takes this number of coalitions from one size to another."""
    was_misfit = old > 0 and not limits.min_size <= old <= limits.max_size
    is_misfit = new > 0 and not limits.min_size <= new <= limits.max_size
    status.resized += 1
    status.misfits += is_misfit - was_misfit
    status.added_coalitions += times * ((new > 0) - (old > 0))
    status.added_nontrivial += times * ((new > 1) - (old > 1))


@compiled
def send(seats: Seats, agent: int, target: int) -> None:
    """Adds to the step that the agent goes to this row. It may be sent on, but not back to its own row."""
    status = seats.status
    source = seats.new_row_of[agent]
    if target == seats.row_of[agent]:
        return
    if source == seats.row_of[agent]:
        seats.movers[status.movers] = agent
        status.movers += 1
    seats.new_row_of[agent] = target

    for row, change in ((source, -1), (target, 1)):
        if not seats.is_touched[row]:
            seats.is_touched[row] = True
            seats.touched[status.touched] = row
            status.touched += 1
            status.opened += seats.size[row] == 0
        note_resizing(seats.limits, status, seats.new_size[row], seats.new_size[row] + change, 1)
        seats.new_size[row] += change


@inlined
def keeps_bounds(seats: Seats) -> Any:
    status = seats.status
    return (
        status.misfits == 0
        and status.coalitions + status.added_coalitions <= seats.limits.max_coalitions
        and status.nontrivial + status.added_nontrivial <= seats.limits.max_nontrivial
    )


@inlined
def _reseat(seats: Seats, agent: int, target: int) -> None:
    """Takes the agent out of its row's list, and puts it at the front of the target's."""
    before = seats.before[agent]
    after = seats.after[agent]
    if before == NOBODY:
        seats.first[seats.row_of[agent]] = after
    else:
        seats.after[before] = after
    if after != NOBODY:
        seats.before[after] = before

    second = seats.first[target]
    if second != NOBODY:
        seats.before[second] = agent
    seats.first[target] = agent
    seats.before[agent] = NOBODY
    seats.after[agent] = second
    seats.row_of[agent] = target


@inlined
def _put_row(seats: Seats, row: int, place: int) -> None:
    """Lets the row change places with the one that stands there."""
    other = seats.rows[place]
    seats.rows[seats.place_of[row]] = other
    seats.place_of[other] = seats.place_of[row]
    seats.rows[place] = row
    seats.place_of[row] = place


@compiled
def settle(seats: Seats, is_kept: bool) -> None:
    """Ends the step on trial, by taking it or by forgetting it."""
    status = seats.status
    for position in range(status.movers):
        agent = seats.movers[position]
        if is_kept:
            _reseat(seats, agent, seats.new_row_of[agent])
        seats.new_row_of[agent] = seats.row_of[agent]

    in_use = status.coalitions
    for position in range(status.touched):
        row = seats.touched[position]
        if is_kept:
            # A row that is filled or emptied crosses the border between the rows in use and the others.
            change = (seats.new_size[row] > 0) - (seats.size[row] > 0)
            if change:
                _put_row(seats, row, min(in_use, in_use + change))
                in_use += change
            seats.size[row] = seats.new_size[row]
        seats.new_size[row] = seats.size[row]
        seats.is_touched[row] = False

    if is_kept:
        status.coalitions += status.added_coalitions
        status.nontrivial += status.added_nontrivial
    status.movers = status.touched = status.opened = status.resized = 0
    status.misfits = status.added_coalitions = status.added_nontrivial = 0

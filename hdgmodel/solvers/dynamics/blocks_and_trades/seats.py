"""Keeps a partition for the kernels, and draws, tries and settles the steps that change it.

A step is begun by `send`, once for each agent who moves. If `prepare` finds it within the bounds, the kernel weighs
it. In any case `settle` ends it.
"""

from typing import Any, NamedTuple

import numpy as np

from hdgmodel.machine.kernels import compiled

from ...shapes.ranks import Array
from .table import ABSENT, EMPTY, Table

TALLY = np.dtype(
    [
        ("coalitions", np.int64),
        ("nontrivial", np.int64),
        ("new_coalitions", np.int64),  # The two numbers above, after the step on trial.
        ("new_nontrivial", np.int64),
        ("movers", np.int64),
        ("changed", np.int64),
    ],
    align=True,
)
SWAP_IN_A_COLOR, SWAP, MOVE, MERGER = 0.5, 0.8, 0.93, 0.96
"""A random number from 0 to 1 gives the first kind of step that it is below, and otherwise a split."""
TEMPERATURE = 0.3
MOST_PARTNERS = 12
"""A swap is with the most suitable of up to so many random agents."""


class Seats(NamedTuple):
    """Holds a partition and the step on trial. Each coalition has a row, and at least half of the rows are empty."""

    tally: Any
    """This is one record of the type `TALLY`."""
    row_of: Array
    """[agents] This is the row in which each agent sits."""
    shape_of: Array
    """[rows] This is the shape of each row."""
    first: Array
    """[rows] This is the first member of each row, or `ABSENT`."""
    after: Array
    """[agents] This is the next member of the same row, or `ABSENT`."""
    new_row_of: Array
    """[agents] This is `row_of` after the step."""
    new_shape_of: Array
    """[rows] This is `shape_of` after the step."""
    movers: Array
    """[agents] The first `tally.movers` are the agents who change their row."""
    changed: Array
    """[agents] The first `tally.changed` are the agents who will sit in another shape, moving or not."""
    is_seen: Array
    """[rows] This is true only while `prepare` runs, for the rows that it has dealt with."""


def make_seats(table: Table, row_of: Array) -> Seats:
    """Seats each agent in the given row. The partition must keep the table's limits."""
    agents, rows = len(row_of), 2 * table.limits.max_coalitions
    shape_of, first, after = np.full(rows, EMPTY), np.full(rows, ABSENT), np.full(agents, ABSENT)
    for agent, row in enumerate(row_of.tolist()):
        shape_of[row] = table.grown[shape_of[row], table.color_of[agent]]
        first[row], after[agent] = agent, first[row]
    tally = np.zeros(1, TALLY).view(np.recarray)[0]
    tally.coalitions, tally.nontrivial = np.count_nonzero(shape_of), np.count_nonzero(table.size[shape_of] > 1)
    movers, changed = np.zeros((2, agents), np.int64)
    is_seen = np.zeros(rows, bool)
    return Seats(tally, row_of.copy(), shape_of, first, after, row_of.copy(), shape_of.copy(), movers, changed, is_seen)


def stays(table: Table, seats: Seats) -> Array:
    """Returns each agent's rank of its own coalition."""
    return np.asarray(table.ranks[seats.shape_of[seats.row_of], np.arange(len(seats.row_of))])


@compiled
def is_accepted(rise: int) -> bool:
    """Decides whether annealing takes a step that raises the weighted sum by so much."""
    return bool(rise <= 0 or rise <= -TEMPERATURE * np.log(1 - np.random.random()))


@compiled
def below(stop: int) -> int:
    """Draws a whole number from 0 up to `stop`, which is left out."""
    return int(np.random.random() * stop)


@compiled
def empty_row(shape_of: Array) -> int:
    """Draws a row without members."""
    while True:
        row = below(len(shape_of))
        if shape_of[row] == EMPTY:
            return row


@compiled
def send(seats: Seats, agent: int, row: int) -> None:
    """Adds to the step that the agent goes to this row. An agent may be sent only once in a step."""
    if row != seats.row_of[agent]:
        seats.new_row_of[agent], seats.movers[seats.tally.movers] = row, agent
        seats.tally.movers += 1


@compiled
def draw_step(table: Table, seats: Seats, agent: int) -> None:
    """Begins a random step around this agent: a swap, a move, a merger or a split."""
    row, color, kind = seats.row_of[agent], table.color_of[agent], np.random.random()
    shape = seats.shape_of[row]
    if table.limits.min_size == table.limits.max_size:
        kind *= SWAP
    if kind < SWAP:
        start, stop = table.color_start[color], table.color_start[color + 1]
        if kind >= SWAP_IN_A_COLOR:
            start, stop = 0, len(seats.row_of)
        partner, least = agent, np.inf
        for _ in range(1 + below(MOST_PARTNERS)):
            other = start + below(stop - start)
            theirs, other_color = seats.shape_of[seats.row_of[other]], table.color_of[other]
            taken = table.grown[table.shrunk[theirs, other_color], color]
            given = table.grown[table.shrunk[shape, color], other_color]
            if taken == ABSENT or given == ABSENT or (theirs == shape and color == other_color):
                continue
            harm = table.ranks[taken, agent] + table.ranks[given, other] - table.ranks[theirs, other]
            if harm < least:
                partner, least = other, harm
        send(seats, agent, seats.row_of[partner])
        send(seats, partner, row)
        return
    target = seats.row_of[below(len(seats.row_of))]
    if kind < MOVE:
        send(seats, agent, empty_row(seats.shape_of) if table.limits.min_size == 1 and below(4) == 0 else target)
        return
    splits = kind >= MERGER
    if splits:
        target = empty_row(seats.shape_of)
    member = seats.first[row]
    while member != ABSENT:
        if not splits or below(2):
            send(seats, member, target)
        member = seats.after[member]


@compiled
def prepare(table: Table, seats: Seats) -> bool:
    """Works out the new shapes and whom they change. Returns whether the step moves someone and keeps the bounds."""
    tally, limits, new_shape_of = seats.tally, table.limits, seats.new_shape_of
    for position in range(tally.movers):
        agent = seats.movers[position]
        row = seats.row_of[agent]
        new_shape_of[row] = table.shrunk[new_shape_of[row], table.color_of[agent]]
    for position in range(tally.movers):
        agent = seats.movers[position]
        row = seats.new_row_of[agent]
        new_shape_of[row] = table.grown[new_shape_of[row], table.color_of[agent]]
        if new_shape_of[row] == ABSENT:
            return False
    fits, tally.changed = tally.movers > 0, 0
    tally.new_coalitions, tally.new_nontrivial = tally.coalitions, tally.nontrivial
    for position in range(2 * tally.movers):
        agent = seats.movers[position // 2]
        row = seats.new_row_of[agent] if position % 2 else seats.row_of[agent]
        if position % 2 and new_shape_of[row] != seats.shape_of[seats.row_of[agent]]:
            seats.changed[tally.changed] = agent
            tally.changed += 1
        if seats.is_seen[row] or new_shape_of[row] == seats.shape_of[row]:
            continue
        seats.is_seen[row] = True
        old, new = table.size[seats.shape_of[row]], table.size[new_shape_of[row]]
        fits = fits and (new == 0 or limits.min_size <= new <= limits.max_size)
        tally.new_coalitions += (new > 0) - (old > 0)
        tally.new_nontrivial += (new > 1) - (old > 1)
        member = seats.first[row]
        while member != ABSENT:
            if seats.new_row_of[member] == row:
                seats.changed[tally.changed] = member
                tally.changed += 1
            member = seats.after[member]
    return fits and tally.new_coalitions <= limits.max_coalitions and tally.new_nontrivial <= limits.max_nontrivial


@compiled
def settle(seats: Seats, is_taken: bool) -> None:
    """Ends the step on trial, by taking it or by forgetting it."""
    tally = seats.tally
    for position in range(tally.movers):
        agent = seats.movers[position]
        source, target = seats.row_of[agent], seats.new_row_of[agent]
        seats.is_seen[source] = seats.is_seen[target] = False
        if not is_taken:
            seats.new_row_of[agent] = source
            seats.new_shape_of[source], seats.new_shape_of[target] = seats.shape_of[source], seats.shape_of[target]
            continue
        seats.shape_of[source], seats.shape_of[target] = seats.new_shape_of[source], seats.new_shape_of[target]
        before = seats.first[source]
        if before == agent:
            seats.first[source] = seats.after[agent]
        else:
            while seats.after[before] != agent:
                before = seats.after[before]
            seats.after[before] = seats.after[agent]
        seats.row_of[agent], seats.after[agent], seats.first[target] = target, seats.first[target], agent
    if is_taken:
        tally.coalitions, tally.nontrivial = tally.new_coalitions, tally.new_nontrivial
    tally.movers = 0

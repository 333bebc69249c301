"""Keeps a partition for the kernels, and draws, tries and settles the steps that change it.

A step is begun by `send`, once for each agent who moves. If `prepare` finds it within the bounds, the kernel weighs
it. In any case `settle` ends it.
"""

from typing import Any, NamedTuple

import numpy as np

from hdgmodel.machine.kernels import compiled
from hdgmodel.machine.linked_lists import link, unlink
from hdgmodel.solvers.shared.arrays import Array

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

# A random number from 0 to 1 gives the first kind of step that it is below, and otherwise a split.
SWAP_IN_A_COLOR = 0.5
SWAP = 0.8
MOVE = 0.93
MERGER = 0.96

TEMPERATURE = 0.3
MOST_PARTNERS = 12
"""The most agents that are drawn for a swap. The one whom it suits best becomes the partner."""


class Seats(NamedTuple):
    """Holds a partition and the step on trial. Each coalition has a row, and at least half of the rows are empty."""

    tally: Any  # One record of the type TALLY.
    row_of: Array  # [agents]
    shape_of: Array  # [rows]
    first: Array  # [rows] The first member of each row, or ABSENT.
    after: Array  # [agents] The next member of the same row, or ABSENT.

    # The step on trial.
    new_row_of: Array  # [agents] `row_of` after the step.
    new_shape_of: Array  # [rows] `shape_of` after the step.
    movers: Array  # [agents] The first `tally.movers` are the agents who change their row.
    changed: Array  # [agents] The first `tally.changed` are the agents who will sit in another shape, moving or not.
    is_seen: Array  # [rows] The rows that `prepare` has dealt with in this step.


def make_seats(table: Table, row_of: Array) -> Seats:
    """Seats each agent in the given row. The partition must keep the table's limits."""
    agents = len(row_of)
    rows = 2 * table.limits.max_coalitions
    shape_of = np.full(rows, EMPTY)
    first = np.full(rows, ABSENT)
    after = np.full(agents, ABSENT)
    for agent, row in enumerate(row_of.tolist()):
        shape_of[row] = table.grown[shape_of[row], table.color_of[agent]]
        # Calling `link` from Python would compile it.
        after[agent] = first[row]
        first[row] = agent

    tally = np.zeros(1, TALLY).view(np.recarray)[0]
    tally.coalitions = np.count_nonzero(shape_of)
    tally.nontrivial = np.count_nonzero(table.size[shape_of] > 1)
    return Seats(
        tally=tally,
        row_of=row_of.copy(),
        shape_of=shape_of,
        first=first,
        after=after,
        new_row_of=row_of.copy(),
        new_shape_of=shape_of.copy(),
        movers=np.zeros(agents, np.int64),
        changed=np.zeros(agents, np.int64),
        is_seen=np.zeros(rows, bool),
    )


def stays(table: Table, seats: Seats) -> Array:
    """Returns each agent's rank of its own coalition."""
    return np.asarray(table.ranks[seats.shape_of[seats.row_of], np.arange(len(seats.row_of))])


@compiled
def is_accepted(rise: int) -> bool:
    """Decides whether annealing takes a step that raises the weighted sum of excesses by `rise`."""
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
        seats.new_row_of[agent] = row
        seats.movers[seats.tally.movers] = agent
        seats.tally.movers += 1


@compiled
def draw_step(table: Table, seats: Seats, agent: int) -> None:
    """Begins a random step around this agent: a swap, a move, a merger or a split."""
    row = seats.row_of[agent]
    color = table.color_of[agent]
    shape = seats.shape_of[row]
    kind = np.random.random()
    if table.limits.min_size == table.limits.max_size:
        kind *= SWAP  # Only a swap keeps a fixed size.

    # A swap, within the color or with anyone. Of some random agents, take the one with whom it does the least harm.
    if kind < SWAP:
        start = table.color_start[color]
        stop = table.color_start[color + 1]
        if kind >= SWAP_IN_A_COLOR:
            start = 0
            stop = len(seats.row_of)
        partner = agent
        least_harm = np.inf
        for _ in range(1 + below(MOST_PARTNERS)):
            other = start + below(stop - start)
            other_shape = seats.shape_of[seats.row_of[other]]
            other_color = table.color_of[other]
            shape_for_agent = table.grown[table.shrunk[other_shape, other_color], color]
            shape_for_other = table.grown[table.shrunk[shape, color], other_color]
            if shape_for_agent == ABSENT or shape_for_other == ABSENT:
                continue
            if other_shape == shape and color == other_color:
                continue  # Nobody would notice this swap.
            new_ranks = table.ranks[shape_for_agent, agent] + table.ranks[shape_for_other, other]
            harm = new_ranks - table.ranks[other_shape, other]
            if harm < least_harm:
                partner = other
                least_harm = harm
        send(seats, agent, seats.row_of[partner])
        send(seats, partner, row)
        return

    # A move, to a random agent's coalition or now and then to be alone.
    target = seats.row_of[below(len(seats.row_of))]
    if kind < MOVE:
        if table.limits.min_size == 1 and below(4) == 0:
            target = empty_row(seats.shape_of)
        send(seats, agent, target)
        return

    # A merger sends all members to the target. A split sends about half of them to an empty row.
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
    tally = seats.tally
    limits = table.limits
    new_shape_of = seats.new_shape_of

    # All movers leave before any arrives, so that no row outgrows the table on the way.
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

    fits = tally.movers > 0
    tally.changed = 0
    tally.new_coalitions = tally.coalitions
    tally.new_nontrivial = tally.nontrivial

    # Visit each mover twice: for the row that it leaves, and for the row that it enters.
    for position in range(2 * tally.movers):
        agent = seats.movers[position // 2]
        enters = position % 2
        row = seats.new_row_of[agent] if enters else seats.row_of[agent]
        if enters and new_shape_of[row] != seats.shape_of[seats.row_of[agent]]:
            seats.changed[tally.changed] = agent
            tally.changed += 1
        if seats.is_seen[row] or new_shape_of[row] == seats.shape_of[row]:
            continue

        # The row changes its shape. Check its size, and count it anew.
        seats.is_seen[row] = True
        old_size = table.size[seats.shape_of[row]]
        new_size = table.size[new_shape_of[row]]
        fits = fits and (new_size == 0 or limits.min_size <= new_size <= limits.max_size)
        tally.new_coalitions += (new_size > 0) - (old_size > 0)
        tally.new_nontrivial += (new_size > 1) - (old_size > 1)

        # Its members who stay sit in another shape too.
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
        source = seats.row_of[agent]
        target = seats.new_row_of[agent]
        seats.is_seen[source] = seats.is_seen[target] = False
        if is_taken:
            seats.row_of[agent] = target
            seats.shape_of[source] = seats.new_shape_of[source]
            seats.shape_of[target] = seats.new_shape_of[target]
            unlink(seats.first, seats.after, source, agent)
            link(seats.first, seats.after, target, agent)
        else:
            seats.new_row_of[agent] = source
            seats.new_shape_of[source] = seats.shape_of[source]
            seats.new_shape_of[target] = seats.shape_of[target]
    if is_taken:
        tally.coalitions = tally.new_coalitions
        tally.nontrivial = tally.new_nontrivial
    tally.movers = 0

"""Follows each coalition's shape through the table, and draws steps with an eye on the ranks."""

from typing import Any, NamedTuple

import numpy as np

from hdgmodel.machine.kernels import compiled
from hdgmodel.solvers.shared.arrays import Array

from ..annealer.chance import below, uniform
from ..annealer.state import NOBODY, Seats, record_of
from ..annealer.steps import any_agent, any_of_color, regroup, swap
from .table import ABSENT, EMPTY, Table

TALLY = np.dtype([("changed", np.int64), ("occupied", np.int64)], align=True)

# A random number from 0 to 1 gives the first kind of step that it is below, and otherwise a regrouping.
SWAP_IN_A_COLOR = 0.5
SWAP = 0.8
MOST_PARTNERS = 12
"""The most agents that are drawn for a swap. The one whom it suits best becomes the partner."""


class Shapes(NamedTuple):
    tally: Any  # One record of the type TALLY.
    table: Table  # It covers the `max_size` of the seats.
    shape_of: Array  # [rows]
    new_shape_of: Array  # [rows] For a row that the step on trial touches, its shape afterwards.
    changed: Array  # [agents] The first `tally.changed` are the agents who will sit in another shape, moving or not.


def shapes_in(seats: Seats, table: Table) -> Shapes:
    shape_of = np.full(len(seats.size), EMPTY)
    for row, color in zip(seats.row_of.tolist(), seats.color_of.tolist()):
        shape_of[row] = table.grown[shape_of[row], color]
    return Shapes(record_of(TALLY), table, shape_of, shape_of.copy(), np.zeros_like(seats.row_of))


def stays(seats: Seats, shapes: Shapes) -> Array:
    """Returns each agent's rank of its own coalition."""
    return np.asarray(shapes.table.ranks[shapes.shape_of[seats.row_of], np.arange(len(seats.row_of))])


@compiled
def draw_step(seats: Seats, shapes: Shapes, agent: int) -> None:
    """Draws a step around this agent."""
    status = seats.status
    table = shapes.table
    kind = uniform(status)
    if seats.limits.min_size == seats.limits.max_size:
        kind *= SWAP  # Only a swap keeps a fixed size.
    if kind >= SWAP:
        regroup(seats, agent)
        return

    # A swap, within the color or with anyone. Of some random agents, take the one with whom it does the least harm.
    color = seats.color_of[agent]
    shape = shapes.shape_of[seats.row_of[agent]]
    partner = agent
    least_harm = np.inf
    for _ in range(1 + below(status, MOST_PARTNERS)):
        other = any_of_color(seats, color) if kind < SWAP_IN_A_COLOR else any_agent(seats)
        other_shape = shapes.shape_of[seats.row_of[other]]
        other_color = seats.color_of[other]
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
    swap(seats, agent, partner)


@compiled
def find_new_shapes(seats: Seats, shapes: Shapes) -> None:
    """Works out the shapes after the step on trial, which keeps the bounds, and whom they change."""
    status = seats.status
    table = shapes.table
    shape_of = shapes.shape_of
    new_shape_of = shapes.new_shape_of
    for position in range(status.touched):
        new_shape_of[seats.touched[position]] = shape_of[seats.touched[position]]

    # All movers leave before any arrives, so that no row outgrows the table on the way.
    for position in range(status.movers):
        agent = seats.movers[position]
        row = seats.row_of[agent]
        new_shape_of[row] = table.shrunk[new_shape_of[row], seats.color_of[agent]]
    for position in range(status.movers):
        agent = seats.movers[position]
        row = seats.new_row_of[agent]
        new_shape_of[row] = table.grown[new_shape_of[row], seats.color_of[agent]]

    # Whoever is changed sits in a touched row now.
    changed = 0
    for position in range(status.touched):
        row = seats.touched[position]
        member = seats.first[row]
        while member != NOBODY:
            if new_shape_of[seats.new_row_of[member]] != shape_of[row]:
                shapes.changed[changed] = member
                changed += 1
            member = seats.after[member]
    shapes.tally.changed = changed


@compiled
def adopt_new_shapes(seats: Seats, shapes: Shapes) -> None:
    for position in range(seats.status.touched):
        shapes.shape_of[seats.touched[position]] = shapes.new_shape_of[seats.touched[position]]

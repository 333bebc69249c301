"""The objective for the core and the strict core: the weighted excesses of the shapes that are being watched.

A shape's *excess* says how many agents would have to lose interest before it stops blocking. It is the least, over
the shape's colors, of the willing agents less the heads plus one. It is at most the number of gainers, and at least 0.
"""

from typing import Any, NamedTuple

import numpy as np

from hdgmodel.machine.kernels import compiled
from hdgmodel.solvers.shared.arrays import Array

from ..annealer.annealing import anneal
from ..annealer.chance import below, uniform
from ..annealer.seats import empty_row, send
from ..annealer.state import Seats
from ..annealer.steps import any_agent, any_of_color
from .shapes import Shapes, adopt_new_shapes, draw_step, find_new_shapes, stays
from .table import NEVER

STEPS_PER_RAISE = 300
"""At this interval, each shape that blocks gains a weight of 1. Without weights the search stalls."""

# A random number from 0 to 1 gives the first kind of step that it is below, and otherwise a step around any agent.
FORMING = 0.04  # A blocking coalition forms.
AIMED = 0.8  # The step is around an agent who would join one.


class Watch(NamedTuple):
    """Holds the watched shapes, and how near each is to blocking.

    A color's *spare* agents are the willing ones less the heads plus one, or NEVER for a color that the shape lacks.
    """

    shapes: Shapes
    ties: int  # 1 if an agent who is indifferent is willing, as in the strict core, and otherwise 0.
    watched: Array  # [watched] Rows of the table.
    ranks: Array  # [agents, watched]
    weights: Array  # [watched] The factor of the shape's excess.
    spare: Array  # [colors + 1, watched] The spare agents of each color. The last row counts the gainers.
    new_spare: Array  # [colors + 1, watched] `spare` after the step on trial.
    excess: Array  # [watched] Each shape's excess, when it was last weighed.


def count_spare(seats: Seats, shapes: Shapes, watched: Array, ties: int) -> Array:
    """Returns `Watch.spare` for these shapes, counted from scratch."""
    ranks = shapes.table.ranks[watched]  # [watched, agents]
    heads = shapes.table.heads[watched]  # [watched, colors]
    stay = stays(seats, shapes)
    willing = np.add.reduceat(ranks < stay + ties, seats.color_start[:-1], axis=1, dtype=np.int32)
    spare = np.where(heads > 0, willing - heads + 1, NEVER)
    gainers = (ranks < stay).sum(axis=1)
    return np.ascontiguousarray(np.vstack([spare.T, gainers]), np.int32)


def make_watch(seats: Seats, shapes: Shapes, watched: Array, weights: Array, ties: int) -> Watch:
    """Starts to watch these shapes, with these weights."""
    spare = count_spare(seats, shapes, watched, ties)
    return Watch(
        shapes=shapes,
        ties=ties,
        watched=watched,
        ranks=np.ascontiguousarray(shapes.table.ranks[watched].T),
        weights=weights.astype(np.int32),
        spare=spare,
        new_spare=spare.copy(),
        excess=np.zeros(len(watched), np.int32),
    )


def heed_only_majorities(watch: Watch) -> None:
    """Lets only a shape's largest colors stop it. Its other colors count as if they never ran out."""
    heads = watch.shapes.table.heads[watch.watched].T  # [colors, watched]
    is_minority = heads < heads.max(axis=0)
    watch.spare[:-1][is_minority] = NEVER


@compiled
def _total(spare: Array, weights: Array, excess: Array) -> int:
    """Fills in each shape's excess, and returns their weighted sum."""
    for shape in range(len(excess)):
        excess[shape] = spare[0, shape]
    for row in range(1, len(spare)):
        for shape in range(len(excess)):
            excess[shape] = min(excess[shape], spare[row, shape])
    total = 0
    for shape in range(len(excess)):
        total += weights[shape] * max(np.int32(0), excess[shape])
    return total


@compiled
def _copy(source: Array, target: Array) -> None:
    """Copies a matrix cell by cell, which compiles much sooner than a slice assignment."""
    for row in range(len(source)):
        for shape in range(source.shape[1]):
            target[row, shape] = source[row, shape]


@compiled
def _is_willing(seats: Seats, watch: Watch, agent: int, blocker: int) -> Any:
    stay = watch.shapes.table.ranks[watch.shapes.shape_of[seats.row_of[agent]], agent]
    return watch.ranks[agent, blocker] < stay + watch.ties


@compiled
def _any_blocker(seats: Seats, watch: Watch) -> tuple[int, int]:
    """From a random shape on, finds one that blocks. Returns it, and its color with the fewest spare agents."""
    spare = watch.spare
    gainers = len(spare) - 1  # The last row of `spare`.
    blocker = below(seats.status, len(watch.watched))
    while True:
        scarcest = 0
        for color in range(gainers):
            if spare[color, blocker] < spare[scarcest, blocker]:
                scarcest = color
        if spare[scarcest, blocker] > 0 and spare[gainers, blocker] > 0:
            return blocker, scarcest
        blocker = (blocker + 1) % len(watch.watched)


@compiled
def _form(seats: Seats, watch: Watch, blocker: int) -> None:
    """Forms the coalition in an empty row. Each color sends its willing agents, from a random one on."""
    row = empty_row(seats)
    for color in range(len(seats.color_start) - 1):
        start = seats.color_start[color]
        stop = seats.color_start[color + 1]
        missing = watch.shapes.table.heads[watch.watched[blocker], color]
        agent = any_of_color(seats, color)
        # A color that is not heeded may have too few willing agents, so each is asked only once.
        for _ in range(stop - start):
            if not missing:
                break
            if _is_willing(seats, watch, agent, blocker):
                send(seats, agent, row)
                missing -= 1
            agent = agent + 1 if agent + 1 < stop else start


@compiled
def _propose(seats: Seats, watch: Watch) -> None:
    status = seats.status

    # Now and then, each shape that blocks gains weight.
    if status.work % STEPS_PER_RAISE == 0:
        _total(watch.spare, watch.weights, watch.excess)
        for shape in range(len(watch.weights)):
            watch.weights[shape] += watch.excess[shape] > 0
        status.cost = _total(watch.spare, watch.weights, watch.excess)

    kind = uniform(status)
    agent = any_agent(seats)
    if kind < AIMED:
        blocker, scarcest = _any_blocker(seats, watch)
        if kind < FORMING and seats.limits.min_size == 1:
            _form(seats, watch, blocker)
            return

        # Draw a willing agent. Half of the time, that is one of the scarcest color.
        is_of_scarcest = below(status, 2)
        while True:
            agent = any_of_color(seats, scarcest) if is_of_scarcest else any_agent(seats)
            if _is_willing(seats, watch, agent, blocker):
                break
    draw_step(seats, watch.shapes, agent)


@compiled
def _weigh(seats: Seats, watch: Watch) -> Any:
    shapes = watch.shapes
    ranks = watch.ranks
    new_spare = watch.new_spare
    watched = len(watch.weights)
    gainers = len(new_spare) - 1  # The last row of `spare`.

    # Only the agents who will sit in another shape can change their minds.
    find_new_shapes(seats, shapes)
    _copy(watch.spare, new_spare)
    for position in range(shapes.tally.changed):
        agent = shapes.changed[position]
        color = seats.color_of[agent]
        old = shapes.table.ranks[shapes.shape_of[seats.row_of[agent]], agent]
        new = shapes.table.ranks[shapes.new_shape_of[seats.new_row_of[agent]], agent]

        # The agent is willing to join a shape whose rank is below its bar, and gains by one below its rank.
        old_bar = np.int32(old + watch.ties)
        new_bar = np.int32(new + watch.ties)
        for shape in range(watched):
            rank = ranks[agent, shape]
            new_spare[color, shape] += (rank < new_bar) - (rank < old_bar)
        for shape in range(watched):
            rank = ranks[agent, shape]
            new_spare[gainers, shape] += (rank < new) - (rank < old)
    return _total(new_spare, watch.weights, watch.excess) - seats.status.cost


@compiled
def _commit(seats: Seats, watch: Watch, is_kept: bool) -> None:
    if is_kept:
        _copy(watch.new_spare, watch.spare)
        adopt_new_shapes(seats, watch.shapes)


@compiled
def lower_the_excess(seats: Seats, watch: Watch, steps: int) -> Any:
    seats.status.cost = _total(watch.spare, watch.weights, watch.excess)  # The caller may have changed the weights.
    return anneal(seats, watch, steps, _propose, _weigh, _commit)

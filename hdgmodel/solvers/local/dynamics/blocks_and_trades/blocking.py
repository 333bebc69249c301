"""Anneals towards the core or the strict core, against the shapes that are being watched.

A shape's *excess* says how many agents would have to lose interest before it stops blocking. It is the least, over
the shape's colors, of the willing agents less the heads plus one. It is at most the number of gainers, and at least 0.
"""

from typing import NamedTuple

import numpy as np

from hdgmodel.machine.kernels import compiled
from hdgmodel.solvers.shared.arrays import Array

from .seats import Seats, below, draw_step, empty_row, is_accepted, prepare, send, settle, stays
from .table import NEVER, Table

STEPS_PER_RAISE = 300
"""At this interval, each shape that blocks gains a weight of 1. Without weights the search stalls."""

# A random number from 0 to 1 gives the first kind of step that it is below, and otherwise a step around any agent.
FORMING = 0.04  # A blocking coalition forms.
AIMED = 0.8  # The step is around an agent who would join one.


class Watch(NamedTuple):
    """Holds the watched shapes, and how near each is to blocking.

    A color's *spare* agents are the willing ones less the heads plus one, or NEVER for a color that the shape lacks.
    """

    ties: int  # 1 if an agent who is indifferent is willing, as in the strict core, and otherwise 0.
    shapes: Array  # [watched] Rows of the table.
    ranks: Array  # [agents, watched]
    weights: Array  # [watched] The factor of the shape's excess.
    spare: Array  # [colors + 1, watched] The spare agents of each color. The last row counts the gainers.
    new_spare: Array  # [colors + 1, watched] `spare` after the step on trial.
    excess: Array  # [watched] Each shape's excess, when it was last weighed.


def count_spare(table: Table, seats: Seats, shapes: Array, ties: int) -> Array:
    """Returns `Watch.spare` for these shapes, counted from scratch."""
    ranks = table.ranks[shapes]  # [shapes, agents]
    heads = table.heads[shapes]  # [shapes, colors]
    stay = stays(table, seats)
    willing = np.add.reduceat(ranks < stay + ties, table.color_start[:-1], axis=1, dtype=np.int32)
    spare = np.where(heads > 0, willing - heads + 1, NEVER)
    gainers = (ranks < stay).sum(axis=1)
    return np.ascontiguousarray(np.vstack([spare.T, gainers]), np.int32)


def make_watch(table: Table, seats: Seats, shapes: Array, weights: Array, ties: int) -> Watch:
    """Starts to watch these shapes, with these weights."""
    spare = count_spare(table, seats, shapes, ties)
    return Watch(
        ties=ties,
        shapes=shapes,
        ranks=np.ascontiguousarray(table.ranks[shapes].T),
        weights=weights.astype(np.int32),
        spare=spare,
        new_spare=spare.copy(),
        excess=np.zeros(len(shapes), np.int32),
    )


def heed_only_majorities(table: Table, watch: Watch) -> None:
    """Lets only a shape's largest colors stop it. Its other colors count as if they never ran out."""
    heads = table.heads[watch.shapes].T  # [colors, watched]
    is_minority = heads < heads.max(axis=0)
    watch.spare[:-1][is_minority] = NEVER


@compiled
def _weigh(spare: Array, weights: Array, excess: Array) -> int:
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
def _draw_aimed_step(table: Table, seats: Seats, watch: Watch, forms: bool) -> None:
    """Begins a step against a watched shape that blocks: it forms, or one of its willing agents goes elsewhere."""
    spare = watch.spare
    colors = table.heads.shape[1]
    gainers = colors  # The last row of `spare`.

    # From a random shape on, find one that blocks, and its color with the fewest spare agents.
    blocker = below(len(watch.shapes))
    while True:
        scarcest = 0
        for color in range(colors):
            if spare[color, blocker] < spare[scarcest, blocker]:
                scarcest = color
        if spare[scarcest, blocker] > 0 and spare[gainers, blocker] > 0:
            break
        blocker = (blocker + 1) % len(watch.shapes)

    # Draw a step around a willing agent. Half of the time, that is one of the scarcest color.
    if not forms:
        if below(2):
            start = table.color_start[scarcest]
            stop = table.color_start[scarcest + 1]
        else:
            start = 0
            stop = len(seats.row_of)
        while True:
            agent = start + below(stop - start)
            stay = table.ranks[seats.shape_of[seats.row_of[agent]], agent]
            if watch.ranks[agent, blocker] < stay + watch.ties:
                draw_step(table, seats, agent)
                return

    # Or form the coalition in an empty row. Each color sends its willing agents, from a random one on.
    # A color that is not heeded may have too few of them, so each agent is asked only once.
    row = empty_row(seats.shape_of)
    for color in range(colors):
        start = table.color_start[color]
        stop = table.color_start[color + 1]
        missing = table.heads[watch.shapes[blocker], color]
        agent = start + below(stop - start)
        for _ in range(stop - start):
            if not missing:
                break
            stay = table.ranks[seats.shape_of[seats.row_of[agent]], agent]
            if watch.ranks[agent, blocker] < stay + watch.ties:
                send(seats, agent, row)
                missing -= 1
            agent = agent + 1 if agent + 1 < stop else start


@compiled
def lower_the_excess(table: Table, seats: Seats, watch: Watch, steps: int, seed: int) -> int:
    """Takes up to `steps` steps, and returns the weighted sum of excesses. It stops as soon as that is 0."""
    np.random.seed(seed)
    spare = watch.spare
    new_spare = watch.new_spare
    weights = watch.weights
    excess = watch.excess
    ranks = watch.ranks
    watched = len(weights)
    gainers = len(spare) - 1  # The last row of `spare`.

    total = _weigh(spare, weights, excess)
    for step in range(1, steps + 1):
        if not total:
            break

        # Now and then, each shape that blocks gains weight.
        if step % STEPS_PER_RAISE == 0:
            _weigh(spare, weights, excess)
            for shape in range(watched):
                weights[shape] += excess[shape] > 0
            total = _weigh(spare, weights, excess)

        # Draw a step.
        kind = np.random.random()
        if kind < AIMED:
            forms = kind < FORMING and table.limits.min_size == 1
            _draw_aimed_step(table, seats, watch, forms)
        else:
            draw_step(table, seats, below(len(ranks)))

        is_taken = prepare(table, seats)
        if is_taken:
            # Only the agents who will sit in another shape can change their minds.
            _copy(spare, new_spare)
            for position in range(seats.tally.changed):
                agent = seats.changed[position]
                color = table.color_of[agent]
                old = table.ranks[seats.shape_of[seats.row_of[agent]], agent]
                new = table.ranks[seats.new_shape_of[seats.new_row_of[agent]], agent]

                # The agent is willing to join a shape whose rank is below its bar, and gains by one below its rank.
                old_bar = np.int32(old + watch.ties)
                new_bar = np.int32(new + watch.ties)
                for shape in range(watched):
                    rank = ranks[agent, shape]
                    new_spare[color, shape] += (rank < new_bar) - (rank < old_bar)
                for shape in range(watched):
                    rank = ranks[agent, shape]
                    new_spare[gainers, shape] += (rank < new) - (rank < old)

            new_total = _weigh(new_spare, weights, excess)
            is_taken = is_accepted(new_total - total)
            if is_taken:
                total = new_total
                _copy(new_spare, spare)
        settle(seats, is_taken)
    return total

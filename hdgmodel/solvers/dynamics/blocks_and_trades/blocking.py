"""Anneals towards the core or the strict core, against the shapes that are being watched.

A shape's *excess* says how many agents would have to lose interest before it stops blocking. It is the least, over
the shape's colors, of the willing agents less the heads plus one. It is at most the number of gainers, and at least 0.
"""

from typing import NamedTuple

import numpy as np

from hdgmodel.machine.kernels import compiled

from ...shapes.ranks import Array
from .seats import Seats, below, draw_step, empty_row, is_accepted, prepare, send, settle, stays
from .table import NEVER, Table

STEPS_PER_RAISE = 300
"""After so many steps, each shape that blocks gains a weight of 1. Without weights the search stalls."""
FORMING, AIMED = 0.04, 0.8
"""Up to the first share of the steps, a blocking coalition forms. Up to the second, one of its agents is moved."""


class Watch(NamedTuple):
    """Holds the watched shapes, and how near each is to blocking."""

    ties: int
    """This is 1 if an agent who is indifferent is willing, as in the strict core, and otherwise 0."""
    shapes: Array
    """[watched] These are the shapes, as rows of the table."""
    wishes: Array
    """[agents, watched] This is each agent's rank of each shape."""
    weights: Array
    """[watched] The shape's excess counts so many times."""
    spare: Array
    """[colors + 1, watched] For each color, these are the willing agents less the heads plus one. It is `NEVER` for
    a color that the shape lacks. The last row counts the gainers."""
    new_spare: Array
    """[colors + 1, watched] This is `spare` after the step on trial."""
    excess: Array
    """[watched] This is each shape's excess in `new_spare`, when it was last weighed."""


def count_spare(table: Table, seats: Seats, shapes: Array, ties: int) -> Array:
    """Returns `Watch.spare` for these shapes, counted from scratch."""
    ranks, stay, heads = table.ranks[shapes], stays(table, seats), table.heads[shapes]
    willing = np.add.reduceat(ranks < stay + ties, table.color_start[:-1], axis=1, dtype=np.int32)
    spare = np.where(heads > 0, willing - heads + 1, NEVER)
    return np.ascontiguousarray(np.vstack([spare.T, (ranks < stay).sum(axis=1)]), np.int32)


def make_watch(table: Table, seats: Seats, shapes: Array, weights: Array, ties: int) -> Watch:
    """Starts to watch these shapes, with these weights."""
    spare, wishes = count_spare(table, seats, shapes, ties), np.ascontiguousarray(table.ranks[shapes].T)
    return Watch(ties, shapes, wishes, weights.astype(np.int32), spare, spare.copy(), np.zeros(len(shapes), np.int32))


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
    spare, colors, agents = watch.spare, table.heads.shape[1], len(seats.row_of)
    blocker = below(len(watch.shapes))
    while True:
        scarcest = 0
        for color in range(colors):
            if spare[color, blocker] < spare[scarcest, blocker]:
                scarcest = color
        if spare[scarcest, blocker] > 0 and spare[colors, blocker] > 0:
            break
        blocker = (blocker + 1) % len(watch.shapes)
    if not forms:
        start, stop = (table.color_start[scarcest], table.color_start[scarcest + 1]) if below(2) else (0, agents)
        while True:
            agent = start + below(stop - start)
            if watch.wishes[agent, blocker] < table.ranks[seats.shape_of[seats.row_of[agent]], agent] + watch.ties:
                draw_step(table, seats, agent)
                return
    row = empty_row(seats.shape_of)
    for color in range(colors):
        start, stop = table.color_start[color], table.color_start[color + 1]
        missing, agent = table.heads[watch.shapes[blocker], color], start + below(stop - start)
        while missing:
            if watch.wishes[agent, blocker] < table.ranks[seats.shape_of[seats.row_of[agent]], agent] + watch.ties:
                send(seats, agent, row)
                missing -= 1
            agent = agent + 1 if agent + 1 < stop else start


@compiled
def lower_the_excess(table: Table, seats: Seats, watch: Watch, steps: int, seed: int) -> int:
    """Takes up to so many steps, and returns the weighted sum of excesses. It stops as soon as that is 0."""
    np.random.seed(seed)
    spare, new_spare, weights, excess, wishes = watch.spare, watch.new_spare, watch.weights, watch.excess, watch.wishes
    total, watched, gainers = _weigh(spare, weights, excess), len(weights), len(spare) - 1
    for step in range(1, steps + 1):
        if not total:
            break
        if step % STEPS_PER_RAISE == 0:
            _weigh(spare, weights, excess)
            for shape in range(watched):
                weights[shape] += excess[shape] > 0
            total = _weigh(spare, weights, excess)
        kind = np.random.random()
        if kind < AIMED:
            _draw_aimed_step(table, seats, watch, kind < FORMING and table.limits.min_size == 1)
        else:
            draw_step(table, seats, below(len(wishes)))
        is_taken = prepare(table, seats)
        if is_taken:
            _copy(spare, new_spare)
            for position in range(seats.tally.changed):
                agent = seats.changed[position]
                old = table.ranks[seats.shape_of[seats.row_of[agent]], agent]
                new = table.ranks[seats.new_shape_of[seats.new_row_of[agent]], agent]
                color, old_bar, new_bar = table.color_of[agent], np.int32(old + watch.ties), np.int32(new + watch.ties)
                for shape in range(watched):
                    new_spare[color, shape] += (wishes[agent, shape] < new_bar) - (wishes[agent, shape] < old_bar)
                for shape in range(watched):
                    new_spare[gainers, shape] += (wishes[agent, shape] < new) - (wishes[agent, shape] < old)
            new_total = _weigh(new_spare, weights, excess)
            is_taken = is_accepted(new_total - total)
            if is_taken:
                total = new_total
                _copy(new_spare, spare)
        settle(seats, is_taken)
    return total

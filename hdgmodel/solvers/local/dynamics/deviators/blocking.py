"""Agents leave their coalitions and form one of their own.

A *quota* is one color of a shape that could block. Each class has a list of *wishes*: the quotas of its color, the
best shape first. So the quotas that an agent would fill are the beginning of that list.
"""

from dataclasses import replace
from random import Random
from typing import NamedTuple

import numpy as np

from hdgmodel.errors import GaveUp
from hdgmodel.machine.memory import require_memory
from hdgmodel.model.objectives import DEVIATORS
from hdgmodel.solvers.job import Job
from hdgmodel.solvers.shared.arrays import Array
from hdgmodel.solvers.shared.shapes.opinions import Opinions, opinions_of
from hdgmodel.solvers.shared.shapes.sizing import blocking_sizes, count_vectors, largest_judged, uses_lists

from ..partition import Partition, table_shape
from ..steps import Block, block_of
from .judge import Judge

MOST_RANKED_CELLS = 10**7
"""A cell is one class's rank of one shape."""
PAST_EVERY_RANK = 2**31
REMEDY = "a small max_size with permissible moves leaves fewer"


def _opinions(job: Job) -> Opinions:
    # Counting deviators needs the ranks of all seats, also of those that are worse than being alone.
    job = replace(job, question=replace(job.question, objective=DEVIATORS))
    cells = count_vectors(job.game, largest_judged(job.question)) * len(job.game.classes)
    if cells > MOST_RANKED_CELLS and not uses_lists(job):
        raise GaveUp(f"a blocking coalition could have too many palettes for local search; {REMEDY}")
    return opinions_of(job)


def _blocking_shapes(job: Job, opinions: Opinions) -> list[tuple[tuple[int, int], ...]]:
    """Each palette that someone could gain from, at the smallest size that the moves allow."""
    fewest, most = blocking_sizes(job.question)
    classes = range(len(job.game.classes))
    shapes = []
    palettes = {palette for index in classes for palette, _ in opinions.palettes_within(index, PAST_EVERY_RANK)}
    for palette in sorted(palettes):
        size = sum(count for _, count in palette)
        times = -(-fewest // size)
        shape = tuple((color, count * times) for color, count in palette)
        if size * times <= most and opinions.exists(shape):
            shapes.append(shape)
    return shapes


class _Wishes(NamedTuple):
    """Pairs of a seat and a quota that its agents wish to fill. They are sorted by seat, and then best first."""

    seats: Array  # [pairs] A seat is a row and a class that has members there.
    quotas: Array  # [pairs]


class BlockJudge(Judge):
    temperature = 2.5
    patience = 8
    own_proposals = 0.8

    def __init__(self, job: Job, *, all_gain: bool) -> None:
        self.all_gain = all_gain
        self.opinions = _opinions(job)
        self.shapes = _blocking_shapes(job, self.opinions)

        # For each quota: its shape, its color, and the number of agents that it needs.
        quotas = [(number, color, count) for number, shape in enumerate(self.shapes) for color, count in shape]
        self.shape_of, colors, self.needed = np.array(quotas, np.int64).reshape(-1, 3).T
        agents_of_color = np.array(self.opinions.totals)
        require_memory(80 * int(agents_of_color[colors].sum()), "the list of blocking coalitions", REMEDY)

        # All lists of wishes stand in one array. A wish's key is its class and then its rank, so the keys are sorted.
        keys = []
        wishes = []
        for index, color in enumerate(job.game.class_colors):
            own = np.flatnonzero(colors == color)
            ranks = np.array([self.opinions.rank(index, self.shapes[n]) for n in self.shape_of[own].tolist()], np.int64)
            order = np.argsort(ranks, kind="stable")
            keys.append(index * PAST_EVERY_RANK + ranks[order])
            wishes.append(own[order])
        self.keys = np.concatenate(keys)
        self.wishes = np.concatenate(wishes)
        self.first = np.searchsorted(self.keys, np.arange(len(keys)) * PAST_EVERY_RANK)  # Where each list begins.

        self.better, self.no_worse = np.zeros((2, *table_shape(job.game)), np.int64)
        """By row and class, the number of wishes that are better than the seat, and of those that are no worse."""

    def refresh(self, partition: Partition, row: int) -> None:
        shape = tuple((color, count) for color, count in enumerate(partition.heads[row]) if count)
        classes = np.flatnonzero(partition.members[row])
        keys = [index * PAST_EVERY_RANK + self.opinions.rank(index, shape) for index in classes.tolist()]
        self.better[row, classes] = np.searchsorted(self.keys, keys, "left") - self.first[classes]
        self.no_worse[row, classes] = np.searchsorted(self.keys, keys, "right") - self.first[classes]

    def _first_wishes(self, classes: Array, counts: Array) -> _Wishes:
        """For each seat, given by its class, as many of its best wishes as `counts` says."""
        seats = np.repeat(np.arange(len(classes)), counts)
        shifts = self.first[classes] - (np.cumsum(counts) - counts)
        return _Wishes(seats, self.wishes[np.arange(len(seats)) + shifts[seats]])

    def _willing(self, partition: Partition, rows: Array, classes: Array) -> tuple[_Wishes, Array]:
        """Who would fill which quota, and for each quota whether its shape finds enough agents of every color."""
        acceptable = self.better if self.all_gain else self.no_worse
        willing = self._first_wishes(classes, acceptable[rows, classes])
        agents_in_seat = partition.members[rows, classes]
        available = np.bincount(willing.quotas, agents_in_seat[willing.seats], len(self.needed))
        is_filled = np.ones(len(self.shapes), bool)
        is_filled[self.shape_of[available < self.needed]] = False
        return willing, is_filled[self.shape_of]

    def would_deviate(self, partition: Partition) -> Array:
        rows, classes = np.nonzero(partition.members[: partition.length])
        willing, is_filled = self._willing(partition, rows, classes)
        gaining = willing if self.all_gain else self._first_wishes(classes, self.better[rows, classes])
        seats = gaining.seats[is_filled[gaining.quotas]]
        deviates = np.zeros((partition.length, len(self.first)), bool)
        deviates[rows[seats], classes[seats]] = True
        return deviates

    def deviation(
        self, partition: Partition, row: int, index: int, random: Random, smallest_target: int
    ) -> Block | None:
        """The deviator's best blocking coalition, with the willing agents who have the fewest better wishes."""
        rows, classes = np.nonzero(partition.members[: partition.length])
        willing, is_filled = self._willing(partition, rows, classes)

        # The shape is the deviator's first wish that can be filled.
        own_seat = int(np.flatnonzero((rows == row) & (classes == index))[0])
        own_wishes = willing.quotas[willing.seats == own_seat]
        shape = self.shape_of[own_wishes[is_filled[own_wishes]][0]]

        # Fill each of its quotas. The deviator comes first, and ties are broken at random.
        leavers = []
        for quota in np.flatnonzero(self.shape_of == shape).tolist():
            positions = np.flatnonzero(willing.quotas == quota)
            seats = willing.seats[positions]
            better_wishes = positions - np.searchsorted(willing.seats, seats)
            better_wishes[seats == own_seat] = -1
            seats = seats[np.argsort(better_wishes + np.array([random.random() for _ in seats]))]
            agents = np.repeat(seats, partition.members[rows[seats], classes[seats]])[: self.needed[quota]]
            leavers += list(zip(rows[agents].tolist(), classes[agents].tolist()))
        return block_of(partition, index, leavers, random)

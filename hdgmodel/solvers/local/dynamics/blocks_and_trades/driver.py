"""Restarts the kernels' runs, and widens the table where it is too small."""

from collections import Counter, defaultdict
from collections.abc import Callable, Generator
from functools import partial
from itertools import count, cycle
from random import Random

import numpy as np

from hdgmodel.model.concepts import Block
from hdgmodel.model.game import Game
from hdgmodel.model.outcome import Seating, seating_of
from hdgmodel.model.question import Question
from hdgmodel.solvers.job import Job
from hdgmodel.solvers.shared.arrays import Array

from ..partition import starting_sizes
from ..reports import Candidate
from .reach import table_sizes
from .runs import run_of_trades, run_to_a_core
from .seats import Seats, make_seats
from .table import Table, make_table

STEPS_PER_AGENT = 3000
"""The length of the first run. The second is twice as long, the third three times, and so on."""
UNTIMED_RUNS = 6

Run = Callable[[Question, Table, Seats, int, Random], int]


def seating_at(table: Table, row_of: Array) -> Seating:
    """Turns each agent's row into a seating."""
    members: defaultdict[int, Counter[int]] = defaultdict(Counter)
    for row, index in zip(row_of.tolist(), table.class_of.tolist()):
        members[row][index] += 1
    return seating_of((coalition, 1) for coalition in members.values())


def draw_rows(game: Game, table: Table, random: Random, run: int) -> Array:
    """Deals the agents out at random. Every other run has small coalitions, which did best where it was measured."""
    limits = table.limits
    size: float = limits.min_size
    if run % 2:
        size *= (limits.max_size / limits.min_size) ** random.random()
    coalitions = max(1, int(game.size / max(2, size)))
    sizes = starting_sizes(game, coalitions, limits)
    rows = np.repeat(np.arange(len(sizes)), sizes).tolist()
    random.shuffle(rows)
    return np.array(rows, np.int64)


def kinds_of_run(question: Question) -> list[Run]:
    """Returns the kinds of run that take turns."""
    concept = question.concepts[0]
    if not isinstance(concept, Block):
        return [run_of_trades]
    if not concept.all_gain or question.game.limits.min_size == 1:
        return [run_to_a_core]

    # Runs by majorities mostly end sooner, but miss some cores. In this order, each kind gets both kinds of start.
    by_majorities = partial(run_to_a_core, by_majorities=True)
    return [by_majorities, run_to_a_core, run_to_a_core, by_majorities]


def searches(job: Job) -> Generator[Candidate, None, bool]:
    """Yields the end of each run. If the caller goes on after one without deviators, the checker has found some.

    It returns True when a blocking coalition is beyond the largest table. It returns False when it gives up, which
    it does only without a time limit.
    """
    game = job.game
    random = Random(job.seed)
    turns = cycle(kinds_of_run(job.question))
    first_size, *larger_sizes = table_sizes(job)
    table = make_table(game, first_size)
    job.built(classes=len(game.classes))

    start = None
    for run in count() if job.is_timed else range(UNTIMED_RUNS):
        job.progress(f"restart {run:,}")
        if start is None:
            start = draw_rows(game, table, random, run)
            one_run = next(turns)
        seats = make_seats(table, start)
        steps = STEPS_PER_AGENT * game.size * (run + 1)
        deviators = one_run(job.question, table, seats, steps, random)
        yield Candidate(deviators, partial(seating_at, table, seats.row_of))

        # If nothing in the table blocks, something larger does. The next run goes on from here with a larger table.
        if not deviators and not larger_sizes:
            return True
        start = None if deviators else seats.row_of
        # A run may also fail for want of larger coalitions.
        if larger_sizes and (not deviators or run % 2):
            table = make_table(game, larger_sizes.pop(0))
    return False

"""Restarts the kernels' runs, and widens the table where it is too small."""

from collections import Counter, defaultdict
from collections.abc import Generator
from functools import partial
from itertools import count
from random import Random

import numpy as np

from hdgmodel.model.concepts import CORES
from hdgmodel.model.game import Game
from hdgmodel.model.outcome import Seating, seating_of

from ...job import Job
from ...shapes.ranks import Array
from ..partition import starting_sizes
from ..reports import Candidate
from .reach import table_sizes
from .runs import run_of_trades, run_to_a_core
from .seats import make_seats
from .table import Table, make_table

STEPS_PER_AGENT = 3000
"""The first run has so many steps for each agent, the second twice as many, and so on."""
UNTIMED_RUNS = 6


def seating_at(table: Table, row_of: Array) -> Seating:
    """Turns each agent's row into a seating."""
    members: defaultdict[int, Counter[int]] = defaultdict(Counter)
    for row, index in zip(row_of.tolist(), table.class_of.tolist()):
        members[row][index] += 1
    return seating_of((coalition, 1) for coalition in members.values())


def draw_rows(game: Game, table: Table, random: Random, run: int) -> Array:
    """Deals the agents out at random. Every other run has small coalitions, which did best where it was measured."""
    limits = table.limits
    size = limits.min_size * (limits.max_size / limits.min_size) ** random.random() if run % 2 else limits.min_size
    sizes = starting_sizes(game, max(1, int(game.size / max(2, size))), limits)
    rows = np.repeat(np.arange(len(sizes)), sizes).tolist()
    random.shuffle(rows)
    return np.array(rows, np.int64)


def searches(job: Job) -> Generator[Candidate, None, bool]:
    """Yields the end of each run. To ask for more after one without deviators says that the checker found some.

    Returns:
        Whether it ends because a blocking coalition is beyond the largest table. Otherwise it has given up, which it
        does only without a time limit.
    """
    game, random, sizes = job.game, Random(job.seed), table_sizes(job)
    one_run = run_to_a_core if job.question.concepts[0] in CORES else run_of_trades
    table, row_of = make_table(game, sizes.pop(0)), None
    job.built(classes=len(game.classes))
    for run in count() if job.is_timed else range(UNTIMED_RUNS):
        job.progress(f"restart {run:,}")
        seats = make_seats(table, draw_rows(game, table, random, run) if row_of is None else row_of)
        deviators = one_run(job.question, table, seats, STEPS_PER_AGENT * game.size * (run + 1), random)
        yield Candidate(deviators, partial(seating_at, table, seats.row_of))
        if not deviators and not sizes:
            return True
        row_of = None if deviators else seats.row_of
        # A run may also fail for want of larger coalitions.
        if sizes and (not deviators or run % 2):
            table = make_table(game, sizes.pop(0))
    return False

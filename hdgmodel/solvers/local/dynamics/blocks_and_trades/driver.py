"""Restarts the kernels' runs, and widens the table where it is too small."""

from collections.abc import Callable, Generator
from dataclasses import replace
from functools import partial
from itertools import count, cycle
from random import Random

from hdgmodel.model.concepts import Block
from hdgmodel.model.question import Question
from hdgmodel.solvers.job import Job
from hdgmodel.solvers.shared.arrays import Array

from ..annealer.mending import mended
from ..annealer.setup import Setup
from ..annealer.state import Seats
from ..reports import Candidate
from .reach import limits_up_to, table_sizes
from .runs import TEMPERATURE, run_of_trades, run_to_a_core
from .table import Table, make_table

STEPS_PER_AGENT = 3000
"""The length of the first run. The second is twice as long, the third three times, and so on."""
UNTIMED_RUNS = 6

Run = Callable[[Question, Table, Seats, int], int]


def draw_rows(setup: Setup, random: Random, run: int) -> Array:
    """Every other run starts with small coalitions, which did best where it was measured."""
    coalitions = setup.any_number_of_coalitions(random) if run % 2 else setup.game.size // setup.limits.min_size
    return setup.at_random(min(coalitions, setup.game.size // 2), random)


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


def searches(job: Job, setup: Setup) -> Generator[Candidate | None, None, bool]:
    """Yields the end of each run. If the caller goes on after one without deviators, the checker has found some.

    It returns True when a blocking coalition is beyond the largest table. It returns False when it gives up, which
    it does only without a time limit.
    """
    game = job.game
    random = Random(job.seed)
    turns = cycle(kinds_of_run(job.question))
    size, *larger_sizes = table_sizes(job)
    table = make_table(setup, size)

    start = None
    for run in count() if job.is_timed else range(UNTIMED_RUNS):
        job.progress(f"restart {run:,}")
        within_table = replace(setup, limits=limits_up_to(game, size))
        if start is None:
            start = yield from mended(within_table, draw_rows(within_table, random, run), random)
            one_run = next(turns)

        has_failed = True
        if start is not None:
            seats = within_table.seats(start, random, TEMPERATURE)
            deviators = one_run(job.question, table, seats, STEPS_PER_AGENT * game.size * (run + 1))
            yield Candidate(deviators, partial(setup.seating, seats.row_of))
            has_failed = deviators > 0

        # If nothing in the table blocks, something larger does. The next run goes on from here with a larger table.
        if not has_failed and not larger_sizes:
            return True
        start = None if has_failed else seats.row_of
        # A run may also fail for want of larger coalitions.
        if larger_sizes and (not has_failed or run % 2):
            size = larger_sizes.pop(0)
            table = make_table(setup, size)
    return False

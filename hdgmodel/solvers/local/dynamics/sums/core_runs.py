"""Runs the kernel for the core slice by slice, restarts it, and has the checker judge what it finds."""

from collections.abc import Iterator
from itertools import count
from random import Random

from hdgmodel.errors import GaveUp
from hdgmodel.machine.kernels import Kernel
from hdgmodel.model.outcome import Seating
from hdgmodel.solvers.job import Job
from hdgmodel.solvers.shared.blocking import blocking_coalitions
from hdgmodel.solvers.shared.shapes.sizing import blocking_sizes

from .core import Trial, make_trial, unblock
from .matrices import measures_of, worth_to_each
from .partition import SummedPartition, make_partition
from .pool import Pool, make_pool
from .starts import any_number_of_coalitions, draw_rows, sample_partition, seating_at
from .tabu import FIRST_LENGTH, Tabu, make_tabu

STEPS_PER_SLICE = 20_000
SLICES_OF_A_RUN = 50
"""The second run is twice as long, the third three times, and so on."""
UNTIMED_RUNS = 2
LONGEST_TABU_SEARCH = 10_000
MOST_TABU_WORK = 40_000_000
"""The most steps of a tabu search, times the pairs of agents."""


def _sample() -> tuple[SummedPartition, Pool, Tabu, Trial, int, int]:
    partition = sample_partition()
    return partition, make_pool(2), make_tabu(2, 1, 2, 0), make_trial(partition), 0, 0


UNBLOCKING = Kernel("local search for a core by values", unblock, f"{__name__}:UNBLOCKING", [_sample])


def _unblocked(job: Job) -> Iterator[tuple[SummedPartition, Pool]]:
    """Yields each partition in which tabu search finds no blocker. The caller may add some to the pool."""
    game = job.game
    random = Random(job.seed)
    worth = worth_to_each(game)
    is_fractional = "share" in measures_of(game)
    longest = max(4 * FIRST_LENGTH, min(LONGEST_TABU_SEARCH, MOST_TABU_WORK // game.size**2))
    tabu = make_tabu(game.size, *blocking_sizes(job.question), longest)
    job.built(classes=game.size)

    for run in count() if job.is_timed else range(UNTIMED_RUNS):
        job.progress(f"restart {run:,}")
        coalitions = any_number_of_coalitions(game, random) if run else game.size
        partition = make_partition(worth, is_fractional, game.limits, draw_rows(game, coalitions, random))
        pool = make_pool(game.size)
        trial = make_trial(partition)
        for _ in range(SLICES_OF_A_RUN * (run + 1)):
            is_unblocked = UNBLOCKING.function(partition, pool, tabu, trial, STEPS_PER_SLICE, random.getrandbits(31))
            if pool.tally.listed == len(pool.members):
                break
            if is_unblocked:
                yield partition, pool


def find_a_core(job: Job) -> Seating:
    """Returns an outcome in the core. The blocking coalitions that only the checker finds go into the pool."""
    UNBLOCKING.require(announce=job.compiling)
    for partition, pool in _unblocked(job):
        seating = seating_at(partition.row_of)
        blockers = {tuple(sorted(members)) for members in blocking_coalitions(job.question, frozenset(), seating)}
        if not blockers:
            return seating
        room = len(pool.members) - pool.tally.listed
        for members in sorted(blockers)[:room]:
            pool.members[pool.tally.listed, list(members)] = True
            pool.tally.listed += 1
    raise GaveUp("local search gave up; some coalition blocked every partition that it tried")

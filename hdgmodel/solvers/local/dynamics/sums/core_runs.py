"""Runs the kernel for the core slice by slice, restarts it, and has the checker judge what it finds."""

from collections.abc import Generator
from functools import partial
from itertools import count
from random import Random

from hdgmodel.model.outcome import Seating
from hdgmodel.solvers.job import Job
from hdgmodel.solvers.shared.blocking import blocking_coalitions
from hdgmodel.solvers.shared.shapes.sizing import blocking_sizes

from ..annealer.annealing import Annealer
from ..annealer.mending import mended
from ..annealer.setup import Setup, sample_seats
from ..annealer.state import Seats
from ..reports import Candidate
from .core import Core, unblock
from .matrices import measures_of, worth_to_each
from .pool import Pool, make_pool
from .sums import make_sums, make_worth, sample_worth
from .tabu import FIRST_LENGTH, make_tabu

TEMPERATURE = 0.3
STEPS_PER_SLICE = 20_000
SLICES_OF_A_RUN = 50
"""The second run is twice as long, the third three times, and so on."""
UNTIMED_RUNS = 2
LONGEST_TABU_SEARCH = 10_000
MOST_TABU_WORK = 40_000_000
"""The most steps of a tabu search, times the pairs of agents."""


def _sample() -> tuple[Seats, Core, int]:
    seats = sample_seats()[1]
    return seats, Core(make_sums(seats, sample_worth()), make_pool(2), make_tabu(2, 1, 2, 0)), 0


UNBLOCKING = Annealer("local search for a core by values", unblock, f"{__name__}:UNBLOCKING", [_sample])


def _learn_from_the_checker(job: Job, setup: Setup, seating: Seating, pool: Pool) -> bool:
    """Adds the blocking coalitions that the checker finds to the pool, and tells whether there are any."""
    blockers = {tuple(sorted(members)) for members in blocking_coalitions(job.question, frozenset(), seating)}
    room = len(pool.members) - pool.tally.listed
    for members in sorted(blockers)[:room]:
        pool.members[pool.tally.listed, setup.agent_of[list(members)]] = True
        pool.tally.listed += 1
    return bool(blockers)


def cores(job: Job, setup: Setup) -> Generator[Candidate | None, None, bool]:
    """Yields only an outcome in the core. The checker judges each partition in which tabu search finds no blocker."""
    game = job.game
    random = Random(job.seed)
    worth = make_worth(worth_to_each(game, setup.agent_of), game.size, "share" in measures_of(game), is_dense=True)
    longest = max(4 * FIRST_LENGTH, min(LONGEST_TABU_SEARCH, MOST_TABU_WORK // game.size**2))
    tabu = make_tabu(game.size, *blocking_sizes(job.question), longest)

    for run in count() if job.is_timed else range(UNTIMED_RUNS):
        job.progress(f"restart {run:,}")
        coalitions = setup.any_number_of_coalitions(random) if run else game.size
        start = yield from mended(setup, setup.at_random(coalitions, random), random)
        if start is None:
            continue
        seats = setup.seats(start, random, TEMPERATURE)
        pool = make_pool(game.size)
        core = Core(make_sums(seats, worth), pool, tabu)
        for _ in range(SLICES_OF_A_RUN * (run + 1)):
            is_unblocked = UNBLOCKING.function(seats, core, STEPS_PER_SLICE)
            if pool.tally.listed == len(pool.members):
                break
            if is_unblocked:
                seating = setup.seating(seats.row_of)
                if not _learn_from_the_checker(job, setup, seating, pool):
                    yield Candidate(0, partial(setup.seating, seats.row_of), is_checked=True)
    return False

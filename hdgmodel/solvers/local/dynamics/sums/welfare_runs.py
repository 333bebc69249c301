"""Runs the kernel for welfare on each worker, in ever longer runs, and reports the best partition."""

from collections.abc import Callable, Iterator
from itertools import count
from math import exp, inf
from random import Random
from time import monotonic
from typing import Annotated

import numpy as np

from hdgmodel.errors import GaveUp
from hdgmodel.lowering import Lowered
from hdgmodel.model.game import Game
from hdgmodel.solvers.job import Job

from ..annealer.annealing import Annealer
from ..annealer.mending import mended
from ..annealer.setup import Setup, sample_seats
from ..annealer.state import Seats
from ..annealer.threads import on_each_worker
from .matrices import measures_of, worth_of_pairs
from .sums import make_worth, sample_worth
from .welfare import Welfare, make_welfare, raise_welfare

# A sweep is one step for each agent. Temperatures are shares of the typical loss of a step.
COLD_SWEEPS = 20
"""Without heat, a partition settles within this number of sweeps."""
HOTTEST = 0.55
COLDEST = (0.05, 0.2)
"""Runs end at these in turn. Large coalitions take their form while it is hot, and small ones later."""
SLICES = 40
"""A run has this number of slices, each colder than the one before."""
GROWTH = 1.2
"""Each run is longer than the one before by this factor, until a slice has the most steps."""
MOST_STEPS_PER_SLICE = 2_000_000
UNTIMED_RUNS = 36
SHARE_OF_SWAPS = 0.02
SHARE_OF_SWAPS_UNDER_BOUNDS = 0.5
MOST_AGENTS_ALWAYS_DENSE: Annotated[int, Lowered(0)] = 1000
PAIRS_FOR_A_VALUE: Annotated[int, Lowered(0)] = 16
"""A larger game is dense if it has a value for one in this number of pairs."""


def _sample() -> tuple[Seats, Welfare, int]:
    seats = sample_seats()[1]
    return seats, make_welfare(seats, sample_worth(), 0.0), 0


WELFARE = Annealer("local search for welfare", raise_welfare, f"{__name__}:WELFARE", [_sample])


def _share_of_swaps(game: Game, is_fractional: bool) -> float:
    """Swaps help where bounds forbid moves, and where a change of size costs much."""
    limits = game.limits
    if limits.min_size == limits.max_size:
        return 1.0
    if limits.min_size > 1 or limits.max_size < game.size or is_fractional:
        return SHARE_OF_SWAPS_UNDER_BOUNDS
    return SHARE_OF_SWAPS


class _Best:
    """The best partition so far. Checking it in exact numbers is slow, so reports get about a fifth of the time."""

    def __init__(self, job: Job, setup: Setup) -> None:
        self.job = job
        self.setup = setup
        self.cost = inf
        self.row_of = setup.at_random(job.game.size, Random(job.seed))
        self.is_reported = setup.rules.exist  # This first partition ignores the constraints.
        self.report_seconds = 0.0
        self.next_report = 0.0

    def offer(self, seats: Seats) -> None:
        # Values are whole numbers, so a smaller fall is an error of rounding.
        if seats.status.least <= self.cost - 1:
            self.cost = seats.status.least
            self.row_of = seats.best_row_of
            self.is_reported = False

    def report(self, at_once: bool = False) -> None:
        began = monotonic()
        is_last_chance = self.job.deadline - began < 6 * self.report_seconds
        if self.is_reported or not (at_once or is_last_chance or began >= self.next_report):
            return
        self.job.found(self.setup.seating(self.row_of))
        self.is_reported = True
        self.report_seconds = monotonic() - began
        self.next_report = monotonic() + 4 * self.report_seconds


class _Runs:
    """Makes the runs of a job, for all its workers."""

    def __init__(self, job: Job, setup: Setup, best: _Best) -> None:
        self.job = job
        self.setup = setup
        self.best = best
        agents = job.game.size
        ties = worth_of_pairs(job.game, setup.agent_of)
        is_dense = agents <= MOST_AGENTS_ALWAYS_DENSE or agents**2 <= PAIRS_FOR_A_VALUE * len(ties.value)
        self.worth = make_worth(ties, agents, "share" in measures_of(job.game), is_dense)
        self.swaps = _share_of_swaps(job.game, self.worth.is_fractional)
        self.numbers = count() if job.is_timed else iter(range(UNTIMED_RUNS))

    def _anneal(self, seats: Seats, welfare: Welfare, sweeps: int, temperature: float) -> None:
        seats.status.temperature = temperature
        WELFARE.function(seats, welfare, sweeps * len(seats.row_of))

    def _typical_loss(self, seats: Seats, welfare: Welfare) -> float:
        """Descends without heat, and returns the geometric mean of what steps would lose from there."""
        self._anneal(seats, welfare, COLD_SWEEPS, 0)
        tally = welfare.tally
        tally.losses = tally.log_losses = 0
        self._anneal(seats, welfare, COLD_SWEEPS, 0)
        return exp(tally.log_losses / max(1, tally.losses))

    def _cool(self, seats: Seats, welfare: Welfare, number: int, typical_loss: float) -> Iterator[None]:
        """Takes a slice at each temperature. The slices get shorter if the run would not end in time."""
        sweeps = round(min(GROWTH ** min(number, 100), max(1, MOST_STEPS_PER_SLICE / len(seats.row_of))))
        deadline = self.job.deadline - 2 * self.best.report_seconds
        for done, share in enumerate(np.geomspace(HOTTEST, COLDEST[number % len(COLDEST)], SLICES), 1):
            began = monotonic()
            self._anneal(seats, welfare, sweeps, typical_loss * share)
            seconds_needed = (monotonic() - began) * (SLICES - done)
            seconds_left = max(0, 0.9 * (deadline - monotonic()))
            if seconds_needed > seconds_left:
                sweeps = max(1, int(sweeps * seconds_left / seconds_needed))
            yield
        self._anneal(seats, welfare, COLD_SWEEPS, 0)

    def of_a_worker(self, random: Random) -> Iterator[Seats | None]:
        """Pauses after each slice, and yields the seats at the end of a run. The first run has no heat."""
        setup = self.setup
        typical_loss = None
        for number in self.numbers:
            self.job.progress(f"round {number + 1:,}")

            # Under a min_size no step changes the number of coalitions. So starts try others, mostly near the best.
            coalitions = len(np.unique(self.best.row_of)) + random.choice((-1, 0, 0, 1))
            if (setup.limits.min_size > 1 or setup.rules.exist) and random.random() < 1 / 3:
                coalitions = setup.any_number_of_coalitions(random)
            start = yield from mended(setup, setup.at_random(coalitions, random), random)
            if start is None:
                continue

            seats = setup.seats(start, random, temperature=0)
            welfare = make_welfare(seats, self.worth, self.swaps)
            if typical_loss is None:
                typical_loss = self._typical_loss(seats, welfare)
            else:
                yield from self._cool(seats, welfare, number, typical_loss)
            yield seats


def find_most_welfare(job: Job, setup: Setup, require_kernels: Callable[[], None]) -> None:
    """Reports ever better partitions. Without a time limit, the runs come to an end."""
    best = _Best(job, setup)
    if not WELFARE.load():
        best.report()  # The time may run out while the kernel is compiled.
    require_kernels()
    for seats in on_each_worker(job, _Runs(job, setup, best).of_a_worker):
        if seats:
            best.offer(seats)
        if best.cost < inf:
            best.report()
    best.report(at_once=True)
    setup.tries.require_a_success()
    raise GaveUp("local search has ended; it proves no bound")

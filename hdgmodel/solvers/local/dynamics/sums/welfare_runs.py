"""Runs the kernel for welfare on each worker, in ever longer runs, and reports the best partition."""

from itertools import count, islice
from math import exp, inf
from random import Random
from time import monotonic

import numpy as np

from hdgmodel.errors import GaveUp
from hdgmodel.machine.kernels import Kernel
from hdgmodel.machine.slices import SliceRunner
from hdgmodel.model.game import Game
from hdgmodel.solvers.job import Job

from .matrices import measures_of, worth_of_pairs
from .partition import SummedPartition, make_partition
from .starts import any_number_of_coalitions, draw_rows, sample_partition, seating_at
from .welfare import Account, make_account, raise_welfare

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


def _sample() -> tuple[SummedPartition, Account, int, float, float, int]:
    partition = sample_partition()
    return partition, make_account(partition), 0, 0.0, 0.0, 0


WELFARE = Kernel("local search for welfare", raise_welfare, f"{__name__}:WELFARE", [_sample])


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

    def __init__(self, job: Job, random: Random) -> None:
        self.job = job
        self.welfare = -inf
        self.row_of = draw_rows(job.game, job.game.size, random)
        self.is_reported = False
        self.report_seconds = 0.0
        self.next_report = 0.0

    def offer(self, account: Account) -> None:
        # Values are whole numbers, so a smaller rise is an error of rounding.
        if account.score.best >= self.welfare + 1:
            self.welfare = account.score.best
            self.row_of = account.best_row_of.copy()
            self.is_reported = False

    def report(self, at_once: bool = False) -> None:
        began = monotonic()
        is_last_chance = self.job.deadline - began < 6 * self.report_seconds
        if self.is_reported or not (at_once or is_last_chance or began >= self.next_report):
            return
        self.job.found(seating_at(self.row_of))
        self.is_reported = True
        self.report_seconds = monotonic() - began
        self.next_report = monotonic() + 4 * self.report_seconds


class _Run:
    """One run of annealing. It takes `sweeps` at each temperature, or fewer if it would not end in time."""

    def __init__(self, job: Job, partition: SummedPartition, temperatures: list[float], sweeps: int, seed: int) -> None:
        self.partition = partition
        self.account = make_account(partition)
        self.temperatures = temperatures
        self.sweeps = sweeps
        self.swaps = _share_of_swaps(job.game, partition.is_fractional)
        self.random = Random(seed)
        self.deadline = job.deadline

    def anneal(self, sweeps: int, temperature: float) -> None:
        steps = sweeps * len(self.partition.row_of)
        WELFARE.function(self.partition, self.account, steps, temperature, self.swaps, self.random.getrandbits(31))

    def take_slice(self) -> bool:
        """Tells whether there is another slice. The last one has no heat."""
        if not self.temperatures:
            self.anneal(COLD_SWEEPS, 0.0)
            return False
        began = monotonic()
        self.anneal(self.sweeps, self.temperatures.pop(0))
        seconds_needed = (monotonic() - began) * len(self.temperatures)
        seconds_left = max(0, 0.9 * (self.deadline - monotonic()))
        if seconds_needed > seconds_left:
            self.sweeps = max(1, int(self.sweeps * seconds_left / seconds_needed))
        return True


class _Runs:
    """Makes the runs of a job."""

    def __init__(self, job: Job) -> None:
        self.job = job
        self.random = Random(job.seed)
        self.worth = worth_of_pairs(job.game)
        self.is_fractional = "share" in measures_of(job.game)
        self.best = _Best(job, self.random)

    def _new(self, temperatures: list[float], sweeps: int) -> _Run:
        # Under a min_size no step changes the number of coalitions. So starts try others, mostly near the best.
        game = self.job.game
        coalitions = len(np.unique(self.best.row_of)) + self.random.choice((-1, 0, 0, 1))
        if game.limits.min_size > 1 and self.random.random() < 1 / 3:
            coalitions = any_number_of_coalitions(game, self.random)
        partition = make_partition(
            self.worth, self.is_fractional, game.limits, draw_rows(game, coalitions, self.random)
        )
        run = _Run(self.job, partition, temperatures, sweeps, self.random.getrandbits(31))
        run.deadline -= 2 * self.best.report_seconds
        return run

    def measure_typical_loss(self) -> float:
        """Descends without heat, and returns the geometric mean of what steps would lose from there."""
        run = self._new([], 0)
        run.anneal(COLD_SWEEPS, 0.0)
        score = run.account.score
        score.losses = score.log_losses = 0
        run.anneal(COLD_SWEEPS, 0.0)
        self.best.offer(run.account)
        return exp(score.log_losses / max(1, score.losses))

    def numbered(self, number: int, typical_loss: float) -> _Run:
        self.job.progress(f"round {number + 1:,}")
        temperatures = typical_loss * np.geomspace(HOTTEST, COLDEST[number % len(COLDEST)], SLICES)
        sweeps = min(GROWTH ** min(number, 100), MOST_STEPS_PER_SLICE / self.job.game.size)
        return self._new(temperatures.tolist(), round(sweeps))


def find_most_welfare(job: Job) -> None:
    """Reports ever better partitions. Without a time limit, the runs come to an end."""
    runs = _Runs(job)
    best = runs.best
    job.built(classes=job.game.size)
    if not WELFARE.load():
        best.report()  # The time may run out while the kernel is compiled.
        WELFARE.require(announce=job.compiling)
    typical_loss = runs.measure_typical_loss()
    best.report(at_once=True)

    numbers = count() if job.is_timed else range(UNTIMED_RUNS)
    waiting = (runs.numbered(number, typical_loss) for number in numbers)
    with SliceRunner(_Run.take_slice, job.workers) as runner:
        for run in islice(waiting, job.workers):
            runner.start(run)
        while runner.running:
            for run, goes_on in runner.finished():
                if goes_on:
                    runner.start(run)
                    continue
                best.offer(run.account)
                if next_run := next(waiting, None):
                    runner.start(next_run)
            best.report()
    best.report(at_once=True)
    raise GaveUp("local search has ended; it proves no bound")

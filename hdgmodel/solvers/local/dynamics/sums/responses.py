"""Best responses in a game given by values: each agent in turn takes its best move, until a whole round has none.

If the values are additive and symmetric, each such move raises the sum of all utilities, so they must end.
"""

from collections.abc import Generator
from itertools import count
from random import Random
from typing import Any, NamedTuple

import numpy as np

from hdgmodel.machine.kernels import compiled
from hdgmodel.solvers.job import Job
from hdgmodel.solvers.shared.arrays import Array

from ..annealer.annealing import Annealer, anneal
from ..annealer.mending import mended
from ..annealer.seats import send
from ..annealer.setup import Setup, sample_seats
from ..annealer.state import Seats
from ..choice import CELLS_FOR_THE_LOOP, loop_cells
from ..reports import Candidate, checked
from .matrices import measures_of, worth_to_each
from .sums import Sums, Worth, best_move, gain_of_row, make_sums, make_worth, sample_worth, sum_in

FIRST_ROUNDS = 100
"""A run that needs more rounds is taken to cycle. Each further run has twice as many."""
UNTIMED_RUNS = 8
RUNS_BEFORE_THE_LOOP = 3


class Responses(NamedTuple):
    sums: Sums  # They are never dense, so a step has nothing to update.
    zeros: Array  # [rows]


def _responses(seats: Seats, worth: Worth) -> Responses:
    seats.status.goal = -np.inf
    return Responses(make_sums(seats, worth), np.zeros(len(seats.size)))


@compiled
def _propose(seats: Seats, responses: Responses) -> None:
    sums = responses.sums
    agent = seats.status.work % len(seats.row_of)
    row = seats.row_of[agent]
    utility = gain_of_row(sums.worth.is_fractional, 0.0, 0, sum_in(seats, sums, row, agent), seats.size[row])
    target, offer = best_move(seats, sums, responses.zeros, agent)
    if offer > utility:
        send(seats, agent, target)


@compiled
def _weigh(seats: Seats, responses: Responses) -> float:
    """Every move counts as an improvement, so the run ends when its patience passes without one."""
    return -1.0


@compiled
def _commit(seats: Seats, responses: Responses, is_kept: bool) -> None:
    """There is nothing to keep but the seats."""


@compiled
def respond(seats: Seats, responses: Responses, steps: int) -> Any:
    return anneal(seats, responses, steps, _propose, _weigh, _commit)


def _sample() -> tuple[Seats, Responses, int]:
    seats = sample_seats()[1]
    return seats, _responses(seats, sample_worth()), 0


RESPONDING = Annealer("best responses", respond, f"{__name__}:RESPONDING", [_sample])


def best_responses(job: Job, setup: Setup) -> Generator[Candidate | None, None, bool]:
    """Yields the end of each run. After a few, it hands over to the numpy loop if the game is small enough for that.

    The kernel knows only moves that keep the bounds and the constraints, so the checker counts the deviators.
    """
    game = job.game
    random = Random(job.seed)
    worth = make_worth(worth_to_each(game, setup.agent_of), game.size, "share" in measures_of(game), is_dense=False)
    for run in count() if job.is_timed else range(UNTIMED_RUNS):
        if run == RUNS_BEFORE_THE_LOOP and loop_cells(job) <= CELLS_FOR_THE_LOOP:
            return True
        job.progress(f"restart {run:,}")

        # The first run starts with everyone alone, and the second with everyone together, as far as the bounds allow.
        coalitions = (game.size, 1)[run] if run < 2 else setup.any_number_of_coalitions(random)
        start = yield from mended(setup, setup.at_random(coalitions, random), random)
        if start is not None:
            seats = setup.seats(start, random, temperature=0, patience=game.size)
            rounds = FIRST_ROUNDS * 2 ** min(run, UNTIMED_RUNS)
            RESPONDING.function(seats, _responses(seats, worth), rounds * game.size)
            yield checked(job, setup.seating(seats.row_of))
    return False

"""The solver: a bound from an integer program, then rounds of annealing until they meet it."""

from fractions import Fraction
from time import monotonic

from hdgmodel.errors import GaveUp
from hdgmodel.model.checker import find_deviations
from hdgmodel.model.concepts import NONE
from hdgmodel.model.outcome import Seating, outcome_of
from hdgmodel.model.sizes import fitting_sizes

from ..job import Job
from ..protocol import Backend
from . import shared_ideal
from .annealing import FIRST_SWEEPS, GROWTH, Annealer, rounds
from .problem import Mix
from .relaxation import relax

SECONDS_FOR_THE_BOUND = 1


def mixed_start(job: Job, seed: int) -> Seating:
    """A well mixed partition within the bounds, in little time."""
    mix = Mix.of(job.game, shared_ideal(job.game))
    annealer, sweeps = Annealer(mix, relax(mix, SECONDS_FOR_THE_BOUND).sizes, seed), GROWTH**2 * FIRST_SWEEPS
    for done in range(sweeps):
        annealer.cool(done / sweeps)
    return mix.seating(annealer.best, annealer.sizes)


class Mixing(Backend):
    def optimize(self, job: Job) -> None:
        game = job.game
        mix = Mix.of(game, shared_ideal(game))
        if not fitting_sizes(game):
            raise GaveUp("no partition meets the bounds, so annealing has nowhere to start")
        bound, sizes = relax(mix, min(SECONDS_FOR_THE_BOUND, (job.deadline - monotonic()) / 5))
        job.lower_bound(Fraction(bound, mix.scale))
        job.built(values=len(mix.shares))
        annealer, reported = Annealer(mix, sizes, job.seed), None

        def report() -> None:
            nonlocal reported
            if annealer.least != reported:
                reported, seating = annealer.least, mix.seating(annealer.best, annealer.sizes)
                if job.question.concepts == (NONE,) or not find_deviations(job.question, outcome_of(game, seating)):
                    job.found(seating)

        report()
        for _ in rounds(annealer, bound, job.deadline):
            report()


BACKEND = Mixing()

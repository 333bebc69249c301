"""The solver: a bound from an integer program, then rounds of annealing until they meet it.

See docs/methods/mixing.md.
"""

from fractions import Fraction
from time import monotonic

from hdgmodel.errors import GaveUp
from hdgmodel.model.checker import find_deviations
from hdgmodel.model.concepts import NONE
from hdgmodel.model.outcome import Seating, outcome_of
from hdgmodel.model.sizes import fitting_sizes
from hdgmodel.solvers.job import Job
from hdgmodel.solvers.protocol import Backend

from . import shared_ideal
from .annealing import FIRST_SWEEPS, GROWTH, Annealer, rounds
from .problem import Mix
from .relaxation import relax

SECONDS_FOR_THE_BOUND = 1


def mixed_start(job: Job, seed: int) -> Seating:
    """A well mixed partition within the bounds, in little time."""
    mix = Mix.of(job.game, shared_ideal(job.game))
    sizes = relax(mix, SECONDS_FOR_THE_BOUND).sizes
    annealer = Annealer(mix, sizes, seed)
    sweeps = GROWTH**2 * FIRST_SWEEPS  # one round, as long as the solver's third
    for done in range(sweeps):
        annealer.cool(done / sweeps)
    return mix.seating(annealer.best, annealer.sizes)


class Mixing(Backend):
    def optimize(self, job: Job) -> None:
        game = job.game
        mix = Mix.of(game, shared_ideal(game))
        if not fitting_sizes(game):
            raise GaveUp("no partition meets the bounds, so annealing has nowhere to start")

        # Step 1: the bound and the sizes.
        seconds = min(SECONDS_FOR_THE_BOUND, (job.deadline - monotonic()) / 5)
        bound, sizes = relax(mix, seconds)
        job.lower_bound(Fraction(bound, mix.scale))
        job.built(values=len(mix.shares))

        # Steps 2 to 4: deal and anneal. Each better partition is reported if it is stable.
        annealer = Annealer(mix, sizes, job.seed)
        reported = None

        def report() -> None:
            nonlocal reported
            if annealer.least != reported:
                reported = annealer.least
                seating = mix.seating(annealer.best, annealer.sizes)
                if job.question.concepts == (NONE,) or not find_deviations(job.question, outcome_of(game, seating)):
                    job.found(seating)

        report()
        for _ in rounds(annealer, bound, job.deadline):
            report()


BACKEND = Mixing()

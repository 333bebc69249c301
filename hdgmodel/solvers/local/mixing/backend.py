"""The solver: a bound from an integer program, then rounds of annealing until they meet it.

See docs/methods/mixing.md.
"""

from fractions import Fraction
from time import monotonic

import numpy as np

from hdgmodel.errors import GaveUp
from hdgmodel.model.checker import find_deviations
from hdgmodel.model.concepts import NONE
from hdgmodel.model.outcome import Seating, outcome_of
from hdgmodel.model.sizes import fitting_sizes
from hdgmodel.solvers.job import Job
from hdgmodel.solvers.protocol import Backend

from . import shared_ideal
from .annealing import PartyAnnealer
from .cooling import FIRST_SWEEPS, GROWTH, rounds
from .parties import Parties
from .problem import Mix
from .relaxation import relax

SECONDS_FOR_THE_BOUND = 1


def _dealt(mix: Mix, sizes: dict[int, int], seed: int) -> PartyAnnealer:
    """Step 2: deals the agents out like cards. `sizes` has the number of coalitions of each size."""
    agents = np.arange(mix.game.size)
    annealer = PartyAnnealer(Parties.of(mix, agents), mix.scale, seed)

    # Sort the agents by their values. Ties and the order of the values are drawn, so that seeds differ.
    shuffled = annealer.random.permutation(agents)
    place_of_value = annealer.random.permutation(len(mix.shares))
    keys = place_of_value[mix.values[::-1, shuffled]]  # [trait, agent]; lexsort reads the last trait first
    in_order = shuffled[np.lexsort(keys)]

    # A seat's turn is its place at its table, as a share of the size. So large tables get more turns.
    table_sizes = [size for size, copies in sizes.items() for _ in range(copies)]
    turns = [((place + 0.5) / size, table) for table, size in enumerate(table_sizes) for place in range(size)]
    table_of = np.empty_like(agents)
    table_of[in_order] = [table for _, table in sorted(turns)]

    annealer.take(table_of.tolist(), [(size, size) for size in table_sizes])
    return annealer


def _best_seating(mix: Mix, annealer: PartyAnnealer) -> Seating:
    assert annealer.best is not None  # The deal has no misfit.
    return mix.seating(annealer.best)


def mixed_start(job: Job, seed: int) -> Seating:
    """A well mixed partition within the bounds, in little time."""
    mix = Mix.of(job.game, shared_ideal(job.game))
    sizes = relax(mix, SECONDS_FOR_THE_BOUND).sizes
    annealer = _dealt(mix, sizes, seed)
    sweeps = GROWTH**2 * FIRST_SWEEPS  # one round, as long as the solver's third
    for done in range(sweeps):
        annealer.cool(done / sweeps)
    return _best_seating(mix, annealer)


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
        annealer = _dealt(mix, sizes, job.seed)
        reported = None

        def report() -> None:
            nonlocal reported
            if annealer.least != reported:
                reported = annealer.least
                seating = _best_seating(mix, annealer)
                if job.question.concepts == (NONE,) or not find_deviations(job.question, outcome_of(game, seating)):
                    job.found(seating)

        report()
        for _ in rounds(annealer, bound, job.deadline):
            report()


BACKEND = Mixing()

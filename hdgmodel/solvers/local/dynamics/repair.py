"""The first phase under constraints: annealing on their breaches alone, which is cheap as nobody's wishes count."""

from random import Random

from hdgmodel.errors import GaveUp

from .annealing import anneal
from .demands import Demands
from .mending import mending, with_groups
from .partition import Partition
from .steps import Step, any_move, within_bounds
from .walk import BREACH_PENALTY, Walk

TEMPERATURES = (0.15, 0.25, 0.4)
"""Each repair draws one. They are measured in breaches."""
PATIENCE = 8
"""The steps per agent that a repair goes on without an improvement."""
MOST_FAILURES = 60
NEVER_MET = "local search found no partition that meets the constraints; an exact solver can tell whether there is one"


class Repairs:
    """Makes starts meet the constraints, and gives up if that fails again and again and has never succeeded."""

    def __init__(self, demands: Demands | None) -> None:
        self.demands = demands
        self.failures = 0
        self.has_succeeded = demands is None or not demands.game.constraints

    def mend(self, partition: Partition, random: Random) -> bool:
        """Changes the partition in place, and tells whether it now meets the constraints."""
        return self.note(self.demands is None or _repair(partition, self.demands, random))

    def note(self, has_succeeded: bool) -> bool:
        """Counts one try, and returns its result."""
        self.has_succeeded |= has_succeeded
        self.failures += not has_succeeded
        if self.failures >= MOST_FAILURES:
            self.require_a_success()
        return has_succeeded

    def require_a_success(self) -> None:
        if not self.has_succeeded:
            raise GaveUp(NEVER_MET)


def _repair(partition: Partition, demands: Demands, random: Random) -> bool:
    def propose() -> Step | None:
        """Mostly a step against a breach, and otherwise any move."""
        if random.random() < 0.8:
            return mending(partition, demands, random)
        move = within_bounds(any_move(partition, random), partition, random)
        return with_groups(move, partition, demands, random)

    # Without judges, the walk's only faults are its breaches.
    walk = Walk(partition, judges=[], wants_path=False, demands=demands)
    temperature = BREACH_PENALTY * random.choice(TEMPERATURES)
    patience = 40 + PATIENCE * partition.game.size
    for _ in anneal(walk, propose, random, temperature, patience):
        pass
    return not walk.breaches

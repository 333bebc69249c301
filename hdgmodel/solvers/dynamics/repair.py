"""The first phase under constraints: annealing on their breaches alone, which is cheap as nobody's wishes count."""

from math import exp
from random import Random

from hdgmodel.errors import GaveUp

from .demands import Demands
from .mending import mending, with_groups
from .partition import Partition
from .steps import any_move, within_bounds
from .walk import Walk

TEMPERATURES = (0.15, 0.25, 0.4)
PATIENCE = 8
"""The steps per agent that a repair goes on without an improvement."""
MOST_FAILURES = 60
NEVER_MET = "local search found no partition that meets the constraints; an exact solver can tell whether there is one"


class Repairs:
    """Makes starts meet the constraints, and gives up if that fails again and again and has never succeeded."""

    def __init__(self, demands: Demands | None) -> None:
        self.demands, self.failures, self.has_succeeded = demands, 0, False

    def mend(self, partition: Partition, random: Random) -> bool:
        """Changes the partition in place, and tells whether it now meets the constraints."""
        if self.demands is None or _anneal(partition, self.demands, random):
            self.has_succeeded = True
            return True
        self.failures += 1
        if self.failures >= MOST_FAILURES:
            self.require_a_success()
        return False

    def require_a_success(self) -> None:
        if not self.has_succeeded:
            raise GaveUp(NEVER_MET)


def _anneal(partition: Partition, demands: Demands, random: Random) -> bool:
    walk, temperature = Walk(partition, [], False, demands), random.choice(TEMPERATURES)
    steps_left = patience = 40 + PATIENCE * partition.game.size
    fewest = walk.breaches
    while walk.breaches and steps_left:
        steps_left -= 1
        if random.random() < 0.8:
            step = mending(partition, demands, random)
        else:
            move = within_bounds(any_move(partition, random), partition, random)
            step = with_groups(move, partition, demands, random)
        if step is None:
            continue
        before = walk.breaches
        walk.take(step)
        if walk.breaches > before and random.random() > exp((before - walk.breaches) / temperature):
            walk.undo()
        elif walk.breaches < fewest:
            fewest, steps_left = walk.breaches, patience
    return not walk.breaches

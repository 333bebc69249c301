"""The partitions from which the numpy loop starts. Under constraints, the annealer mends them first."""

from random import Random

from hdgmodel.errors import GaveUp
from hdgmodel.solvers.job import Job

from .annealer.setup import NEVER_MET, Setup
from .partition import Partition


class Starts:
    def __init__(self, job: Job) -> None:
        self.job = job
        self.setup = Setup.of(job.game) if job.game.constraints else None
        self.demands = self.setup.demands if self.setup else None

    def draw(self, coalitions: int, random: Random) -> Partition | None:
        """Returns None if this try has not met the constraints."""
        game = self.job.game
        setup = self.setup
        if setup is None:
            return Partition.at_random(game, random, coalitions)

        from .annealer.mending import MENDING, mended_at_once

        MENDING.require(announce=self.job.compiling)
        row_of = mended_at_once(setup, setup.at_random(coalitions, random), random)
        if row_of is None:
            return None
        partition = Partition.of(game, setup.seating(row_of))
        if not setup.demands.allow(partition, partition.members[: partition.length]):
            raise GaveUp(NEVER_MET)  # The annealer has rounded a condition's weights.
        return partition

    def require_a_success(self) -> None:
        if self.setup:
            self.setup.tries.require_a_success()

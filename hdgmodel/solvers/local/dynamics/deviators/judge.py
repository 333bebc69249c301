"""What local search asks of a concept."""

from abc import ABC, abstractmethod
from random import Random

from hdgmodel.solvers.shared.arrays import Array

from ..partition import Partition
from ..steps import Step


class Judge(ABC):
    is_followed = True
    """Whether its deviations are steps that agents would take by themselves."""
    temperature = 0.35
    """For annealing. It is higher where one step changes the number of deviators by more."""
    patience = 4
    """The steps per agent that annealing goes on without an improvement."""
    own_proposals = 0.0
    """The share of annealing's steps that come from `proposal`."""

    @abstractmethod
    def refresh(self, partition: Partition, row: int) -> None:
        """Takes note of a coalition that has changed."""

    @abstractmethod
    def would_deviate(self, partition: Partition) -> Array:
        """By row and class: whether there are such agents, and they would deviate."""

    @abstractmethod
    def deviation(
        self, partition: Partition, row: int, index: int, random: Random, smallest_target: int
    ) -> Step | None:
        """A deviation of this deviator, if it has one that can be taken. No move joins fewer than `smallest_target`."""

    def proposal(self, partition: Partition, row: int, index: int, random: Random) -> Step | None:
        """A step after which this deviator may be content."""
        return self.deviation(partition, row, index, random, smallest_target=0)

"""The cores of a game given by values, whose blocking coalitions are too many to list."""

from dataclasses import replace
from random import Random

import numpy as np

from hdgmodel.model import deviation
from hdgmodel.model.checker import judge
from hdgmodel.model.concepts import Concept
from hdgmodel.model.outcome import outcome_of
from hdgmodel.solvers.job import Job
from hdgmodel.solvers.shared.arrays import Array

from ..partition import Partition
from ..steps import Block, block_of
from .judge import Judge


class AskingJudge(Judge):
    """Asks the checker, which finds a block for each agent by branch and bound. Each agent is a class."""

    temperature = 1.0

    def __init__(self, job: Job, concept: Concept) -> None:
        self.question = replace(job.question, concepts=(concept,))
        self._last: tuple[bytes, dict[int, list[int]]] = (b"", {})

    def refresh(self, partition: Partition, row: int) -> None:
        """Nothing is kept by coalition."""

    def _blocks(self, partition: Partition) -> dict[int, list[int]]:
        """Returns the others in a blocking coalition, for each agent who gains by one."""
        game = partition.game
        key = partition.members[: partition.length].tobytes()
        if key != self._last[0]:
            make_seating = partition.snapshot()
            deviations = judge(self.question, outcome_of(game, make_seating())).deviations
            blocks = {
                game.class_of[found.name]: [seat.index_of_class for seat in found.action.others]
                for found in deviations
                if isinstance(found.action, deviation.Blocking)
            }
            self._last = key, blocks
        return self._last[1]

    def would_deviate(self, partition: Partition) -> Array:
        deviates = np.isin(np.arange(partition.game.size), list(self._blocks(partition)))
        return np.asarray((partition.members[: partition.length] > 0) & deviates)

    def deviation(
        self, partition: Partition, row: int, index: int, random: Random, smallest_target: int
    ) -> Block | None:
        row_of = partition.members[: partition.length].argmax(axis=0).tolist()
        leavers = [(row_of[agent], agent) for agent in (index, *self._blocks(partition)[index])]
        return block_of(partition, index, leavers, random)

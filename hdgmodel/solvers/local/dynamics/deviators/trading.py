"""An agent takes the place of another: envy, and swaps. A seat is a row and a class that has members there."""

from random import Random

import numpy as np

from hdgmodel.machine.memory import require_memory
from hdgmodel.solvers.job import Job
from hdgmodel.solvers.shared.arrays import Array

from ..partition import Partition, any_member, table_shape
from ..scores import Scores, with_change
from ..steps import Move
from .judge import Judge

USUAL_PARTNER = 5
"""The mean position of a proposed partner, among all seats in the order of how well the trade suits the two."""


class EnvyJudge(Judge):
    is_followed = False
    temperature = 0.8
    patience = 24
    own_proposals = 0.9

    def __init__(self, job: Job, scores: Scores) -> None:
        rows, columns = table_shape(job.game)
        seats = min(job.game.size, rows * columns)
        require_memory(32 * seats**2, "the table of trades")
        self.scores = scores
        self.stay = np.zeros((rows, columns))
        self.places: list[Array] = [np.zeros(0)] * rows
        """For each seat of a row, what every class thinks of taking it."""

    def refresh(self, partition: Partition, row: int) -> None:
        heads = partition.heads[row]
        scores = self.scores
        colors = scores.color[partition.members[row] > 0].tolist()
        self.stay[row] = scores.stay(heads)
        self.places[row] = np.array([scores.offers(with_change(heads, color, -1)) for color in colors])

    def _wanted(self, offers: Array, stay: Array) -> Array:
        """At [place, seat]: whether the agents of the seat deviate by taking the place."""
        return offers < stay

    def _trades(self, partition: Partition) -> tuple[Array, Array, Array]:
        """Each seat's row and class, and `_wanted` between the seats of different rows."""
        rows, classes = np.nonzero(partition.members[: partition.length])
        offers = np.concatenate(self.places[: partition.length])[:, classes]
        return rows, classes, self._wanted(offers, self.stay[rows, classes]) & (rows[:, None] != rows)

    def would_deviate(self, partition: Partition) -> Array:
        rows, classes, wanted = self._trades(partition)
        deviates = np.zeros((partition.length, len(self.scores.color)), bool)
        deviates[rows, classes] = wanted.any(axis=0)
        return deviates

    def deviation(self, partition: Partition, row: int, index: int, random: Random, smallest_target: int) -> Move:
        rows, classes, wanted = self._trades(partition)
        place = random.choice(np.flatnonzero(wanted[:, (rows == row) & (classes == index)]).tolist())
        return Move(index, row, int(rows[place]), int(classes[place]))

    def proposal(self, partition: Partition, row: int, index: int, random: Random) -> Move:
        """Its own trade, or one that suits both sides fairly well: for itself, for a neighbor, or for anyone."""
        whose = random.choices(["wish", "own", "neighbor", "anyone"], [3, 3, 2, 2])[0]
        if whose == "wish":
            return self.deviation(partition, row, index, random, smallest_target=0)
        if whose == "anyone":
            row = random.randrange(partition.length)
        if whose != "own":
            index = any_member(partition.members[row], random)

        # Sort the other seats by the harm that the trade does to the two agents, and draw one near the front.
        rows, classes = np.nonzero(partition.members[: partition.length])
        places = np.concatenate(self.places[: partition.length])
        own_place = np.flatnonzero((rows == row) & (classes == index))[0]
        harm = places[:, index] + places[own_place, classes] - self.stay[rows, classes]
        harm[rows == row] = np.inf
        position = int(random.expovariate(1 / USUAL_PARTNER)) % len(rows)
        partner = np.argsort(harm, kind="stable")[position]
        return Move(index, row, int(rows[partner]), int(classes[partner]))


class SwapJudge(EnvyJudge):
    is_followed = True

    def __init__(self, job: Job, scores: Scores, *, both_gain: bool) -> None:
        super().__init__(job, scores)
        self.both_gain = both_gain

    def _wanted(self, offers: Array, stay: Array) -> Array:
        gains = offers < stay
        agrees = gains if self.both_gain else offers <= stay
        return np.asarray(gains & agrees.T)

"""Keeps the votes on both sides of every move, for the part of a condition that speaks of both at once."""

from functools import lru_cache

import numpy as np

from hdgmodel.model.game import Game
from hdgmodel.model.votes import MoveCondition, Votes
from hdgmodel.solvers.shared.arrays import Array

from ..partition import table_shape

CACHED_VERDICTS = 2**16


class Ballots:
    """A *ballot* is the three numbers of `Votes` as the digits of one integer, so that arrays can hold it."""

    def __init__(self, game: Game, condition: MoveCondition) -> None:
        self.condition = condition
        self.base = game.size + 1
        self.color = np.array(game.class_colors)
        rows, classes = table_shape(game)
        self.arrivals = np.zeros((rows, len(game.heads)), np.int64)
        """By row and color: how the members take a newcomer."""
        self.departures = np.zeros((rows, classes), np.int64)
        """By row and class: how the other members take the loss of such an agent."""
        self._allows = lru_cache(CACHED_VERDICTS)(self._evaluate)

    def of(self, votes: Votes) -> int:
        return (votes.members * self.base + votes.gain) * self.base + votes.lose

    def _votes(self, ballot: int) -> Votes:
        rest, lose = divmod(ballot, self.base)
        return Votes(*divmod(rest, self.base), lose)

    def _evaluate(self, arrival: int, departure: int) -> bool:
        return self.condition.holds(self._votes(arrival), self._votes(departure))

    def open_after(self, departure: int, offers: Array) -> Array:
        """Returns the offers as they are for an agent whose leaving gets this ballot. The last is being alone."""
        arrivals = self.arrivals[: len(offers)]
        arrivals[-1] = 0  # Nobody is joined.
        distinct = np.unique(arrivals)
        verdicts = np.array([self._allows(arrival, departure) for arrival in distinct.tolist()])
        is_open = verdicts[np.searchsorted(distinct, arrivals)]
        return np.where(is_open[:, self.color], offers, np.inf)

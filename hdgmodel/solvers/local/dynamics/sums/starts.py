"""Draws the partitions from which runs start, and turns rows back into a seating."""

from collections import defaultdict
from random import Random

import numpy as np

from hdgmodel.model.game import Game, Limits
from hdgmodel.model.outcome import Seating, seating_of
from hdgmodel.solvers.shared.arrays import Array

from ..partition import starting_sizes
from .partition import SummedPartition, make_partition


def sample_partition() -> SummedPartition:
    return make_partition(np.zeros((2, 2)), False, Limits(1, 2, 2, 1), np.arange(2))


def seating_at(row_of: Array) -> Seating:
    """Each agent is a class of its own."""
    members: defaultdict[int, dict[int, int]] = defaultdict(dict)
    for agent, row in enumerate(row_of.tolist()):
        members[row][agent] = 1
    return seating_of((coalition, 1) for coalition in members.values())


def draw_rows(game: Game, coalitions: int, random: Random) -> Array:
    """Deals the agents out at random, to this number of coalitions or the nearest that the sizes allow."""
    limits = game.limits
    fewest = -(-game.size // limits.max_size)
    most = min(game.size // limits.min_size, limits.max_coalitions)
    sizes = starting_sizes(game, min(max(coalitions, fewest), most))
    rows = np.repeat(np.arange(len(sizes)), sizes).tolist()
    random.shuffle(rows)
    return np.array(rows, np.int64)


def any_number_of_coalitions(game: Game, random: Random) -> int:
    """The size is drawn evenly on a logarithmic scale."""
    limits = game.limits
    size: float = limits.min_size * (limits.max_size / limits.min_size) ** random.random()
    return round(game.size / size)

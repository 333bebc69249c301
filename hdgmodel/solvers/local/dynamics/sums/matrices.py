"""Rounds the values of a game for the kernels. The checker judges every outcome by the exact ones."""

from itertools import chain
from typing import NamedTuple

import numpy as np

from hdgmodel.model.game import Game
from hdgmodel.model.values import values_of
from hdgmodel.solvers.shared.arrays import Array

LARGEST_WORTH = 2.0**40
"""Floats add thousands of whole numbers of this size without an error."""


class Ties(NamedTuple):
    """Lists the values other than 0, in no particular order."""

    judge: Array  # The agent who has the value.
    other: Array  # The agent whom it is about.
    value: Array  # Whole numbers, so that sums do not drift.


def measures_of(game: Game) -> set[str]:
    """Returns "has" if some agent adds its values up, and "share" if some agent divides that sum by the size."""
    return {"share" if row.is_fractional else "has" for row in values_of(game) if row.worth}


def _ceilings(game: Game) -> list[int]:
    """Returns, for each class, a power of two that is above all its values. Dividing by it rounds nothing."""
    return [1 << max(map(abs, row.worth.values()), default=0).bit_length() for row in values_of(game)]


def _ties(game: Game, agent_of: Array, ceilings: list[int], scales: Array) -> Ties:
    rows = [row.worth for row in values_of(game)]
    judges = np.repeat(np.arange(len(rows)), list(map(len, rows)))
    others = np.fromiter(chain.from_iterable(rows), np.int64)
    # Whole numbers are divided, since they may be too large for a float.
    shares = np.array([worth / ceiling for row, ceiling in zip(rows, ceilings) for worth in row.values()])
    scaled = LARGEST_WORTH * shares * scales[judges]
    # Even the least value keeps its sign.
    return Ties(agent_of[judges], agent_of[others], np.copysign(np.maximum(1, np.rint(abs(scaled))), scaled))


def worth_to_each(game: Game, agent_of: Array) -> Ties:
    """Each agent's values have a scale of their own. `agent_of` has the kernels' number for each class."""
    return _ties(game, agent_of, _ceilings(game), np.ones(game.size))


def worth_of_pairs(game: Game, agent_of: Array) -> Ties:
    """Returns what two agents are worth to each other, both ways added up. All values have one scale."""
    ceilings = _ceilings(game)
    tops = [row.unit * ceiling if row.worth else 0 for row, ceiling in zip(values_of(game), ceilings)]
    highest = max(tops) or 1
    judge, other, value = _ties(game, agent_of, ceilings, np.array([float(top / highest) for top in tops]))

    # Each value is listed again the other way round, and the entries of one pair are merged.
    is_pair = judge != other
    cells = np.concatenate([judge * game.size + other, (other * game.size + judge)[is_pair]])
    cells, position = np.unique(cells, return_inverse=True)
    both_ways = np.bincount(position, np.concatenate([value, value[is_pair]])).astype(float)
    return Ties(cells // game.size, cells % game.size, both_ways)

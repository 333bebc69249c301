"""Rounds the values of a game for the kernels. The checker judges every outcome by the exact ones."""

import numpy as np

from hdgmodel.model.game import Game
from hdgmodel.model.preference import Utility
from hdgmodel.model.values import values_of
from hdgmodel.solvers.shared.arrays import Array

LARGEST_WORTH = 2.0**40
"""Floats add thousands of whole numbers of this size without an error."""


def measures_of(game: Game) -> set[str]:
    """Returns "has" if some agent adds its values up, and "share" if some agent divides that sum by the size."""
    utilities = [group.preference for group in game.classes if isinstance(group.preference, Utility)]
    return {utility.measure for utility in utilities if any(utility.weights.values())}


def worth_to_each(game: Game) -> Array:
    """Returns what the first agent is worth to the second. Each agent's values have a scale of their own."""
    rows = []
    for values in values_of(game):
        largest = max(map(abs, values.dense)) or 1
        rows.append([worth / largest for worth in values.dense])
    return np.ascontiguousarray(np.rint(LARGEST_WORTH * np.array(rows)).T)


def worth_of_pairs(game: Game) -> Array:
    """Returns what two agents are worth to each other, both ways added up. All values have one scale."""
    all_values = values_of(game)
    largest = max(values.unit * max(map(abs, values.dense)) for values in all_values) or 1
    rows = []
    for values in all_values:
        # Whole numbers are divided, since they may be too large for a float.
        numerator, denominator = (values.unit / largest).as_integer_ratio()
        rows.append([worth * numerator / denominator for worth in values.dense])
    one_way = np.rint(LARGEST_WORTH * np.array(rows))
    return np.ascontiguousarray(one_way + one_way.T - np.diag(one_way.diagonal()))

"""Lists all shapes up to some size, with every agent's rank of each. A shape is known by its row in this table."""

from typing import NamedTuple

import numpy as np

from hdgmodel.machine.memory import require_memory
from hdgmodel.model.rank_table import all_vectors, rank_table
from hdgmodel.solvers.shared.arrays import Array
from hdgmodel.solvers.shared.shapes.sizing import REMEDY, count_vectors

from ..annealer.setup import Setup

BYTES_PER_CELL = 16
EMPTY = 0
"""The shape without members."""
ABSENT = -1
"""Stands for a shape that the table lacks."""
NEVER = 2**30
"""No rank is as bad as this one."""


class Table(NamedTuple):
    """Holds what the kernels read and never change. A smaller rank is better."""

    heads: Array  # [shapes, colors]
    size: Array  # [shapes]
    grown: Array  # [shapes, colors] The shape with one more agent of the color, or ABSENT.
    shrunk: Array  # [shapes, colors] The shape with one agent of the color less, or ABSENT.
    ranks: Array  # [shapes, agents] The agent's rank of the shape, or NEVER if the shape lacks the agent's color.


def make_table(setup: Setup, size: int) -> Table:
    """Ranks all shapes of at most this size."""
    game = setup.game
    require_memory(BYTES_PER_CELL * count_vectors(game, size) * game.size, "the table of ranks", REMEDY)
    heads = all_vectors(game, size).astype(np.int64)
    sizes = heads.sum(axis=1)

    grown, shrunk = np.full((2, *heads.shape), ABSENT)
    for color, total in enumerate(game.heads.values()):
        # Adding a head keeps the lexicographic order, so these two lists pair up.
        smaller = np.flatnonzero((sizes < size) & (heads[:, color] < total))
        larger = np.flatnonzero(heads[:, color])
        grown[smaller, color] = larger
        shrunk[larger, color] = smaller

    # Row 0 is the empty shape, which nobody ranks.
    ranks = np.full((len(heads), game.size), NEVER, np.int32)
    has_own_color = (heads[1:] > 0)[:, setup.color_of]
    np.copyto(ranks[1:], rank_table(game, heads[1:])[:, setup.class_of], where=has_own_color)
    return Table(heads, sizes, grown, shrunk, ranks)

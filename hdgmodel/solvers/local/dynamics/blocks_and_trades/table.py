"""Lists all shapes up to some size, with every agent's rank of each. A shape is known by its row in this table."""

from typing import NamedTuple

import numpy as np

from hdgmodel.machine.memory import require_memory
from hdgmodel.model.game import Game, Limits
from hdgmodel.model.rank_table import all_vectors, rank_table
from hdgmodel.solvers.shared.arrays import Array
from hdgmodel.solvers.shared.shapes.sizing import REMEDY, count_vectors

from .reach import limits_up_to

BYTES_PER_CELL = 16
EMPTY = 0
"""The shape without members."""
ABSENT = -1
"""Stands for a shape that the table lacks, or for no agent."""
NEVER = 2**30
"""No rank is as bad as this one."""


class Table(NamedTuple):
    """Holds what the kernels read and never change. Agents are sorted by color, and a smaller rank is better."""

    class_of: Array  # [agents]
    color_of: Array  # [agents]
    color_start: Array  # [colors + 1] Color c has the agents from entry c up to entry c + 1.
    heads: Array  # [shapes, colors]
    size: Array  # [shapes]
    grown: Array  # [shapes, colors] The shape with one more agent of the color, or ABSENT.
    shrunk: Array  # [shapes, colors] The shape with one agent of the color less, or ABSENT.
    ranks: Array  # [shapes, agents] The agent's rank of the shape, or NEVER if the shape lacks the agent's color.
    limits: Limits  # The game's bounds, with a `max_size` that the table covers.


def make_table(game: Game, size: int) -> Table:
    """Ranks all shapes of at most this size."""
    require_memory(BYTES_PER_CELL * count_vectors(game, size) * game.size, "the table of ranks", REMEDY)
    class_of = np.array(sorted(game.agent_classes(), key=game.class_colors.__getitem__), np.int64)
    color_of = np.array(game.class_colors, np.int64)[class_of]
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
    has_own_color = (heads[1:] > 0)[:, color_of]
    np.copyto(ranks[1:], rank_table(game, heads[1:])[:, class_of], where=has_own_color)

    color_start = np.searchsorted(color_of, np.arange(len(game.heads) + 1))
    return Table(class_of, color_of, color_start, heads, sizes, grown, shrunk, ranks, limits_up_to(game, size))

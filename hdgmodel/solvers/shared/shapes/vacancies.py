"""Envy in the dense table: a row offers each class the best of its vacancies, which are the shape less one agent.

Nobody may leave to be alone. An outcome is then envy-free exactly if no agent sits worse than another coalition's
offer, which is all that probing, the search and the encodings ask of a table.
"""

from dataclasses import replace
from math import prod
from typing import Annotated

import numpy as np

from hdgmodel.lowering import Lowered
from hdgmodel.machine.memory import require_memory
from hdgmodel.solvers.shared.arrays import Array

from .sizing import REMEDY
from .table import ShapeTable

MOST_NUMBERED_VECTORS: Annotated[int, Lowered(0)] = 2**62


def _numbered(vectors: Array) -> Array:
    """Numbers the distinct head counts from 0, and returns the number of each."""
    extents = [most + 1 for most in vectors.max(axis=0).tolist()]
    if prod(extents) > MOST_NUMBERED_VECTORS:
        return np.unique(vectors, axis=0, return_inverse=True)[1].ravel()

    # Whole numbers sort many times faster than vectors, so read each vector as the digits of one.
    keys = np.zeros(len(vectors), np.int64)
    for extent, heads in zip(extents, vectors.T):
        keys = keys * extent + heads
    return np.unique(keys, return_inverse=True)[1]


def with_vacancies(table: ShapeTable, excused: frozenset[int]) -> ShapeTable:
    """Returns the table with the offers of envy. The excused classes get none.

    The table must still have every seat in every shape of its sizes, since the rank of a vacancy is read from the row
    that fills it. So constraints drop their rows afterwards: an agent may envy a place that it could never be given.
    """
    if not len(table):
        return table

    # A place is the seats of one color in one row. Taking out one of their agents leaves a vacancy.
    rows, colors = np.nonzero(table.heads)  # [places]
    bytes_per_place = 3 * table.heads[0].nbytes + table.stay[0].nbytes + 60
    require_memory(len(rows) * bytes_per_place, "the table of vacancies", REMEDY)
    others = table.heads[rows]
    others[np.arange(len(rows)), colors] -= 1
    vacancies = _numbered(others)  # [places]
    places_by_color = [np.flatnonzero(colors == color) for color in range(table.heads.shape[1])]

    # [vacancies, classes] An agent who fills a vacancy sits in the row that has it at a place of the agent's color.
    filled = np.full((vacancies.max() + 1, len(table.color)), table.never, table.stay.dtype)
    for color, places in enumerate(places_by_color):
        classes = np.flatnonzero(table.color == color)
        filled[np.ix_(vacancies[places], classes)] = table.stay[np.ix_(rows[places], classes)]

    # A row offers the best of its vacancies, whatever the color of the agent who leaves it.
    join = np.full_like(table.stay, table.never)
    for places in places_by_color:
        join[rows[places]] = np.minimum(join[rows[places]], filled[vacancies[places]])
    join[:, list(excused)] = table.never
    return replace(table, join=join)

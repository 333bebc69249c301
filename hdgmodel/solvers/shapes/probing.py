"""The search's first step, as preprocessing: which shapes cannot stand together, and which cannot stand at all."""

from dataclasses import replace

import numpy as np

from .ranks import Array
from .table import ShapeTable

MOST_COMPARISONS = 2 * 10**9
MOST_SHAPES = 4000
MOST_ROUNDS = 6


def _compatible(table: ShapeTable) -> Array:
    """Whether each of two shapes can still be filled beside the other's offers. The diagonal is for a second copy."""
    order = np.argsort(table.color, kind="stable")
    stay = np.ascontiguousarray(table.stay[:, order].T)
    join = np.minimum(table.join, table.alone)[:, order]
    ends = np.cumsum(np.bincount(table.color)).tolist()
    needs = table.heads.T
    totals = np.array(list(table.game.heads.values()))
    weights: Array = np.minimum(table.agents[order], 2**20).astype(np.int64 if table.game.size > 2**14 else np.int16)
    fits = np.ones((len(table), len(table)), bool)
    for row in range(len(table)):
        content = stay <= join[row][:, None]
        # Only colors that hear an offer or share agents with this shape can run short.
        for color in np.union1d(table.color[table.join[row] < table.never], np.flatnonzero(needs[:, row])).tolist():
            span = slice(ends[color - 1] if color else 0, ends[color])
            willing = np.einsum("gk,g->k", content[span], weights[span])
            fits[row] &= np.minimum(willing, totals[color] - needs[color, row]) >= needs[color]
    return np.asarray(fits & fits.T)


def _leaves_a_place(table: ShapeTable, compatible: Array) -> Array:
    """Whether, beside each shape, every class is content in it or in a compatible one."""
    possible = np.empty(len(table), bool)
    for row in range(len(table)):
        best_elsewhere = table.stay[compatible[row]].min(axis=0, initial=table.never)
        placed = (table.stay[row] < table.never) | (best_elsewhere <= np.minimum(table.join[row], table.alone))
        possible[row] = placed.all()
    return possible


def probe(table: ShapeTable) -> tuple[ShapeTable, Array]:
    """A table with the same stable outcomes and fewer rows, and the pairs of its rows that exclude each other."""
    if (
        not 0 < len(table) <= MOST_SHAPES
        or len(table) ** 2 * len(table.color) > MOST_COMPARISONS
        or table.heads.max() > 2**20
    ):
        return table, np.zeros((0, 2), np.int64)
    compatible = _compatible(table)
    table = replace(table, most=np.where(compatible.diagonal(), table.most, 1))
    for _ in range(MOST_ROUNDS):
        possible = _leaves_a_place(table, compatible)
        if possible.all():
            break
        table = table.rows(possible)
        compatible = compatible[np.ix_(possible, possible)]
    return table, np.argwhere(np.triu(~compatible, 1))

"""Weights under which whole copies of some shapes cannot add up to the agents, though fractions of copies could."""

import numpy as np

from ...shapes.ranks import Array
from .node import Node, Reason

LARGEST_MODULUS = 2**30


def _forms(node: Node, row: int, content: Array) -> tuple[Array, list[Array]]:
    """Linear forms in the weights: that of one way to fill the row, and the differences that other fillings make."""
    unit = np.eye(len(node.agents), dtype=np.int64).astype(object)
    filling, differences = 0 * unit[0], []
    for color in np.flatnonzero(node.table.heads[row]).tolist():
        members = np.flatnonzero(content & (node.color == color))
        filling = filling + int(node.table.heads[row, color]) * unit[members[:1]].sum(axis=0)
        differences += [unit[other] - unit[members[0]] for other in members[1:]]
    return filling, differences


def _diagonal_basis(forms: Array) -> list[tuple[int, Array]]:
    """Vectors that span all whole weights, each with a number that divides its value under every form.

    Whole-number row and column operations make the forms diagonal, as for the Smith normal form.
    """
    rows, size = forms.shape
    both, found = np.vstack([forms, np.eye(size, dtype=np.int64).astype(object)]), []
    while both[:rows].any():
        row, column = min(np.argwhere(both[:rows]).tolist(), key=lambda cell: abs(both[cell[0], cell[1]]))
        pivot = both[row, column]
        times = both[row] // pivot * (np.arange(both.shape[1]) != column)
        both = both - np.outer(both[:, column], times)
        times = both[:rows, column] // pivot * (np.arange(rows) != row)
        both[:rows] -= np.outer(times, both[row])
        if np.count_nonzero(both[row]) == np.count_nonzero(both[:rows, column]) == 1:
            found.append((abs(pivot), both[rows:, column]))
            both = np.delete(both, column, axis=1)
    return found


def remainder_branches(node: Node, willing: Array, is_endless: Array) -> tuple[Array, Reason] | None:
    """The candidates of which one is needed, none of them endless, and the reason."""
    left = node.agents.astype(object)
    fixed: list[Array] = []
    for row, content in zip(node.chosen, node.content):
        filling, differences = _forms(node, row, content)
        left, fixed = left - filling, fixed + differences
    of_candidates = []
    for row, content in zip(node.candidates.tolist(), willing):
        filling, differences = _forms(node, row, content)
        of_candidates.append(np.vstack([filling, *differences]))
    forms = np.vstack([0 * left, *fixed, *(own for own, endless in zip(of_candidates, is_endless) if endless)])
    for modulus, weights in _diagonal_basis(forms):
        if modulus < LARGEST_MODULUS and left @ weights % modulus:
            is_needed = [(own @ weights % modulus).any() for own in of_candidates]
            return node.candidates[np.array(is_needed, bool)], Reason((weights % modulus).astype(np.int64), modulus)
    return None

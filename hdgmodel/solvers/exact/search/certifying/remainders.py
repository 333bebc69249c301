"""Finds a `divide`: weights under which whole copies of some kinds cannot add up to the agents, though fractions could.

A *form* is a vector with a whole number for each class, and `form @ weights` is its weight. Its entries are Python's
integers, since they may pass 64 bits.
"""

import numpy as np

from hdgmodel.solvers.shared.arrays import Array

from .node import Node, Reason

LARGEST_MODULUS = 2**30


def _forms(node: Node, row: int, content: Array) -> tuple[Array, list[Array]]:
    """One way to fill the row with content classes, and the differences that exchanging one member makes."""
    one_agent_of = np.eye(len(node.agents), dtype=np.int64).astype(object)
    heads = node.table.heads[row]
    filling = np.zeros(len(node.agents), object)
    differences = []
    for color in np.flatnonzero(heads).tolist():
        members = np.flatnonzero(content & (node.color == color))
        if len(members):
            first = one_agent_of[members[0]]
            filling = filling + int(heads[color]) * first
            differences += [one_agent_of[other] - first for other in members[1:]]
    return filling, differences


def _diagonal_basis(forms: Array) -> list[tuple[int, Array]]:
    """Pairs of a modulus and weights, under which every form weighs a multiple of the modulus.

    Whole-number row and column operations make the forms diagonal, as for the Smith normal form.
    """
    height, classes = forms.shape
    # The identity below the forms records the column operations: each of its columns is a vector of weights.
    identity = np.eye(classes, dtype=np.int64).astype(object)
    matrix = np.vstack([forms, identity])
    basis = []
    while matrix[:height].any():
        nonzero_cells = np.argwhere(matrix[:height]).tolist()
        row, column = min(nonzero_cells, key=lambda cell: abs(matrix[cell[0], cell[1]]))
        pivot = matrix[row, column]

        # As in Euclid's algorithm, leave only remainders in the pivot's row, and then in its column.
        quotients = matrix[row] // pivot
        quotients[column] = 0
        matrix = matrix - np.outer(matrix[:, column], quotients)
        quotients = matrix[:height, column] // pivot
        quotients[row] = 0
        matrix[:height] -= np.outer(quotients, matrix[row])

        # If a remainder is left, the next round has a smaller pivot. Otherwise this column is done.
        is_alone_in_row = np.count_nonzero(matrix[row]) == 1
        is_alone_in_column = np.count_nonzero(matrix[:height, column]) == 1
        if is_alone_in_row and is_alone_in_column:
            weights = matrix[height:, column]
            basis.append((abs(pivot), weights))
            matrix = np.delete(matrix, column, axis=1)
    return basis


def remainder_branches(node: Node, willing: Array, is_endless: Array) -> tuple[Array, Reason] | None:
    """The candidates of which one is needed, none of them endless, and the `divide` that follows them."""
    # These forms must weigh 0 modulo the modulus. The first only keeps the list from being empty.
    multiples = [np.zeros(len(node.agents), object)]

    # It must not matter who fills a chosen coalition.
    left = node.agents.astype(object)
    for row, content in zip(node.chosen, node.content):
        filling, differences = _forms(node, row, content)
        left = left - filling
        multiples += differences

    # An endless candidate must weigh 0, whoever fills it.
    forms_by_candidate = []
    for row, content, endless in zip(node.candidates.tolist(), willing, is_endless):
        filling, differences = _forms(node, row, content)
        forms = np.vstack([filling, *differences])
        forms_by_candidate.append(forms)
        if endless:
            multiples.append(forms)

    # If the agents who are left have a remainder, it takes a candidate that can have one too.
    for modulus, weights in _diagonal_basis(np.vstack(multiples)):
        if modulus < LARGEST_MODULUS and left @ weights % modulus:
            is_needed = [(forms @ weights % modulus).any() for forms in forms_by_candidate]
            needed = node.candidates[np.array(is_needed, bool)]
            small_weights = (weights % modulus).astype(np.int64)
            return needed, Reason(small_weights, modulus)
    return None

"""Seating with fractional copies, and the weights on classes that show when it fails.

docs/methods/crowds.md explains what the weights prove. `content` is [shapes, classes], and `weights` is [classes].
"""

import numpy as np

from hdgmodel.solvers.shared.arrays import Array
from hdgmodel.solvers.shared.glop import new_program
from hdgmodel.solvers.shared.shapes.table import ShapeTable

WEIGHT_SCALE = 4096
"""The largest weight. The linear program's dual values are scaled by it, and rounded to whole numbers."""


def heaviest_seating(table: ShapeTable, content: Array, weights: Array) -> Array:
    """For each shape, the most weight that one copy can hold with classes that would stay in it."""
    # A class that would not stay counts as the lightest, so it raises no maximum.
    marked = np.where(content, weights, weights.min())
    colors = range(table.heads.shape[1])
    by_color = [marked[:, table.color == color].max(axis=1) for color in colors]
    heaviest = np.stack(by_color, axis=1)  # [shapes, colors]
    return np.asarray((table.heads * heaviest).sum(axis=1))


def seat_fractionally(table: ShapeTable, content: Array, rows: Array) -> tuple[Array, Array]:
    """Seats as many agents as possible in fractional copies of `rows`. Returns the seats and the weights.

    The seats are shares of all agents, as [shapes, classes]. If some agents are left over, then under the weights the
    average agent is heavier than the average member of any of these rows.

    Floating point only proposes both. The caller recomputes in whole numbers what the weights prove.
    """
    program = new_program()
    objective = program.Objective()
    colors = table.color.tolist()

    # Each class is seated or left over, and the program minimizes what is left over.
    shares = (table.agents / table.game.size).tolist()
    class_totals = [program.Constraint(share, share) for share in shares]
    for total in class_totals:
        left_over = program.NumVar(0, 1, "")
        total.SetCoefficient(left_over, 1)
        objective.SetCoefficient(left_over, 1)

    # In each row, the content classes of a color add up to that color's heads times the copies.
    seated = {}
    for row in rows.tolist():
        copies = program.NumVar(0, 1, "")
        color_totals = {}
        for index in np.flatnonzero(content[row]).tolist():
            color = colors[index]
            if color not in color_totals:
                color_totals[color] = program.Constraint(0, 0)
                color_totals[color].SetCoefficient(copies, -float(table.heads[row, color]))
            seated[row, index] = program.NumVar(0, 1, "")
            color_totals[color].SetCoefficient(seated[row, index], 1)
            class_totals[index].SetCoefficient(seated[row, index], 1)

    # If the program fails, all weights stay zero and prove nothing.
    seats = np.zeros(content.shape)
    weights = np.zeros(len(class_totals), np.int64)
    if program.Solve() == program.OPTIMAL:
        for cell, variable in seated.items():
            seats[cell] = variable.solution_value()
        duals = np.array([total.dual_value() for total in class_totals])
        largest = max(1, np.abs(duals).max())
        weights = np.round(WEIGHT_SCALE * duals / largest).astype(np.int64)
    return seats, weights

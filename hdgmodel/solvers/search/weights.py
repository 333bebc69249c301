"""Seating with fractional copies, and the weights on classes that show when it fails: a minimum cut for crowds."""

import numpy as np
from ortools.linear_solver import pywraplp

from ..shapes.ranks import Array
from ..shapes.table import ShapeTable

SCALE = 4096


def heaviest_seating(table: ShapeTable, content: Array, weights: Array) -> Array:
    """For each shape, the most weight that one copy can hold with classes that would stay in it."""
    marked = np.where(content, weights, weights.min())
    by_color = [marked[:, table.color == color].max(axis=1) for color in range(table.heads.shape[1])]
    return np.asarray((table.heads * np.stack(by_color, axis=1)).sum(axis=1))


def seat_fractionally(table: ShapeTable, content: Array, rows: Array) -> tuple[Array, Array]:
    """The share of all agents by shape and class, as far as these shapes can seat them; and weights on the classes
    under which, if some are left over, the average agent is heavier than any seating.

    Floating point only proposes both. The caller recomputes in whole numbers what the weights prove.
    """
    program = pywraplp.Solver.CreateSolver("GLOP")
    objective, colors = program.Objective(), table.color.tolist()
    classes = [program.Constraint(share, share) for share in (table.agents / table.game.size).tolist()]
    for seated in classes:
        left_over = program.NumVar(0, 1, "")
        seated.SetCoefficient(left_over, 1)
        objective.SetCoefficient(left_over, 1)
    cells = {}
    for row in rows.tolist():
        copies, filled = program.NumVar(0, 1, ""), {}
        for index in np.flatnonzero(content[row]).tolist():
            if colors[index] not in filled:
                filled[colors[index]] = program.Constraint(0, 0)
                filled[colors[index]].SetCoefficient(copies, -float(table.heads[row, colors[index]]))
            cells[row, index] = program.NumVar(0, 1, "")
            filled[colors[index]].SetCoefficient(cells[row, index], 1)
            classes[index].SetCoefficient(cells[row, index], 1)
    seats, weights = np.zeros(content.shape), np.zeros(len(classes), np.int64)
    if program.Solve() == program.OPTIMAL:
        for cell, variable in cells.items():
            seats[cell] = variable.solution_value()
        duals = np.array([seated.dual_value() for seated in classes])
        weights = np.round(SCALE * duals / max(1, np.abs(duals).max())).astype(np.int64)
    return seats, weights

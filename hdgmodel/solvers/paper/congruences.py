"""Derives the remainders that equations imply. Without them, CP-SAT may count through a billion copies one by one.

Any whole-number combination of the equations holds modulo any number. So how they are chosen affects only the speed.
"""

from collections.abc import Iterator
from math import gcd, inf

import numpy as np

from hdgmodel.model.points import Array
from hdgmodel.solvers.shared.glop import new_program

MANY = 100
LP_SETTINGS = """
    use_preprocessing: false
    use_dual_simplex: true
    use_scaling: false  # It would lose one agent among a billion.
    change_status_to_imprecise: false  # Rough answers are of use, since they only propose.
    max_number_of_iterations: 2000  # GLOP can cycle for ever on large totals.
"""


def congruences(uses: Array, totals: list[int]) -> Iterator[tuple[list[int], int, int]]:
    """Yields coefficients, a total and a modulus (0 for an equation) that leave out the variables with many copies."""
    is_plentiful = _plentiful(uses, totals)
    if not is_plentiful.any():
        return
    for factors in _diagonalizing(uses[is_plentiful].T):
        coefficients = uses @ factors
        total = factors @ np.array(totals, object)
        modulus = gcd(*coefficients[is_plentiful])
        if modulus == 0:
            yield coefficients.tolist(), total, 0
        elif modulus > 1:
            yield (coefficients % modulus).tolist(), total % modulus, modulus


def _plentiful(uses: Array, totals: list[int]) -> Array:
    """Proposes the variables that can have many copies. A linear program is rewarded for the first copies of each."""
    if max(totals) < MANY**2:
        return np.zeros(len(uses), bool)
    program = new_program()
    program.SetSolverSpecificParametersAsString(LP_SETTINGS)
    first = [program.NumVar(0, MANY, "") for _ in uses]
    further = [program.NumVar(0, inf, "") for _ in uses]
    for column, total in zip(uses.T, totals):
        row = program.Constraint(float(total), float(total))
        for variable in np.flatnonzero(column).tolist():
            row.SetCoefficient(first[variable], float(column[variable]))
            row.SetCoefficient(further[variable], float(column[variable]))
    program.Maximize(program.Sum(first))
    if program.Solve() != program.OPTIMAL:
        return np.ones(len(uses), bool)
    return np.array([variable.solution_value() > MANY - 1 for variable in first])


def _diagonalizing(matrix: Array) -> Array:
    """Runs Euclid's algorithm on rows and columns until each has one entry at most. Returns the rows' combinations."""
    matrix = matrix.astype(object)
    factors = np.eye(len(matrix), dtype=object)
    while matrix.any():
        rows, columns = np.nonzero(matrix)
        smallest = abs(matrix[rows, columns]).argmin()
        row, column = rows[smallest], columns[smallest]
        pivot = matrix[row, column]

        times = matrix[:, column] // pivot
        times[row] = 0
        factors -= np.outer(times, factors[row])
        matrix -= np.outer(times, matrix[row])

        times = matrix[row] // pivot
        times[column] = 0
        matrix -= np.outer(matrix[:, column], times)
        if np.count_nonzero(matrix[row]) == np.count_nonzero(matrix[:, column]) == 1:
            matrix[row, column] = 0
    return factors

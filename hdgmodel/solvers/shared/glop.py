"""The one place that makes a linear program for GLOP, whose module has another path in each version of OR-Tools."""

from typing import Any

try:
    from ortools.linear_solver.python import pywraplp  # OR-Tools 10
except ImportError:
    from ortools.linear_solver import pywraplp  # OR-Tools 9


def new_program() -> Any:
    return pywraplp.Solver.CreateSolver("GLOP")

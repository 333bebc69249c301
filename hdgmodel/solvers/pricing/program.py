"""The linear program that proposes prices: fractions of coalitions that seat everyone at the least cost."""

from collections import Counter
from collections.abc import Iterable, Iterator
from typing import Any

import numpy as np
from ortools.linear_solver import pywraplp

from ..shapes.ranks import Array
from .prices import Appraisal, Appraiser
from .table import LARGEST_UNITS

Column = tuple[int, tuple[int, ...]]
"""A shape, and the classes of its members."""

COLUMNS_PER_ROUND = 60
SMOOTHING = (0.9, 0.7, 0.4, 0.0)
"""The weight of the best prices so far. The program's own jump about, and alone would take many more rounds."""
COST_OF_NO_SEAT = 10
TOLERANCE = 1e-7
PARAMETERS = "use_preprocessing: false use_scaling: false"
"""So that each round goes on from the last basis."""


class Program:
    """Its costs are in multiples of `LARGEST_UNITS`."""

    def __init__(self, appraiser: Appraiser, columns: Iterable[Column] = (), prices: Array | None = None) -> None:
        """By default, each agent's first price is the cost of its cheapest seat."""
        self.appraiser = appraiser
        self._start(list(columns))
        if prices is None:
            prices = np.append(appraiser.table.cheapest(appraiser.units), [0, 0])
        self.best = appraiser.appraise(prices)

    def _start(self, columns: list[Column]) -> None:
        agents, limits = self.appraiser.rest
        self.solver = pywraplp.Solver.CreateSolver("GLOP")
        self.solver.SetSolverSpecificParametersAsString(PARAMETERS)
        self.rows = [self.solver.Constraint(count, count) for count in agents.tolist()]
        for row in self.rows:
            unseated = self.solver.NumVar(0, self.solver.infinity(), "")
            row.SetCoefficient(unseated, 1)
            self.solver.Objective().SetCoefficient(unseated, COST_OF_NO_SEAT)
        for most in (limits.max_coalitions, limits.max_nontrivial):
            self.rows.append(self.solver.Constraint(-most, self.solver.infinity()))
        self.columns: dict[Column, Any] = {}
        for column in columns:
            self._add(column)

    def _solve(self) -> bool:
        if self.solver.Solve() == self.solver.OPTIMAL:
            return True
        self._start(list(self.columns))  # The last basis is singular now and then.
        return bool(self.solver.Solve() == self.solver.OPTIMAL)

    def _cost(self, column: Column) -> float:
        shape, members = column
        return float(self.appraiser.units[shape, members].sum() / LARGEST_UNITS)

    def _entries(self, column: Column) -> dict[int, int]:
        members, last = column[1], len(self.rows) - 1
        return {**Counter(members), last - 1: -1, last: -(len(members) > 1)}

    def _add(self, column: Column) -> None:
        copies = self.columns[column] = self.solver.NumVar(0, self.solver.infinity(), "")
        self.solver.Objective().SetCoefficient(copies, self._cost(column))
        for row, entry in self._entries(column).items():
            self.rows[row].SetCoefficient(copies, entry)

    def _helpful_columns(self, duals: Array) -> list[Column]:
        for weight in SMOOTHING:
            appraisal = self.appraiser.appraise(weight * self.best.prices + (1 - weight) * LARGEST_UNITS * duals)
            self.best = max(self.best, appraisal, key=lambda other: other.bound)
            shapes = self.appraiser.cheapest_shapes(appraisal, COLUMNS_PER_ROUND)
            helpful = []
            for column in ((shape, self.appraiser.cheapest_members(shape, appraisal.prices)) for shape in shapes):
                worth = sum(duals[row] * entry for row, entry in self._entries(column).items())
                if self._cost(column) < worth - TOLERANCE and column not in self.columns:
                    helpful.append(column)
            if helpful:
                return helpful
        return []

    def rounds(self) -> Iterator[Appraisal]:
        """The best so far, at the start and after each round. They end when no prices can prove more."""
        yield self.best
        while self._solve() and self.solver.Objective().Value() > TOLERANCE:
            columns = self._helpful_columns(np.array([row.dual_value() for row in self.rows]))
            yield self.best
            if not columns:
                return
            for column in columns:
                self._add(column)

    def solution(self) -> list[tuple[Column, float]]:
        """The best use of the present coalitions: each with its share of copies, the largest first."""
        shares = [(column, copies.solution_value()) for column, copies in self.columns.items()] if self._solve() else []
        return sorted((pair for pair in shares if pair[1] > TOLERANCE), key=lambda pair: -pair[1])

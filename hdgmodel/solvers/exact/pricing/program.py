"""Step 3, the linear program that proposes prices: fractions of coalitions that seat everyone at the least cost."""

from collections import Counter
from collections.abc import Iterable, Iterator
from itertools import islice
from typing import Annotated, Any, NamedTuple

import numpy as np

from hdgmodel.lowering import Lowered
from hdgmodel.solvers.shared.arrays import Array
from hdgmodel.solvers.shared.glop import new_program

from .prices import PricedBound, Pricer
from .table import LARGEST_UNITS

COLUMNS_PER_ROUND: Annotated[int, Lowered(1)] = 60
SMOOTHING = (0.9, 0.7, 0.4, 0.0)
"""The weights of the best prices so far in step 3.2. Dual values jump about, and alone would take many more rounds."""
COST_OF_NO_SEAT = 10  # Any seat costs at most 1.
TOLERANCE = 1e-7
GLOP_PARAMETERS = "use_preprocessing: false use_scaling: false"  # so that each round goes on from the last basis


class Column(NamedTuple):
    """A coalition that the program may use."""

    shape: int
    members: tuple[int, ...]  # their classes, sorted


class MasterProgram:
    """Has a row for each price, and a variable for the copies of each column. A cost of 1 is `LARGEST_UNITS` units."""

    def __init__(self, pricer: Pricer, columns: Iterable[Column] = (), prices: Array | None = None) -> None:
        self.pricer = pricer
        self._build(list(columns))
        if prices is None:
            # Each agent's first price is the cost of its cheapest seat, and both tolls are 0.
            cheapest = pricer.table.cheapest(pricer.units)
            prices = np.append(cheapest, [0, 0])
        self.best = pricer.bound_from(prices)

    def _build(self, columns: list[Column]) -> None:
        agents, limits = self.pricer.rest
        solver = self.solver = new_program()
        solver.SetSolverSpecificParametersAsString(GLOP_PARAMETERS)

        # A row for each class seats its agents. They may stay unseated at a high cost, so there is always a solution.
        self.rows = [solver.Constraint(count, count) for count in agents.tolist()]
        for row in self.rows:
            unseated = solver.NumVar(0, solver.infinity(), "")
            row.SetCoefficient(unseated, 1)
            solver.Objective().SetCoefficient(unseated, COST_OF_NO_SEAT)

        # Two rows bound the number of coalitions. They are negated, so that their dual values, the tolls, are >= 0.
        for most in (limits.max_coalitions, limits.max_nontrivial):
            self.rows.append(solver.Constraint(-most, solver.infinity()))

        self.columns: dict[Column, Any] = {}  # each with its variable
        for column in columns:
            self._add(column)

    def _solve(self) -> bool:
        if self.solver.Solve() == self.solver.OPTIMAL:
            return True
        # The last basis is singular now and then, so start afresh.
        self._build(list(self.columns))
        return bool(self.solver.Solve() == self.solver.OPTIMAL)

    def _cost(self, column: Column) -> float:
        units = self.pricer.units[column.shape, column.members]
        return float(units.sum() / LARGEST_UNITS)

    def _entries(self, column: Column) -> dict[int, int]:
        """Returns the column's coefficients by row."""
        coalitions_row = len(self.rows) - 2
        nontrivial_row = coalitions_row + 1
        entries = dict(Counter(column.members))
        entries[coalitions_row] = -1
        entries[nontrivial_row] = -1 if len(column.members) > 1 else 0
        return entries

    def _add(self, column: Column) -> None:
        copies = self.solver.NumVar(0, self.solver.infinity(), "")
        self.columns[column] = copies
        self.solver.Objective().SetCoefficient(copies, self._cost(column))
        for row, entry in self._entries(column).items():
            self.rows[row].SetCoefficient(copies, entry)

    def _would_help(self, column: Column, duals: Array) -> bool:
        """Tells whether the column is new and has a reduced cost below 0."""
        worth = sum(duals[row] * entry for row, entry in self._entries(column).items())
        return self._cost(column) < worth - TOLERANCE and column not in self.columns

    def _helpful_columns(self, duals: Array) -> list[Column]:
        for weight in SMOOTHING:
            # Step 3.2: blend the prices, and keep them if they prove more.
            blend = weight * self.best.prices + (1 - weight) * LARGEST_UNITS * duals
            priced = self.pricer.bound_from(blend)
            if priced.bound > self.best.bound:
                self.best = priced

            # Step 3.3: of the cheapest coalitions at the blend, take those that are too cheap for the dual values.
            helpful = []
            for shape in self.pricer.cheapest_shapes(priced, COLUMNS_PER_ROUND):
                members = self.pricer.cheapest_members(shape, priced.prices)
                column = Column(shape, members)
                if self._would_help(column, duals):
                    helpful.append(column)
            if helpful:
                return helpful
        return []

    def rounds(self) -> Iterator[PricedBound]:
        """Yields the best bound so far, at the start and after each round, until no prices can prove more."""
        yield self.best
        # Step 3.1. Once the program costs nothing, no bound can be above 0.
        while self._solve() and self.solver.Objective().Value() > TOLERANCE:
            duals = np.array([row.dual_value() for row in self.rows])
            columns = self._helpful_columns(duals)
            yield self.best
            if not columns:
                return
            for column in columns:
                self._add(column)

    def improve(self, most_rounds: int | None = None) -> None:
        """Runs the rounds without reporting them. The start counts as one."""
        for _ in islice(self.rounds(), most_rounds):
            pass

    def solution(self) -> list[tuple[Column, float]]:
        """Returns the columns of an optimal solution, each with its fraction of copies, the largest first."""
        if not self._solve():
            return []
        used = []
        for column, copies in self.columns.items():
            fraction = copies.solution_value()
            if fraction > TOLERANCE:
                used.append((column, fraction))
        return sorted(used, key=lambda pair: -pair[1])

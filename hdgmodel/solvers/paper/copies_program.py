"""The program of Theorem 3: how many copies of each type of coalition seat everyone within the bounds?

Its linear relaxation is solved in floats, which only propose. A branch is refuted either by weights that are checked
in whole numbers, or by the integer program.
"""

from collections.abc import Iterator
from itertools import islice
from math import inf
from typing import Any, NamedTuple

import numpy as np

from hdgmodel.errors import InternalError, NotApplicable
from hdgmodel.model.game import Limits
from hdgmodel.model.points import Array
from hdgmodel.solvers.shared.glop import new_program

from .congruences import LP_SETTINGS, MANY, congruences
from .depth_first import walk

TOLERANCE = 1e-6
ROUNDING_STEPS = 100


class Branch(NamedTuple):
    """A partial guess. Each of its sets is a mask over the types of coalition."""

    allowed: Array
    once: tuple[Array, ...] = ()
    """Exactly one coalition comes from each of these sets."""


class Equations(NamedTuple):
    """Asks for whole copies from 0 on with `copies @ uses == totals`."""

    uses: Array  # [variable, equation], never negative
    totals: list[int]

    def most_copies(self) -> Array:
        fitting = np.array(self.totals) // np.maximum(self.uses, 1)
        most: Array = np.where(self.uses > 0, fitting, max(self.totals)).min(axis=1)
        return most

    def are_refuted_by(self, proposed: Array) -> bool:
        """Checks a Farkas certificate: weights under which the totals are worth more than any copies can be."""
        # Scale the weights to whole numbers, as large as they can be while a variable's worth stays below 2^62.
        used_most = int(self.uses.sum(axis=1).max(initial=1))
        scale = 2**61 // used_most / abs(proposed).max(initial=1)
        weights = np.rint(proposed * scale).astype(np.int64)
        worth = self.uses @ weights
        needed = sum(weight * total for weight, total in zip(weights.tolist(), self.totals))
        # Rounding may leave a variable a little worth. Each copy uses something, so the totals bound their number.
        return needed > int(worth.max(initial=0)) * sum(self.totals)


class CopiesProgram:
    """Has an equation for each type of agent, for each bound that can bind, and for each set that occurs once."""

    def __init__(self, counts: Array, agents: list[int], limits: Limits) -> None:
        everyone = sum(agents)
        if everyone * (len(counts) + 3) >= 2**61:
            raise NotApplicable("the integer program could overflow 64 bits")
        self.kinds = len(counts)
        uses = [counts]
        self.totals = list(agents)
        sizes = counts.sum(axis=1, keepdims=True)
        for least_size, bound in ((1, limits.max_coalitions), (2, limits.max_nontrivial)):
            if bound < everyone // least_size:
                uses.append(sizes >= least_size)
                self.totals.append(bound)
        # Each bound gets one more variable, which counts the coalitions that it has to spare.
        spare = np.eye(len(self.totals), dtype=np.int64)[len(agents) :]
        self.uses = np.vstack([np.hstack(uses), spare])
        self.relaxation = _Relaxation(self.uses, self.totals)

    def _variables(self, branch: Branch) -> Array:
        return np.concatenate([np.flatnonzero(branch.allowed), np.arange(self.kinds, len(self.uses))])

    def _equations(self, branch: Branch, variables: Array) -> Equations:
        once = np.zeros((len(self.uses), len(branch.once)), bool)
        for column, members in enumerate(branch.once):
            once[: self.kinds, column] = members
        return Equations(np.hstack([self.uses[variables], once[variables]]), self.totals + [1] * len(branch.once))

    def _by_kind(self, variables: Array, values: Array) -> Array:
        copies = np.zeros(len(self.uses), values.dtype)
        copies[variables] = values
        return copies[: self.kinds]

    def fractional(self, branch: Branch) -> Array | None:
        """Proposes copies in floats, or returns None if it is proved that the branch has no solution."""
        variables = self._variables(branch)
        equations = self._equations(branch, variables)
        weights = self.relaxation.solve(variables, branch.once)
        if equations.are_refuted_by(weights):
            return None
        return self._by_kind(variables, self.relaxation.values(variables))

    def whole(self, branch: Branch) -> Array | None:
        """Solves the integer program of the branch that `fractional` was last asked about."""
        variables = self._variables(branch)
        equations = self._equations(branch, variables)
        proposed = np.clip(self.relaxation.values(variables), 0, equations.most_copies())
        near = np.floor(proposed + TOLERANCE).astype(np.int64)
        # Looking near the floats is quick, but only the whole program can tell that there is no solution.
        copies = _rounded(equations, near, proposed)
        if copies is None:
            copies = _solve_near(equations, near)
        if copies is None:
            copies = _solve_whole(equations)
        return None if copies is None else self._by_kind(variables, copies)


def _rounded(equations: Equations, near: Array, proposed: Array) -> Array | None:
    """Briefly tries to seat the few whom rounding down has left over. None proves nothing."""
    uses, totals = equations

    def with_one_more(copies: Array) -> Iterator[Array]:
        left = totals - copies @ uses
        fitting = np.flatnonzero((uses <= left).all(axis=1))
        # Serve the equation with the fewest choices, and try first what the floats have used.
        choices = np.where(left > 0, np.count_nonzero(uses[fitting], axis=0), len(uses) + 1)
        serving = fitting[uses[fitting, choices.argmin()] > 0]
        for variable in serving[np.argsort(copies[serving] - proposed[serving], kind="stable")]:
            more = copies.copy()
            more[variable] += 1
            yield more

    for given_back in range(3):
        start = np.maximum(near - given_back, 0)
        for copies in islice(walk(start, with_one_more), ROUNDING_STEPS):
            if (copies @ uses == totals).all():
                return copies
    return None


def _solve_near(equations: Equations, near: Array) -> Array | None:
    """Keeps all but a few copies of each variable, so that CP-SAT gets small numbers. None proves nothing."""
    kept = np.maximum(near - MANY, 0)
    left = equations.totals - kept @ equations.uses
    if not kept.any() or (left < 0).any():
        return None
    rest = _solve_whole(Equations(equations.uses, left.tolist()))
    return None if rest is None else kept + rest


def _solve_whole(equations: Equations) -> Array | None:
    # Loading CP-SAT takes longer than most games do.
    from ortools.sat.python import cp_model

    from hdgmodel.machine.cp_sat import new_solver

    uses, totals = equations
    most = equations.most_copies().tolist()
    model = cp_model.CpModel()
    copies = [model.new_int_var(0, bound, "") for bound in most]
    for column, total in zip(uses.T.tolist(), totals):
        model.add(cp_model.LinearExpr.weighted_sum(copies, column) == total)
    for coefficients, total, modulus in congruences(uses, totals):
        reach = sum(abs(coefficient) * (bound + 1) for coefficient, bound in zip(coefficients, most))
        # These are implied, so one that could overflow is left out.
        if reach + abs(total) + modulus < 2**55:
            multiple = model.new_int_var(0, reach // modulus if modulus else 0, "")
            model.add(cp_model.LinearExpr.weighted_sum(copies, coefficients) == total + modulus * multiple)
    solver = new_solver()
    status = solver.solve(model)
    if status == cp_model.INFEASIBLE:
        return None
    if status != cp_model.OPTIMAL:
        raise InternalError(f"the integer program ended with {solver.status_name(status)}")
    return np.array([solver.value(variable) for variable in copies])


class _Relaxation:
    """Falls as little short of the totals as it can. It is changed from branch to branch, and so starts warm."""

    def __init__(self, uses: Array, totals: list[int]) -> None:
        self.program = new_program()
        self.program.SetSolverSpecificParametersAsString(LP_SETTINGS)
        self.variables = [self.program.NumVar(0, inf, "") for _ in uses]
        self.is_open = np.ones(len(uses), bool)
        self.rows = [self._new_row(total) for total in totals]
        for row, column in zip(self.rows, uses.T):
            for variable in np.flatnonzero(column).tolist():
                row.SetCoefficient(self.variables[variable], float(column[variable]))
        self.once_rows: list[Any] = []
        self.once: list[Array] = []
        self.is_solved = False

    def _new_row(self, total: int) -> Any:
        row = self.program.Constraint(float(total), float(total))
        shortfall = self.program.NumVar(0, inf, "")
        row.SetCoefficient(shortfall, 1)
        self.program.Objective().SetCoefficient(shortfall, 1)
        return row

    def _change_to(self, variables: Array, once: tuple[Array, ...]) -> None:
        is_open = np.zeros_like(self.is_open)
        is_open[variables] = True
        for variable in np.flatnonzero(is_open != self.is_open).tolist():
            self.variables[variable].SetUb(inf if is_open[variable] else 0)
        self.is_open = is_open

        for place, members in enumerate(once):
            if place == len(self.once):
                self.once_rows.append(self._new_row(1))
                self.once.append(np.zeros_like(members))
            for variable in np.flatnonzero(members != self.once[place]).tolist():
                self.once_rows[place].SetCoefficient(self.variables[variable], float(members[variable]))
            self.once[place] = members
        for place, row in enumerate(self.once_rows):
            row.SetBounds(*((1, 1) if place < len(once) else (-inf, inf)))

    def solve(self, variables: Array, once: tuple[Array, ...]) -> Array:
        """Returns the dual weights of the equations, or zeros if the floats have failed."""
        self._change_to(variables, once)
        self.is_solved = self.program.Solve() == self.program.OPTIMAL
        rows = self.rows + self.once_rows[: len(once)]
        return np.array([row.dual_value() if self.is_solved else 0.0 for row in rows])

    def values(self, variables: Array) -> Array:
        if not self.is_solved:
            return np.zeros(len(variables))
        return np.array([self.variables[variable].solution_value() for variable in variables.tolist()])

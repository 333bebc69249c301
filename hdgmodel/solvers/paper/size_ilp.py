"""Theorem 3: branch on whether each type of coalition occurs never, once or more often; an integer program counts.

A branch is a range of copies for each type. The program of a partial branch is a relaxation of all that lie below
it, so it prunes them at once, and a deviation in its solution says which type to branch on next.
"""

from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np
from ortools.sat.python import cp_model

from hdgmodel.errors import InternalError, NotApplicable
from hdgmodel.machine.cp_sat import new_solver
from hdgmodel.solvers.job import Job
from hdgmodel.solvers.protocol import NO_OUTCOME, Decider, Verdict

from .agent_types import Types
from .depth_first import walk


class _Branch(NamedTuple):
    """The fewest and the most copies of each type of coalition."""

    least: Any
    most: Any


class _CopiesProgram:
    def __init__(self, job: Job) -> None:
        self.job = job
        self.types = Types(job)
        self.counts, self.stay, self.offer = self.types.table(bytes_each=2000)
        self.agents = np.array([kind.agents for kind in self.types.types])
        if job.game.size * (len(self.counts) + 1) >= 2**61:
            raise NotApplicable("the integer program could overflow 64 bits")
        job.built(types=len(self.agents), variables=len(self.counts))

    def root(self) -> _Branch:
        """A type has as many copies as the agents allow, but only one if its members would move to a second."""
        most = np.where(self.counts > 0, self.agents // np.maximum(self.counts, 1), self.job.game.size).min(axis=1)
        tempts_its_copy = (self.offer < self.stay).any(axis=1)
        return _Branch(np.zeros_like(most), np.where(tempts_its_copy, np.minimum(most, 1), most))

    def clashes(self, row: int) -> Any:
        """The other types that lure a member of this one, or whose members it lures."""
        clashing = (self.offer < self.stay[row]).any(axis=1) | (self.offer[row] < self.stay).any(axis=1)
        clashing[row] = False
        return clashing

    def copies(self, branch: _Branch) -> Any:
        """A solution of the branch's integer program, or None."""
        rows = np.flatnonzero(branch.most)
        if not self.counts[rows].any(axis=0).all():
            return None
        model = cp_model.CpModel()
        limits = self.job.game.limits
        copies = [model.new_int_var(int(branch.least[row]), int(branch.most[row]), "") for row in rows]
        for column, agents in zip(self.counts[rows].T, self.agents.tolist()):
            model.add(cp_model.LinearExpr.weighted_sum(copies, column.tolist()) == agents)
        model.add(cp_model.LinearExpr.sum(copies) <= limits.max_coalitions)
        is_large = (self.counts[rows].sum(axis=1) > 1).astype(int).tolist()
        model.add(cp_model.LinearExpr.weighted_sum(copies, is_large) <= limits.max_nontrivial)
        solver = new_solver()
        status = solver.solve(model)
        if status == cp_model.INFEASIBLE:
            return None
        if status != cp_model.OPTIMAL:
            raise InternalError(f"the integer program ended with {solver.status_name(status)}")
        solution = np.zeros_like(branch.most)
        solution[rows] = [solver.value(variable) for variable in copies]
        return solution


def solve(job: Job) -> Verdict:
    program = _CopiesProgram(job)
    answers = []

    def children(branch: _Branch) -> Iterator[_Branch]:
        least, most = branch
        while True:
            copies = program.copies(_Branch(least, most))
            if copies is None:
                return
            used = np.flatnonzero(copies).tolist()
            clashes = {row: program.clashes(row) for row in used}
            troubled = [row for row in used if clashes[row][used].any()]
            if not troubled:
                answers.append([(tuple(program.counts[row].tolist()), int(copies[row])) for row in used])
                yield branch
                return

            # Branch on the type that rules out the most others. Either it occurs and they do not, or it never occurs.
            row = max(troubled, key=lambda row: np.count_nonzero(most[clashes[row]]))
            occurs = least.copy()
            occurs[row] = 1
            yield _Branch(occurs, np.where(clashes[row], 0, most))
            most = most.copy()
            most[row] = 0

    for _ in walk(program.root(), children):
        if answers:
            return program.types.seating(answers[0])
    return NO_OUTCOME


BACKEND = Decider(solve)

"""Solving, enumerating, optimizing and proving with PySAT."""

from collections.abc import Callable
from typing import Any

from pysat.formula import CNF
from pysat.solvers import Solver

from hdgmodel.errors import NotApplicable
from hdgmodel.model.outcome import Seating

from ..encoding.builder import FALSE, Charge, Encoding, Terms
from ..encoding.goals import Goal, terms_for
from ..encoding.model import Model
from ..job import Job
from ..protocol import Refutation
from .answers import decided, reader
from .builder import CnfBuilder, Unary
from .minimizing import Minimizer

PROOF_SOLVERS = ("cadical195", "cadical153", "glucose42", "glucose4")


class SatModel(Model):
    def __init__(self, job: Job, encode: Callable[[CnfBuilder], Encoding]) -> None:
        self.job, self.builder = job, CnfBuilder()
        self.encoding = encode(self.builder)
        self.payers: list[Unary] = []
        self.goal: Goal | None = None
        self.objective: Terms = self.encoding.deviators
        job.built(variables=self.builder.pool.top, constraints=len(self.builder.clauses))

    def _solver(self, **options: Any) -> Any:
        return Solver(name=self.job.sat_solver, bootstrap_with=self.builder.clauses, **options)

    def visit(self, receive: Callable[[Seating], bool]) -> None:
        with self._solver() as solver:
            while decided(solver.solve_limited()):
                value = reader(solver.get_model())
                if not all(map(receive, self.encoding.decode(value))):
                    return
                # Blocking the decisions alone projects the helper variables away.
                taken = ((number, value(number)) for number in self.encoding.decisions)
                solver.add_clause(
                    [-self.builder.at_least(number, count) for number, count in taken if count] or [FALSE]
                )

    def charges(self) -> list[Charge]:
        charges = self.encoding.charges()
        self.payers = [number for _, number in charges]
        return [charge for charge, _ in charges]

    def aim(self, goal: Goal) -> None:
        self.goal, self.objective = goal, terms_for(self.builder, goal, self.payers)

    def _minimizer(self) -> Minimizer:
        return Minimizer(self.job, self.builder, self.encoding, self.objective, self.goal)

    def minimize(
        self, receive: Callable[[Seating], None], raise_bound: Callable[[int], None], to_beat: int | None
    ) -> int | None:
        return self._minimizer().minimize(receive, raise_bound, to_beat)

    def text(self, comments: list[str]) -> str:
        header = "".join(f"c {line}\n" for line in comments + self.encoding.legend() + self.builder.variable_map())
        if self.job.question.objective:
            return header + self._minimizer().weighted_formula().to_dimacs(format="legacy") + "\n"
        formula = CNF()
        formula.clauses, formula.nv = self.builder.clauses, self.builder.pool.top
        return header + formula.to_dimacs() + "\n"

    def prove(self, comments: list[str]) -> Refutation | None:
        """The formula and a DRAT refutation of it, or None if it is satisfiable."""
        if self.job.sat_solver not in PROOF_SOLVERS:
            raise NotApplicable(
                f"{self.job.sat_solver} writes no checked proofs; use one of {', '.join(PROOF_SOLVERS)}"
            )
        with self._solver(with_proof=True) as solver:
            if decided(solver.solve_limited()):
                return None
            steps = solver.get_proof() or []
        # Glucose logs nothing when propagation alone refutes the formula; the empty clause is then the whole proof.
        if "0" not in steps:
            steps.append("0")
        return Refutation(self.text(comments), "\n".join(steps) + "\n")

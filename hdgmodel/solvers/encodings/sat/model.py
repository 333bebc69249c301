"""Drives PySAT to solve, enumerate, optimize, export or refute a model of any formulation."""

from collections.abc import Callable, Iterable
from numbers import Integral
from typing import Any

from pysat.formula import CNF

from hdgmodel.errors import InputError, NotApplicable, quoted
from hdgmodel.model.expression import Expression
from hdgmodel.model.outcome import Seating
from hdgmodel.solvers.job import Job
from hdgmodel.solvers.protocol import Refutation

from ..builder import FALSE, Charge, Encoding
from ..goals import Goal, terms_for
from ..linear import Sum, Terms
from ..model import Model
from .answers import answer_of, decided, reader, solver_with
from .builder import CnfBuilder, Unary
from .minimizing import Minimizer

PROOF_SOLVERS = ("cadical195", "cadical153", "glucose42", "glucose4")


class SatModel(Model):
    """Holds one formulation of a job as clauses, and starts a new SAT solver on them for each task.

    Args:
        job: The question, with the settings of the run.
        encode: A function that writes the formulation into the builder that it is given.

    Attributes:
        builder: The builder, whose `clauses` are the formula.
        encoding: What `encode` returned: the decisions, and how to read a solution.
        payers: `payers[i]` is the number of agents who pay charge i. It is empty until `charges` is called.
        goal: What `aim` was last given, or None.
        objective: The pairs of a weight and a number whose sum `minimize` makes least.
    """

    def __init__(self, job: Job, encode: Callable[[CnfBuilder], Encoding]) -> None:
        self.job = job
        self.builder = CnfBuilder()
        self.encoding = encode(self.builder)
        self.payers: list[Unary] = []
        self.goal: Goal | None = None
        self.objective: Terms = self.encoding.deviators
        job.built(variables=self.builder.pool.top, constraints=len(self.builder.clauses))

    def _solver(self, **options: Any) -> Any:
        return solver_with(self.job.sat_solver, self.builder.clauses, **options)

    def visit(self, receive: Callable[[Seating], bool]) -> None:
        """Hands over solutions while `receive` returns True. A new clause rules out each one before the next call."""
        with self._solver() as solver:
            if self.encoding.try_first:  # Even an empty list would turn off CaDiCaL's first, lucky guesses.
                solver.set_phases(self.encoding.try_first)
            while decided(answer_of(solver)):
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
        self.goal = goal
        self.objective = terms_for(self.builder, goal, self.payers)

    def _minimizer(self) -> Minimizer:
        return Minimizer(self.job, self.builder, self.encoding, self.objective, self.goal)

    def minimize(
        self, receive: Callable[[Seating], None], raise_bound: Callable[[int], None], to_beat: int | None
    ) -> int | None:
        return self._minimizer().minimize(receive, raise_bound, to_beat)

    def text(self, comments: list[str]) -> str:
        """Returns the formula as DIMACS CNF, or as WCNF if the question has an objective, with a variable map."""
        header = "".join(f"c {line}\n" for line in comments + self.encoding.legend() + self.builder.variable_map())
        if self.job.question.objective:
            return header + self._minimizer().weighted_formula().to_dimacs(format="legacy") + "\n"
        return header + self.native([]).to_dimacs() + "\n"

    def term(self, name: str, expression: Expression) -> int | list[int]:
        """Returns a literal for a truth value, and for a whole number the literals for "at least 1, 2, …"."""
        builder = self.builder
        compiler = self.encoding.compiler
        if expression.is_truth:
            return int(compiler.truth(expression.tree))
        number = compiler.whole_number(expression.tree)
        number.require_few_values()
        form = compiler.without_negative_weights(number.form)
        # No outcome passes the number's bound, so capping the sum there loses none.
        cap = max(0, number.most - int(form.constant))
        builder.reserve(0, [(sum(min(cap, int(part.weight) * part.most) for part in form.parts), cap)])
        total = builder.number_for(Sum([(int(part.weight), part.number) for part in form.parts]), cap)
        return [builder.at_least(total, value - int(form.constant)) for value in range(1, number.most + 1)]

    def native(self, comments: list[str]) -> Any:
        """Returns the `CNF`. Its `nv` is the last variable in use."""
        formula = CNF()
        formula.clauses = list(self.builder.clauses)
        formula.nv = self.builder.pool.top
        formula.comments = [f"c {line}" for line in comments]
        return formula

    def read(self, solution: Any) -> Seating:
        """Reads a list of literals, which must satisfy every clause."""
        literals = list(solution) if isinstance(solution, Iterable) and not isinstance(solution, str) else [solution]
        if not all(isinstance(literal, Integral) and not isinstance(literal, bool) for literal in literals):
            hint = "; a SAT solver has no model unless its last answer was True" if solution is None else ""
            raise InputError(f"expected a list of literals, not {quoted(solution)}{hint}")
        true = set(map(int, literals))
        if both := next((literal for literal in true if literal > 0 and -literal in true), None):
            raise InputError(f"the assignment makes variable {both} both true and false")
        for number, clause in enumerate(self.builder.clauses, 1):
            if true.isdisjoint(clause):
                raise InputError(f"the assignment is no solution of this model: it leaves clause {number:,} false")
        return next(self.encoding.decode(reader(list(true))))

    def prove(self, comments: list[str]) -> Refutation | None:
        """Returns the formula with a DRAT refutation, not yet checked, or None if the formula is satisfiable."""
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

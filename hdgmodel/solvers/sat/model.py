"""Solving, enumerating, optimizing and proving with PySAT."""

from collections import Counter
from collections.abc import Callable
from itertools import islice
from typing import Any

from pysat.card import ITotalizer
from pysat.examples.rc2 import RC2
from pysat.formula import CNF, WCNF
from pysat.solvers import Solver

from hdgmodel.errors import GaveUp, NotApplicable
from hdgmodel.model.game import Game
from hdgmodel.model.outcome import Seating, seating_of
from hdgmodel.model.sizes import fitting_sizes

from ..encoding.backends import Model
from ..encoding.builder import FALSE, Encoding, Purpose
from ..job import Job
from ..protocol import Refutation
from .builder import CnfBuilder, Unary

CONFLICTS_PER_IMPROVEMENT = 10_000
NO_BUDGET = -1
PROOF_SOLVERS = ("cadical195", "cadical153", "glucose42", "glucose4")


def _reader(assignment: list[int]) -> Callable[[Unary], int]:
    true = {literal for literal in assignment if literal > 0}

    def value(number: Unary) -> int:
        # The literals of a number fall from true to false, and only its first is ever a constant.
        reached = sum(literal in true if literal > 0 else -literal not in true for literal in number.literals[1:])
        return number.values[reached]

    return value


def _decided(answer: bool | None) -> bool:
    """Give it the answer of `solve_limited`: a plain `solve` of CaDiCaL says False when a budget is spent."""
    if answer is None:
        raise GaveUp("the SAT solver stopped without an answer")
    return answer


def _seated_in_order(game: Game, sizes: dict[int, int]) -> Seating:
    agents = iter(game.agent_classes())
    return seating_of((Counter(islice(agents, size)), 1) for size, copies in sizes.items() for _ in range(copies))


class _ReportingRC2(RC2):
    report: Callable[[int], None]

    def _call_oracle(self, *arguments: Any, **options: Any) -> bool:
        """RC2 itself would take a stop for "unsatisfiable"."""
        return _decided(super()._call_oracle(*arguments, **options))

    def process_core(self) -> None:
        super().process_core()
        self.report(self.cost)


class SatModel(Model):
    def __init__(self, job: Job, purpose: Purpose, encode: Callable[[CnfBuilder], Encoding]) -> None:
        self.job, self.purpose, self.builder = job, purpose, CnfBuilder()
        self.encoding = encode(self.builder)
        self.penalties = [literal for _, number in self.encoding.cost for literal in number.literals[1:]]
        job.built(variables=self.builder.pool.top, constraints=len(self.builder.clauses))

    def _solver(self, **options: Any) -> Any:
        return Solver(name=self.job.sat_solver, bootstrap_with=self.builder.clauses, **options)

    def visit(self, receive: Callable[[Seating], bool]) -> None:
        with self._solver() as solver:
            while _decided(solver.solve_limited()):
                value = _reader(solver.get_model())
                if not all(map(receive, self.encoding.decode(value))):
                    return
                # Blocking the decisions alone projects the helper variables away.
                taken = ((number, value(number)) for number in self.encoding.decisions)
                solver.add_clause(
                    [-self.builder.at_least(number, count) for number, count in taken if count] or [FALSE]
                )

    def _descend(self, receive: Callable[[Seating], None]) -> tuple[int | None, bool]:
        """Improves while that is easy, since RC2 has no model before the optimum. Also says if the cost is least."""
        best, ceiling = None, self.job.to_beat
        with self._solver() as solver:
            counter = None
            while best != 0:
                assumptions = []
                if ceiling is not None and ceiling <= len(self.penalties):
                    if counter is None:
                        counter = ITotalizer(self.penalties, ubound=ceiling, top_id=self.builder.pool.top)
                        solver.append_formula(counter.cnf.clauses)
                    assumptions = [-counter.rhs[ceiling - 1]]
                solver.conf_budget(CONFLICTS_PER_IMPROVEMENT)
                answer = solver.solve_limited(assumptions)
                if answer is None and not assumptions:
                    # Tight bounds make even the first partition hard for SAT, so have one ready for a time-out.
                    sizes = fitting_sizes(self.job.game)
                    if not sizes:
                        return None, True
                    receive(_seated_in_order(self.job.game, sizes))
                    solver.conf_budget(NO_BUDGET)
                    answer = _decided(solver.solve_limited())
                if not answer:
                    return best, answer is False
                value = _reader(solver.get_model())
                receive(next(self.encoding.decode(value)))
                best = ceiling = sum(value(number) for _, number in self.encoding.cost)
        return best, True

    def _weighted_formula(self) -> WCNF:
        formula = WCNF()
        formula.hard, formula.nv = self.builder.clauses, self.builder.pool.top
        for literal in self.penalties:
            formula.append([-literal], weight=1)
        return formula

    def minimize(self, receive: Callable[[Seating], None]) -> int | None:
        best, is_least = self._descend(receive)
        if is_least:
            return best
        with _ReportingRC2(self._weighted_formula(), solver=self.job.sat_solver) as maxsat:
            maxsat.report = self.job.lower_bound
            assignment = maxsat.compute()
            if assignment is None:
                return None
            receive(next(self.encoding.decode(_reader(assignment))))
            return int(maxsat.cost)

    def text(self, comments: list[str]) -> str:
        header = "".join(f"c {line}\n" for line in comments + self.encoding.legend() + self.builder.variable_map())
        if self.purpose is Purpose.OPTIMIZE:
            return header + self._weighted_formula().to_dimacs(format="legacy") + "\n"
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
            if _decided(solver.solve_limited()):
                return None
            steps = solver.get_proof() or []
        # Glucose logs nothing when propagation alone refutes the formula; the empty clause is then the whole proof.
        if "0" not in steps:
            steps.append("0")
        return Refutation(self.text(comments), "\n".join(steps) + "\n")

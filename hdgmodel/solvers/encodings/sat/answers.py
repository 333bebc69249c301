"""Starts a SAT solver, and reads its verdicts and assignments."""

from collections.abc import Callable, Sequence
from typing import Annotated, Any

from pysat.solvers import Solver

from hdgmodel.errors import GaveUp
from hdgmodel.lowering import Lowered
from hdgmodel.machine.allowance import checkpoint, leave_caller

from ..builder import Literal
from .builder import Unary

CONFLICTS_IN_CALLER: Annotated[int, Lowered(1)] = 1000
NO_BUDGET = -1


def solver_with(name: str, clauses: list[list[Literal]], **options: Any) -> Any:
    solver = Solver(name=name, **options)
    # PySAT's own loop looks at each clause first, which doubles the time.
    add_clause = solver.solver.add_clause
    for clause in clauses:
        add_clause(clause)
    return solver


def reader(assignment: list[int]) -> Callable[[Unary], int]:
    """Returns a function that gives the value of a number under an assignment, which is a list of true literals."""
    true = {literal for literal in assignment if literal > 0}

    def value(number: Unary) -> int:
        # The literals of a number fall from true to false, and only its first is ever a constant.
        reached = sum(literal in true if literal > 0 else -literal not in true for literal in number.literals[1:])
        return number.values[reached]

    return value


def answer_of(solver: Any, assumptions: Sequence[Literal] = (), conflicts: int = NO_BUDGET) -> bool | None:
    """Returns whether the formula is satisfiable, or None if that is open after this many further conflicts.

    Only a budget stops CaDiCaL, so it gets a small one first. It does in a child too, since the pause changes the
    search, and the outcome must not depend on the clock.
    """
    checkpoint()
    solver.conf_budget(CONFLICTS_IN_CALLER if conflicts == NO_BUDGET else min(conflicts, CONFLICTS_IN_CALLER))
    answer: bool | None = solver.solve_limited(list(assumptions))
    if answer is None:
        leave_caller()
        solver.conf_budget(conflicts)
        answer = solver.solve_limited(list(assumptions))
    return answer


def decided(answer: bool | None) -> bool:
    """Returns whether the formula is satisfiable, and raises `GaveUp` if the solver stopped without knowing.

    Give it an answer of `answer_of`: a plain `solve` of CaDiCaL says False when a budget is spent.
    """
    if answer is None:
        raise GaveUp("the SAT solver stopped without an answer")
    return answer

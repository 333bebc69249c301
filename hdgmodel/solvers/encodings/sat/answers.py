"""Reads the verdicts and the assignments of a SAT solver."""

from collections.abc import Callable

from hdgmodel.errors import GaveUp

from .builder import Unary


def reader(assignment: list[int]) -> Callable[[Unary], int]:
    """Returns a function that gives the value of a number under an assignment, which is a list of true literals."""
    true = {literal for literal in assignment if literal > 0}

    def value(number: Unary) -> int:
        # The literals of a number fall from true to false, and only its first is ever a constant.
        reached = sum(literal in true if literal > 0 else -literal not in true for literal in number.literals[1:])
        return number.values[reached]

    return value


def decided(answer: bool | None) -> bool:
    """Returns whether the formula is satisfiable, and raises `GaveUp` if the solver stopped without knowing.

    Give it the answer of `solve_limited`: a plain `solve` of CaDiCaL says False when a budget is spent.
    """
    if answer is None:
        raise GaveUp("the SAT solver stopped without an answer")
    return answer

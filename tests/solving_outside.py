"""Solves exported and open models as a user would, with the engines themselves."""

from pathlib import Path

import clingo
from pysat.formula import CNF, WCNF
from pysat.solvers import Solver


def answer_set(program, **which):
    control = clingo.Control()
    control.add(program)
    control.ground()
    with control.solve(yield_=True) as answers:
        return list(next(iter(answers)).symbols(**which))


def assignment(clauses):
    with Solver(bootstrap_with=clauses) as solver:
        assert solver.solve()
        return solver.get_model()


def solver_output(path):
    """What an engine prints for an exported file. It is any solution, not the best."""
    text = Path(path).read_text()
    if Path(path).suffix == ".lp":
        return " ".join(map(str, answer_set(text, shown=True))) + "\nSATISFIABLE\n"
    clauses = WCNF(from_string=text).hard if Path(path).suffix == ".wcnf" else CNF(from_string=text).clauses
    return f"s SATISFIABLE\nv {' '.join(map(str, assignment(clauses)))} 0\n"

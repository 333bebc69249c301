"""The one place that makes a CP-SAT solver, so that none runs in a setting that is known to give wrong answers."""

from typing import Any

from ortools.sat.python import cp_model

MOST_WORKERS_WITHOUT_PRESOLVE = 8
"""From ten workers on, a false INFEASIBLE has been reported (google/or-tools, report 5295)."""


def new_solver(workers: int = 1, seed: int | None = None, presolve: bool = True) -> Any:
    solver = cp_model.CpSolver()
    parameters = solver.parameters
    parameters.catch_sigint_signal = False  # It would swallow Ctrl-C.
    parameters.num_workers = workers if presolve else min(workers, MOST_WORKERS_WITHOUT_PRESOLVE)
    if seed is not None:
        parameters.random_seed = seed
    # This part of presolve adds coefficients in 32 bits, and then proves false optima (report 5293).
    parameters.presolve_inclusion_work_limit = 0
    if not presolve:
        parameters.cp_model_presolve = False
        parameters.cp_model_probing_level = parameters.symmetry_level = 0
    return solver

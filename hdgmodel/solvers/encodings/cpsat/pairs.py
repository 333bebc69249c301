"""The settings of CP-SAT that suit the formulation by pairs."""

from typing import Any

from hdgmodel.model import expression as nodes
from hdgmodel.model.concepts import CONTRACTUAL_INDIVIDUAL, NONE
from hdgmodel.model.tree import leaves
from hdgmodel.model.values import values_of
from hdgmodel.solvers.job import Job

from ..builder import Purpose
from ..pairs.blockers import Coalition
from ..pairs.formulation import encode_pairs
from .model import CpSatModel


class PairModel(CpSatModel):
    """Holds the formulation by pairs in CP-SAT."""

    def __init__(self, job: Job, blockers: list[Coalition], purpose: Purpose) -> None:
        super().__init__(job, purpose, lambda builder: encode_pairs(builder, job, blockers))

    def _solver(self, workers: int) -> Any:
        solver = super()._solver(workers)
        # Only level 2 puts transitivity into the linear relaxation, which is of no use without it.
        solver.parameters.linearization_level = 2 if _is_about_welfare(self.job) else 0
        return solver


def _is_about_welfare(job: Job) -> bool:
    """Tells whether a total cost is sought, and stability hardly narrows the search. A relaxation then pays."""
    objective = job.question.objective
    if objective is None or objective.expression is None:
        return False
    if nodes.TotalCost() not in leaves(objective.expression.tree):
        return False
    if set(job.question.concepts) <= {NONE, CONTRACTUAL_INDIVIDUAL}:
        return True

    # With symmetric sums, every move that its agent gains by lowers the total cost.
    rows = values_of(job.game)
    if any(row.is_fractional for row in rows):
        return False
    matrix = [tuple(row.unit * value for value in row.dense) for row in rows]
    transposed = list(zip(*matrix))
    return matrix == transposed

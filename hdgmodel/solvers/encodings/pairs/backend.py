"""Runs the tasks on any engine's model by pairs."""

from dataclasses import replace

from hdgmodel.model import expression as nodes
from hdgmodel.model.evaluation import objective_of
from hdgmodel.model.objectives import TOTAL_COST, WORST_COST
from hdgmodel.solvers.job import Job
from hdgmodel.solvers.protocol import NoOutcome

from ..backends import RefiningBackend
from .blockers import Coalition

COSTS_AS_EXPRESSIONS = {
    TOTAL_COST: nodes.Expression.of("total_cost", nodes.TotalCost()),
    WORST_COST: nodes.Expression.of("worst_cost", nodes.WorstCost()),
}


def _with_cost_as_expression(job: Job) -> Job:
    """Restates either cost as an expression of the same value, since no list of charges could hold all sums."""
    objective = job.question.objective
    if objective not in COSTS_AS_EXPRESSIONS:
        return job
    restated = objective_of(COSTS_AS_EXPRESSIONS[objective], 1)
    return replace(job, question=replace(job.question, objective=restated))


class PairBackend(RefiningBackend[list[Coalition]]):
    """Runs the tasks on the formulation by pairs, and learns blocking coalitions on the way."""

    def optimize(self, job: Job) -> NoOutcome | None:
        return super().optimize(_with_cost_as_expression(job))

    def export(self, job: Job) -> str:
        return super().export(_with_cost_as_expression(job))

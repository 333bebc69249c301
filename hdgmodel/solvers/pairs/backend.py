"""Puts the formulation by pairs together, and runs it in CP-SAT."""

from dataclasses import replace
from typing import Any

from hdgmodel.model import expression as nodes
from hdgmodel.model.concepts import CONTRACTUAL_INDIVIDUAL, NONE
from hdgmodel.model.evaluation import objective_of
from hdgmodel.model.objectives import TOTAL_COST, WORST_COST
from hdgmodel.model.tree import leaves
from hdgmodel.model.values import values_of

from ..cpsat.builder import CpSatBuilder
from ..cpsat.model import CpSatModel
from ..encoding.backends import RefiningBackend
from ..encoding.builder import Encoding, Purpose
from ..encoding.expressions import add_expressions
from ..job import Job
from ..protocol import NoOutcome
from .blockers import Blockers, Coalition
from .expressions import PairCompiler
from .partition import Partition
from .stability import Stability
from .utilities import Utilities

COSTS_AS_EXPRESSIONS = {
    TOTAL_COST: nodes.Expression.of("total_cost", nodes.TotalCost()),
    WORST_COST: nodes.Expression.of("worst_cost", nodes.WorstCost()),
}
LEGEND = ["together(a,b): the agents of the classes a and b share a coalition"]


def encode_pairs(builder: CpSatBuilder, job: Job, blockers: list[Coalition]) -> Encoding:
    """Writes the job into the builder. Of the coalitions that could block, it rules out those that are given."""
    partition = Partition(builder, job.game)
    rows = values_of(job.game)

    # Make sure of the memory first. For each host, a fractional row has a case for each size, and an additive row one.
    cases = sum(len(partition.sizes) if row.is_fractional else 1 for row in rows)
    builder.reserve(len(rows) * cases + len(rows) ** 3 // 20, ())

    utilities = Utilities(partition, rows)
    stability = Stability(utilities, job)
    stability.require(blockers)
    deviators = [(1, literal) for literal in stability.may_deviate] if job.question.counts_deviators else []

    # The formulation has no charges of its own: every cost comes as an expression.
    compiler = PairCompiler(utilities, job.question)
    charges = add_expressions(compiler, list)
    return Encoding(partition.decisions, deviators, partition.decode, LEGEND.copy, charges, compiler)


class PairModel(CpSatModel):
    """Holds the formulation by pairs in CP-SAT."""

    def __init__(self, job: Job, blockers: list[Coalition], purpose: Purpose) -> None:
        super().__init__(job, purpose, lambda builder: encode_pairs(builder, job, blockers))

    def _solver(self) -> Any:
        solver = super()._solver()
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
    matrix = [tuple(row.unit * value for value in row.worth) for row in rows]
    transposed = list(zip(*matrix))
    return matrix == transposed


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


BACKEND = PairBackend(PairModel, Blockers)

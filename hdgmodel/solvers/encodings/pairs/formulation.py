"""Puts the formulation by pairs together."""

from hdgmodel.model.concepts import Swap
from hdgmodel.model.values import values_of
from hdgmodel.solvers.job import Job

from ..builder import Builder, Encoding
from ..expressions import add_expressions
from .blockers import Coalition
from .expressions import PairCompiler
from .partition import Partition
from .stability import Stability
from .utilities import Utilities

LEGEND = ["together(a,b): the agents of the classes a and b share a coalition"]


def encode_pairs(builder: Builder, job: Job, blockers: list[Coalition]) -> Encoding:
    """Writes the job into the builder. Of the coalitions that could block, it rules out those that are given."""
    partition = Partition(builder, job.game)
    rows = values_of(job.game)

    # Make sure of the memory first. For each host, a fractional row has a case for each size, and an additive row one.
    cases = sum(len(partition.sizes) if row.is_fractional else 1 for row in rows)
    builder.reserve(len(rows) * cases + len(rows) ** 3 // 20, ())

    utilities = Utilities(partition, rows, only_forbids_gains=not job.question.asks_for(Swap))
    stability = Stability(utilities, job, blockers)
    stability.forbid_deviations()
    deviators = builder.count(stability.may_deviate).terms if job.question.counts_deviators else ()

    # The formulation has no charges of its own: every cost comes as an expression.
    compiler = PairCompiler(utilities, job.question)
    charges = add_expressions(compiler, list)
    return Encoding(partition.decisions, deviators, partition.decode, LEGEND.copy, charges, compiler)

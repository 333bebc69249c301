"""Holds the formulation by pairs in PySAT, and refuses a game whose sums would take too many clauses."""

from hdgmodel.machine.memory import require_memory
from hdgmodel.model.concepts import CORE, NONE
from hdgmodel.model.sizes import largest_size
from hdgmodel.model.values import Values, values_of
from hdgmodel.solvers.job import Job

from ..builder import Purpose
from ..pairs.blockers import Coalition
from ..pairs.formulation import encode_pairs
from .builder import BYTES_PER_CLAUSE, MOST_UNARY_CASES, has_few_values
from .model import SatModel

CLAUSES_PER_ADDER = 14
ADDERS_PER_DIGIT_OF_A_MEAN = 5
"""To compare two means in binary, both sides are multiplied by constants, which have a few ones each."""
REMEDY = "values with fewer digits or a smaller max_size make it smaller"


def _clauses_for_a_host(row: Values, sizes: int) -> int:
    """Returns roughly how many clauses state this agent's sum with one host, and compare it with the present one."""
    weights = sorted(map(abs, row.worth.values()))
    span = sum(weights)
    if has_few_values(weights):
        values = min(span + 1, 2 ** len(weights), MOST_UNARY_CASES)
        comparisons = sizes if row.is_fractional else 1
        return min(values**2 // 2, 2 * MOST_UNARY_CASES) + comparisons * values

    adders = sum(weight.bit_count() for weight in weights)
    if row.is_fractional:
        adders += sizes * ADDERS_PER_DIGIT_OF_A_MEAN * span.bit_length()
    return CLAUSES_PER_ADDER * adders


def pair_model(job: Job, blockers: list[Coalition], purpose: Purpose) -> SatModel:
    """Builds the formula, which is the same for every purpose."""
    game = job.game
    hosts = 1 if set(job.question.concepts) <= {CORE, NONE} else game.size
    sizes = largest_size(game)
    clauses = hosts * sum(_clauses_for_a_host(row, sizes) for row in values_of(game))
    require_memory(BYTES_PER_CLAUSE * clauses, "the formula for the sums of these values", REMEDY)
    return SatModel(job, lambda builder: encode_pairs(builder, job, blockers))

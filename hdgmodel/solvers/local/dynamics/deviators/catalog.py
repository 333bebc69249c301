"""A judge for each family of concepts. It keeps its opinions of a partition up to date, one coalition at a time."""

from collections.abc import Callable
from functools import partial
from typing import Annotated

from hdgmodel.lowering import Lowered
from hdgmodel.model import concepts
from hdgmodel.model.values import is_given_by_values
from hdgmodel.solvers.job import Job
from hdgmodel.solvers.shared.shapes.sizing import count_vectors, largest_judged

from ..scores import Scores
from .asking import AskingJudge
from .blocking import BlockJudge
from .judge import Judge
from .moving import MoveJudge
from .trading import EnvyJudge, SwapJudge

MOST_LISTED_BLOCKS: Annotated[int, Lowered(0)] = 5000


def _of_blocks(concept: concepts.Concept, job: Job, scores: Scores) -> Judge:
    if is_given_by_values(job.game) and count_vectors(job.game, largest_judged(job.question)) > MOST_LISTED_BLOCKS:
        return AskingJudge(job, concept)
    return BlockJudge(job, all_gain=concept is concepts.CORE)


JUDGES: dict[concepts.Concept, Callable[[Job, Scores], Judge]] = {
    concepts.NASH: partial(MoveJudge, asks_joined=False, asks_left=False),
    concepts.INDIVIDUAL: partial(MoveJudge, asks_joined=True, asks_left=False),
    concepts.CONTRACTUAL_NASH: partial(MoveJudge, asks_joined=False, asks_left=True),
    concepts.CONTRACTUAL_INDIVIDUAL: partial(MoveJudge, asks_joined=True, asks_left=True),
    concepts.CORE: partial(_of_blocks, concepts.CORE),
    concepts.STRICT_CORE: partial(_of_blocks, concepts.STRICT_CORE),
    concepts.SWAP: partial(SwapJudge, both_gain=True),
    concepts.STRICT_SWAP: partial(SwapJudge, both_gain=False),
    concepts.ENVY_FREE: EnvyJudge,
}


def judges_for(job: Job, scores: Scores) -> list[Judge]:
    return [JUDGES[concept](job, scores) for concept in job.question.concepts if concept is not concepts.NONE]

"""A judge for each family of concepts. It keeps its opinions of a partition up to date, one coalition at a time."""

from collections.abc import Callable
from functools import partial

from hdgmodel.model import concepts

from ...job import Job
from ..scores import Scores
from .blocking import BlockJudge
from .judge import Judge
from .moving import MoveJudge
from .trading import EnvyJudge, SwapJudge

JUDGES: dict[concepts.Concept, Callable[[Job, Scores], Judge]] = {
    concepts.NASH: partial(MoveJudge, asks_joined=False, asks_left=False),
    concepts.INDIVIDUAL: partial(MoveJudge, asks_joined=True, asks_left=False),
    concepts.CONTRACTUAL_NASH: partial(MoveJudge, asks_joined=False, asks_left=True),
    concepts.CONTRACTUAL_INDIVIDUAL: partial(MoveJudge, asks_joined=True, asks_left=True),
    concepts.CORE: lambda job, scores: BlockJudge(job, all_gain=True),
    concepts.STRICT_CORE: lambda job, scores: BlockJudge(job, all_gain=False),
    concepts.SWAP: partial(SwapJudge, both_gain=True),
    concepts.STRICT_SWAP: partial(SwapJudge, both_gain=False),
    concepts.ENVY_FREE: EnvyJudge,
}


def judges_for(job: Job, scores: Scores) -> list[Judge]:
    return [JUDGES[concept](job, scores) for concept in job.question.concepts if concept is not concepts.NONE]

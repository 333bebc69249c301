"""A judge for each family of concepts. It keeps its opinions of a partition up to date, one coalition at a time."""

from collections.abc import Callable
from typing import Annotated, Any

from hdgmodel.lowering import Lowered
from hdgmodel.model.concepts import Block, Envy, Family, Move, Swap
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


def _of_moves(concept: Move, job: Job, scores: Scores) -> Judge:
    return MoveJudge(job, scores, concept.condition)


def _of_blocks(concept: Block, job: Job, scores: Scores) -> Judge:
    if is_given_by_values(job.game) and count_vectors(job.game, largest_judged(job.question)) > MOST_LISTED_BLOCKS:
        return AskingJudge(job, concept)
    return BlockJudge(job, all_gain=concept.all_gain)


def _of_swaps(concept: Swap, job: Job, scores: Scores) -> Judge:
    return SwapJudge(job, scores, both_gain=concept.both_gain)


def _of_envy(concept: Envy, job: Job, scores: Scores) -> Judge:
    return EnvyJudge(job, scores)


JUDGES: dict[Family, Callable[[Any, Job, Scores], Judge]] = {
    Move: _of_moves,
    Block: _of_blocks,
    Swap: _of_swaps,
    Envy: _of_envy,
}


def judges_for(job: Job, scores: Scores) -> list[Judge]:
    return [make_judge(concept, job, scores) for concept, make_judge in job.question.by_family(JUDGES)]

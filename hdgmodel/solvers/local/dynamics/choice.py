"""Says which compiled search takes a job, and what the numpy loop is still good for beside it. It imports no numba."""

from enum import Enum, auto
from typing import Annotated

from hdgmodel.lowering import Lowered
from hdgmodel.model.concepts import CORE, INDIVIDUAL, NASH, NONE, Block, Move
from hdgmodel.model.objectives import TOTAL_COST
from hdgmodel.model.sizes import fitting_sizes
from hdgmodel.model.values import is_given_by_values
from hdgmodel.solvers.job import Job
from hdgmodel.solvers.shared.move_rules import MoveRules
from hdgmodel.solvers.shared.shapes.sizing import count_vectors, largest_judged

from .annealer.conditions import table_of
from .blocks_and_trades.reach import table_sizes
from .demands import condition_of
from .partition import table_shape
from .scores import MOST_COLORS_IN_A_TABLE
from .sums.matrices import measures_of

MOST_AGENTS_UNCOMPILED: Annotated[int, Lowered(0)] = 20
"""Games with up to this number of agents stay with the numpy loop."""
MOST_AGENTS_WITHOUT_RESPONSES: Annotated[int, Lowered(5)] = 100
"""Up to here, the numpy loop's own better responses take less time than loading a kernel."""
STEPS_BEFORE_LOADING: Annotated[int, Lowered(1)] = 500
"""Many games are solved by these steps of the numpy loop in less time than loading the kernel takes."""
AGENTS_IN_QUICK_STEPS = 60
"""With more agents, a step towards a core or without swaps takes longer, so fewer are taken before loading."""
CELLS_AT_ONCE: Annotated[int, Lowered(0)] = 200_000
"""If a step of the numpy loop looks at more cells, loading the kernel is quicker than taking those steps."""
CELLS_TO_STAND_IN = 10**6
"""With more, waiting for the compiler is quicker too."""
CELLS_FOR_THE_LOOP = 10**7
"""With more, the numpy loop does not even take over where best responses fail."""


class Method(Enum):
    """Each is an objective of the annealer."""

    MOVING = auto()
    BLOCKING = auto()
    TRADING = auto()
    RESPONDING = auto()
    UNBLOCKING = auto()
    WELFARE = auto()


def _on_sums(job: Job) -> Method | None:
    """Chooses for a game given by values that are all additive or all fractional."""
    question = job.question
    if question.concepts == (NONE,) and question.objective is TOTAL_COST:
        return Method.WELFARE
    if question.concepts == (CORE,) and not question.objective:
        return Method.UNBLOCKING
    # Where nobody gains by a move, no condition on moves matters.
    only_moves = all(isinstance(concept, Move) for concept in question.concepts)
    return Method.RESPONDING if only_moves and job.game.size > MOST_AGENTS_WITHOUT_RESPONSES else None


def _on_shapes(job: Job) -> Method | None:
    if job.question.concepts in ((NASH,), (INDIVIDUAL,)):
        # That kernel judges a move by the two coalitions that it changes.
        return None if MoveRules.of(job.question).minds_numbers else Method.MOVING
    if not table_sizes(job):
        return None
    return Method.BLOCKING if job.question.asks_for(Block) else Method.TRADING


def method_for(job: Job) -> Method | None:
    """Returns None if the job is for the numpy loop alone."""
    game = job.game
    if job.wants_path or game.size <= MOST_AGENTS_UNCOMPILED or not fitting_sizes(game):
        return None
    if game.constraints and not table_of(condition_of(game), game).is_exact:
        return None
    if is_given_by_values(game) and len(measures_of(game)) <= 1 and (method := _on_sums(job)):
        return method
    if job.question.asks_for_costs or len(game.heads) > MOST_COLORS_IN_A_TABLE:
        return None
    return _on_shapes(job)


def loop_cells(job: Job) -> int:
    """Returns roughly what a step of the numpy loop looks at: each class and constraint in each coalition."""
    rows, classes = table_shape(job.game)
    return rows * (classes + len(job.game.constraints))


def may_stand_in(job: Job, method: Method) -> bool:
    """Tells whether the numpy loop is of use while the kernel is being compiled."""
    if method in (Method.BLOCKING, Method.TRADING):
        shapes = count_vectors(job.game, largest_judged(job.question))
        if shapes * len(job.game.classes) > CELLS_AT_ONCE:
            return False
    return method not in (Method.UNBLOCKING, Method.WELFARE) and loop_cells(job) <= CELLS_TO_STAND_IN


def steps_before_loading(job: Job, method: Method) -> int:
    """Returns how many steps of the numpy loop come first, even if the kernel is ready."""
    is_quick = may_stand_in(job, method) and loop_cells(job) <= CELLS_AT_ONCE
    # Under constraints the loop needs a kernel for its start anyway.
    if job.question.objective or job.game.constraints or not is_quick:
        return 0
    if method in (Method.BLOCKING, Method.TRADING):
        return min(STEPS_BEFORE_LOADING, STEPS_BEFORE_LOADING * AGENTS_IN_QUICK_STEPS // job.game.size)
    return STEPS_BEFORE_LOADING

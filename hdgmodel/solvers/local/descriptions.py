"""What the local searches take, and what that would cost."""

from math import inf

from hdgmodel.model.concepts import ENVY_FREE, NASH, STRICT_CORE, Block, Envy, Move, Swap, concepts_of
from hdgmodel.model.features import BOUNDS, CONSTRAINTS
from hdgmodel.model.objectives import DEVIATORS, TOTAL_COST, WORST_COST
from hdgmodel.model.votes import Conditions

from ..description import Estimate, Fit, Solver, good_if, loader
from ..job import Job
from ..shared.profile import CELLS_PER_SECOND, Profile
from ..support import ALL_MOVES, Support, Task

EVERY_CONCEPT = concepts_of(Move, Block, Swap, Envy)
MOST_AGENTS_TO_MOVE = 20_000
MOST_AGENTS_TO_MIX = 200_000
AGENTS_UNCOMPILED = 20
MANY_RULES = 30
MOST_AGENTS_IN_A_SMALL_TABLE = 1000
AT_ONCE = 0.2
"""The seconds that local search takes where it mostly succeeds."""
SELDOM = 60
"""This stands for its seconds where it mostly fails."""
GLANCE = 0.6
"""Its patience for envy in many colors, if the search can build its table. That is the better bet there."""


def _dynamics_obstacle(profile: Profile) -> str | None:
    if profile.agents > MOST_AGENTS_TO_MOVE and not profile.is_given_by_values:
        return f"it moves one agent at a time, and {profile.agents:,} are too many"
    return None


def _has_many_rules(profile: Profile) -> bool:
    """Each agent whom a constraint names is a class of its own, so the provers' tables count few copies."""
    return len(profile.game.constraints) >= MANY_RULES


def _mostly_succeeds(profile: Profile) -> bool:
    if profile.is_given_by_values:
        # Where likings are returned, better responses mostly end.
        only_moves = all(isinstance(concept, Move) for concept in profile.question.concepts)
        return only_moves and not profile.has_unreturned_liking
    if profile.is_classical:
        return False
    return profile.job.envy or not profile.has_dense_table or _has_many_rules(profile)


def _patience_to_decide(profile: Profile) -> float:
    """It succeeds early or never. Beside a solver that builds a table, it has two seconds more than that takes."""
    if profile.job.envy and not profile.has_few_colors and profile.has_dense_table:
        return GLANCE
    building = profile.cells / CELLS_PER_SECOND
    seconds = 2 + building if building <= 40 and profile.has_few_colors else 5
    if not profile.game.constraints:
        return seconds

    # Under constraints, the encodings that come after it are of little use for many agents.
    return max(seconds, min(profile.agents / 50, profile.job.seconds_left / 2))


def _is_sparse(job: Job) -> bool:
    from .dynamics.choice import Method, method_for

    return method_for(job) in (Method.MOVING, Method.RESPONDING, Method.WELFARE)


def _dynamics_memory(profile: Profile) -> int:
    if profile.agents > MOST_AGENTS_IN_A_SMALL_TABLE and _is_sparse(profile.job):
        return 10_000 * profile.agents
    memory = 60 * profile.agents**2
    if profile.question.asks_for(Block) and not profile.uses_lists and not profile.is_given_by_values:
        memory += 6000 * profile.shapes_with_blockers * len(profile.game.classes)
    return memory


def _estimate_dynamics(profile: Profile) -> Estimate:
    question = profile.question
    if profile.decides:
        # It moves single agents, where a table would count copies.
        is_outdone = profile.has_dense_table and not profile.job.envy and profile.is_crowd
        suits = not is_outdone or profile.is_given_by_values or _has_many_rules(profile)
        seconds = AT_ONCE if _mostly_succeeds(profile) else SELDOM
        patience = _patience_to_decide(profile)
    elif question.counts_deviators:
        # Any partition is an answer, and gives the exact solvers a value to beat.
        suits = True
        seconds = 0.9
        patience = profile.agents / 30
    else:
        # On a line, the stable outcomes are listed sooner than one is found by chance.
        suits = not profile.is_swept
        seconds = SELDOM
        patience = _patience_to_decide(profile) if profile.is_given_by_values else inf
    why = "local search needs no proof to find an outcome"
    memory = _dynamics_memory(profile)
    return Estimate(good_if(suits), seconds, why, memory, settles=False, is_parallel=True, patience=patience)


def _short_dynamics(profile: Profile) -> float:
    question = profile.question
    if not (profile.decides or question.counts_deviators) or profile.game.constraints:
        return inf
    seconds = profile.agents**2 / 30_000 + (0.003 if profile.has_dense_table else 0)

    # Under these concepts, many small games have no stable outcome.
    if STRICT_CORE in question.concepts or ENVY_FREE in question.concepts:
        return seconds + 0.1
    if NASH in question.concepts:
        return seconds + (0.1 if profile.is_given_by_values else 0.01)
    return seconds


def _has_short_restarts(profile: Profile) -> bool:
    """Its checkpoints are its restarts. They are far apart in compiled code, and for a cost."""
    return profile.agents <= AGENTS_UNCOMPILED and _short_dynamics(profile) < inf


DYNAMICS = Solver(
    "dynamics",
    "local search",
    "up to 20,000 agents, and networks",
    loader(f"{__package__}.dynamics.backend"),
    (
        Support(
            (Task.SOLVE, Task.OPTIMIZE),
            EVERY_CONCEPT,
            ALL_MOVES,
            (DEVIATORS, TOTAL_COST, WORST_COST),
            combines=True,
            features=(BOUNDS, CONSTRAINTS),
            conditions=Conditions.ANY,
        ),
    ),
    _estimate_dynamics,
    _dynamics_obstacle,
    exact=False,
    compiles=True,
    short_seconds=_short_dynamics,
    fits_caller=_has_short_restarts,
)


def _mixing_obstacle(profile: Profile) -> str | None:
    if not profile.wants_one_mix:
        return "it needs one preference for all agents: `traits`, or `closest_to` a palette"
    if profile.agents > MOST_AGENTS_TO_MIX:
        return f"it moves single agents, and {profile.agents:,} are too many"
    return None


def _estimate_mixing(profile: Profile) -> Estimate:
    why = "everyone wants the same mix: annealing, with a bound for each trait"
    if profile.needs_stability:
        # It ignores stability, so it mostly supplies just its bound.
        return Estimate(good_if(not profile.is_swept), 5, why, settles=False, patience=1)
    return Estimate(Fit.GOOD, 0.5, why, settles=False)


MIXING = Solver(
    "mixing",
    "annealing by swaps, with a bound for each trait",
    "the total cost, where all want one mix",
    loader(f"{__package__}.mixing.backend"),
    (Support((Task.OPTIMIZE,), EVERY_CONCEPT, ALL_MOVES, (TOTAL_COST,), combines=True, conditions=Conditions.ANY),),
    _estimate_mixing,
    _mixing_obstacle,
    exact=False,
)

"""What our own exact solvers take, and what that would cost."""

from math import inf
from typing import Annotated

from hdgmodel.lowering import Lowered
from hdgmodel.model.concepts import ENVY_FREE, INDIVIDUAL, NASH, Block, Envy, Move, Swap, concepts_of
from hdgmodel.model.objectives import DEVIATORS, TOTAL_COST, WORST_COST, may_cost_below_zero
from hdgmodel.model.oracle import Oracle
from hdgmodel.model.preference import ClosestOwnShare, ClosestTo
from hdgmodel.model.sizes import fitting_sizes
from hdgmodel.model.votes import Conditions

from ..description import Estimate, Fit, Solver, good_if, loader
from ..shared.profile import CELLS_PER_SECOND, Profile
from ..shared.shapes import sizing
from ..support import ALL_MOVES, AMONG_STABLE, ANY_CONSTRAINTS, GENERAL_TASKS, Support, Task, full_support

# The search.

CELLS_FOR_SEARCH: Annotated[int, Lowered(0)] = 4 * 10**8
"""Its tables then take some gigabytes."""
CELLS_FOR_PEAKED_SEARCH: Annotated[int, Lowered(0)] = 2 * 10**9
"""With ideal own shares, only the shapes that can be filled get listed, and those are a small part of all."""
AGENTS_FOR_PROOFS: Annotated[int, Lowered(0)] = 100
"""Above this it rarely proves the fewest deviators, so it leaves the other cores to local search."""
AGENTS_FOR_BOUNDS: Annotated[int, Lowered(0)] = 250
"""Above this, on a line, it does not even prove that there is a deviator."""
AGENTS_IN_A_SHORT_LIST = 16
"""By values, it lists the coalitions that their members tolerate without a checkpoint. At worst those are all."""


def _search_obstacle(profile: Profile) -> str | None:
    counts_copies = profile.decides and sizing.fits_table(profile.question)
    has_another_way = counts_copies or profile.task is Task.CERTIFY or not fitting_sizes(profile.game)
    if has_another_way or sizing.fits_in_bits(profile.game):
        return None
    return "this task looks at every agent and coalition, and there are too many"


def _suits_search(profile: Profile) -> bool:
    question = profile.question
    lists_few = profile.is_peaked and profile.has_few_colors and question.objective is None
    if profile.cells > (CELLS_FOR_PEAKED_SEARCH if lists_few else CELLS_FOR_SEARCH) or profile.is_given_by_values:
        return False
    if profile.decides:
        return profile.has_dense_table

    # Its other tasks look at single agents, and list every stable outcome to find the least cost.
    if profile.is_crowd or profile.is_classical or profile.agents <= sizing.MOST_AGENTS_BY_CLASSES:
        return False
    return profile.lists_all or question.counts_deviators or not (question.asks_for_costs or profile.is_swept)


def _estimate_search(profile: Profile) -> Estimate:
    if profile.decides and sizing.is_solved_by_one_coalition(profile.question):
        return Estimate(Fit.CERTAIN, 0.1, "a single coalition leaves nobody to envy; a max_size rules it out")
    if sizing.suits_cover(profile.job):
        # It mostly ends by then up to 28 agents, and refuses much larger games at once.
        why = "a game given by values: the search lists the coalitions"
        return Estimate(Fit.GOOD, 1, why, is_parallel=profile.agents <= 32)

    why = f"{profile.shapes_text}, which suits the search"
    if profile.question.counts_deviators and profile.is_on_a_line and profile.agents > AGENTS_FOR_BOUNDS:
        return Estimate(Fit.POOR, inf, why)

    # The table comes first. With many colors it is slower to build, and prunes less.
    is_slow = not profile.has_few_colors and not profile.uses_lists
    seconds = 0.5 + profile.cells / CELLS_PER_SECOND * (10 if is_slow else 1)
    if profile.is_on_a_line:
        seconds += 0.5 + profile.shapes / 2000  # Neighboring shares are much alike, so it branches far.
    if profile.is_classical:
        seconds += 1  # That is a covering problem, which suits an engine better.

    # Under envy it ends at once or not at all, while the encodings gain from their columns.
    patience = inf
    if profile.job.envy and (profile.task is not Task.OPTIMIZE or profile.question.counts_deviators):
        seconds += 1.5
        patience = 20 if profile.decides else inf

    bytes_per_cell = 1000 if Oracle in profile.game.preference_kinds else 10
    return Estimate(
        good_if(_suits_search(profile)),
        seconds,
        why,
        memory=bytes_per_cell * profile.cells,
        is_parallel=not profile.question.counts_deviators or profile.agents <= AGENTS_FOR_PROOFS,
        patience=patience,
    )


def _short_search(profile: Profile) -> float:
    return 0.003 + profile.cells / (10**9 if sizing.lists_tolerated(profile.job) else 2 * 10**6)


def _search_fits_caller(profile: Profile) -> bool:
    if profile.decides and sizing.is_solved_by_one_coalition(profile.question):
        return True
    has_a_short_list = profile.agents <= AGENTS_IN_A_SHORT_LIST and sizing.lists_tolerated(profile.job)
    return profile.task is not Task.CERTIFY and (profile.has_small_table or has_a_short_list)


_BY_OFFERS = (NASH, INDIVIDUAL, ENVY_FREE)
SEARCH = Solver(
    "search",
    "branch and propagate over shapes",
    "few colors, or short lists",
    loader(f"{__package__}.search.backend"),
    (
        Support(GENERAL_TASKS, _BY_OFFERS, ALL_MOVES, (DEVIATORS,)),
        Support((Task.CERTIFY,), (NASH, INDIVIDUAL), ALL_MOVES, (DEVIATORS,)),
        Support(GENERAL_TASKS, _BY_OFFERS, ALL_MOVES, AMONG_STABLE, features=ANY_CONSTRAINTS),
    ),
    _estimate_search,
    _search_obstacle,
    compiles=True,
    short_seconds=_short_search,
    fits_caller=_search_fits_caller,
    library="numba",
)

# The sweep.

MOST_AGENTS_TO_SWEEP = 20_000
"""The kernel's products reach 8 times the fourth power of the agents, and must fit 64 bits."""


def _sweep_obstacle(profile: Profile) -> str | None:
    game = profile.game
    if profile.colors > 2:
        return f"it needs two colors, and this game has {profile.colors:,}"
    if profile.agents > MOST_AGENTS_TO_SWEEP:
        return f"it takes up to {MOST_AGENTS_TO_SWEEP:,} agents"
    ideals = (group.preference for group in game.classes if isinstance(group.preference, ClosestTo))
    if any(color not in game.heads for ideal in ideals for color in ideal.weights):
        return "an ideal palette has a color that no agent has"
    return None


def _estimate_sweep(profile: Profile) -> Estimate:
    seconds = 0.45 + profile.cells / 10**8
    return Estimate(good_if(profile.is_swept), seconds, "two colors with ideal shares", is_parallel=True)


SWEEP = Solver(
    "sweep",
    "a sweep along the line of shares",
    "two colors with ideal shares",
    loader(f"{__package__}.sweep.backend"),
    (
        Support(
            (Task.SOLVE, Task.COUNT, Task.ENUMERATE, Task.OPTIMIZE),
            (NASH,),
            objectives=AMONG_STABLE,
            preferences=(ClosestOwnShare, ClosestTo),
            features=ANY_CONSTRAINTS,
        ),
    ),
    _estimate_sweep,
    _sweep_obstacle,
    compiles=True,
    short_seconds=lambda profile: 0.001,
    fits_caller=lambda profile: True,
)

# Pricing.

MOST_AGENTS_TO_PRICE = 10**9


def _pricing_obstacle(profile: Profile) -> str | None:
    if may_cost_below_zero(profile.game):
        return "it takes no key functions and no utilities, whose costs may be below 0"
    return f"it takes up to {MOST_AGENTS_TO_PRICE:,} agents" if profile.agents > MOST_AGENTS_TO_PRICE else None


def _estimate_pricing(profile: Profile) -> Estimate:
    # One mix has a sharper bound of its own. Short lists make an encoding so small that it needs no prices.
    has_a_better_way = profile.wants_one_mix and profile.question.objective is TOTAL_COST
    why = "prices bound the cost"
    if not profile.needs_stability:
        return Estimate(good_if(not has_a_better_way and not profile.is_classical), 0.5, why, 100 * profile.shapes)

    # Among stable outcomes it only supplies its bound, so most of a short time limit is left for finding them.
    fit = good_if(not has_a_better_way and not profile.is_swept)
    patience = min(5, profile.job.seconds_left / 4)
    return Estimate(fit, 5, why, 100 * profile.shapes, settles=False, patience=patience)


PRICING = Solver(
    "pricing",
    "column generation, then CP-SAT on the cheap seats",
    "the costs, with few colors",
    loader(f"{__package__}.pricing.backend"),
    (
        Support(
            (Task.OPTIMIZE,), concepts_of(Move, Block, Swap, Envy), ALL_MOVES, (TOTAL_COST, WORST_COST), combines=True
        ),
    ),
    _estimate_pricing,
    _pricing_obstacle,
    exact=False,
)

# Brute force.

TINY_GAME: Annotated[int, Lowered(0)] = 7
"""Listing its 877 partitions takes less time than importing an engine."""
SMALL_GAME = 14
"""With its pruning, brute force still ends within minutes."""
AGENTS_TO_COUNT: Annotated[int, Lowered(0)] = 10
"""Up to here, if many partitions are stable, trying all takes less time than having an engine list those."""
MOST_AGENTS_TO_LIST = 400
AGENTS_TO_LIST_IN_CALLER = 10
"""For a core it ranks every coalition first, without a checkpoint."""


def _brute_force_obstacle(profile: Profile) -> str | None:
    if profile.agents > MOST_AGENTS_TO_LIST and fitting_sizes(profile.game):
        return f"it lists every partition, and {profile.agents:,} agents have too many"
    return None


def _estimate_brute_force(profile: Profile) -> Estimate:
    why = "few enough partitions to try them all"
    if profile.agents <= TINY_GAME:
        return Estimate(Fit.CERTAIN, 0.01, why)
    if not fitting_sizes(profile.game):
        return Estimate(Fit.CERTAIN, 0.01, "the bounds alone cannot be met")
    suits = profile.task is Task.COUNT and profile.agents <= AGENTS_TO_COUNT
    return Estimate(good_if(suits), 3**profile.agents / 10**4 if profile.agents <= SMALL_GAME else inf, why)


BRUTE_FORCE = Solver(
    "brute-force",
    "every partition",
    "a dozen agents",
    loader(f"{__package__}.brute_force.backend"),
    (full_support(concepts_of(Move, Block, Swap, Envy), GENERAL_TASKS, conditions=Conditions.ANY),),
    _estimate_brute_force,
    _brute_force_obstacle,
    fits_caller=lambda profile: profile.agents <= AGENTS_TO_LIST_IN_CALLER or not fitting_sizes(profile.game),
)

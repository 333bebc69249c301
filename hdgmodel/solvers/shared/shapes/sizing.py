"""How many shapes a game has, and where they come from. Cheap enough to ask before anything is built."""

from itertools import accumulate, chain
from math import comb, prod
from typing import Annotated

from hdgmodel.lowering import Lowered
from hdgmodel.model.concepts import ENVY_FREE, INDIVIDUAL, NASH, NONE, STRICT_CORE, Block, Move
from hdgmodel.model.condition import ALONE
from hdgmodel.model.game import Game
from hdgmodel.model.palette import OWN, Palette, palette_of
from hdgmodel.model.preference import Ranking
from hdgmodel.model.question import Question
from hdgmodel.model.sizes import largest_size
from hdgmodel.model.values import is_given_by_values
from hdgmodel.solvers.job import Job
from hdgmodel.solvers.shared.move_rules import MoveRules

REMEDY = "set max_size"
COUNTLESS = 10**18
CELLS_PER_LISTED_ITEM: Annotated[int, Lowered(1)] = 20
MOST_CELLS_FOR_LISTS: Annotated[int, Lowered(0)] = 10**7
MOST_COLORS_FOR_NARROWING: Annotated[int, Lowered(2)] = 8
"""With more, small blockers say little, and the sparse rows have a step for agents who are alone in their color."""
MOST_AGENTS_AS_BITS = 20_000
MOST_LEVELS = 2000
MOST_AGENTS_IN_A_WORD = 64
CROWD_PER_CLASS: Annotated[int, Lowered(0)] = 12
CROWD_PER_SEAT: Annotated[int, Lowered(0)] = 20
"""The fewest agents that a crowd has for each class, and for each seat of the largest coalition."""
MOST_AGENTS_BY_CLASSES = 12
"""The most agents for which the search by classes answers before the compiled search has loaded."""


def count_vectors(game: Game, size: int) -> int:
    """The number of head counts of at most this size, or an upper bound once that is in the millions."""
    caps = [min(heads, size) for heads in game.heads.values()]
    if 2 ** min(size, len(caps) - caps.count(0)) > 2 * COUNTLESS:
        return COUNTLESS  # So many have at most one agent of each color.
    if size * len(caps) > 10**6:
        if len(caps) > 60:
            return COUNTLESS
        of_any_size = prod(cap + 1 for cap in caps)
        without_caps = comb(size + len(caps), len(caps))
        return min(COUNTLESS, of_any_size, without_caps)

    # Count the head counts of each size, taking in one color at a time.
    by_size = [1] + [0] * size
    for cap in caps:
        below = [0, *accumulate(by_size)]
        by_size = [below[total + 1] - below[max(0, total - cap)] for total in range(size + 1)]
        if below[-1] > COUNTLESS:
            return COUNTLESS
    return sum(by_size) - 1


def may_be_alone(question: Question) -> bool:
    """Whether the moves always let one agent leave to be alone."""
    return MoveRules.of(question).may_always_be_alone


def is_solved_by_one_coalition(question: Question) -> bool:
    """Whether only envy is forbidden, and all agents may form one coalition. Then there is nobody outside to envy."""
    game = question.game
    may_all_sit_together = game.limits.min_size <= game.size <= largest_size(game)
    return question.concepts == (ENVY_FREE,) and may_all_sit_together and not game.constraints


def blocking_sizes(question: Question) -> tuple[int, int]:
    """The fewest and the most agents of a blocking coalition."""
    rules = MoveRules.of(question)
    return rules.least_size, rules.most_size


def needs_every_seat(job: Job) -> bool:
    """Whether an answer may have an agent sit where it would rather be alone."""
    question = job.question
    if job.excused or question.counts_deviators:
        return True
    moves = [concept for concept in question.concepts if isinstance(concept, Move)]
    needs_no_leave = any(move.condition.always_allows_being_alone for move in moves)
    leaves_freely = needs_no_leave and may_be_alone(question)
    blocks_by_itself = question.asks_for(Block) and blocking_sizes(question)[0] == 1
    return not (leaves_freely or blocks_by_itself)


def may_dissolve(question: Question) -> bool:
    """Whether a coalition that nobody prefers to being alone can be left out, since its members may as well be alone.

    That holds for the least cost of any partition, if no bound and no constraint stands in the way.
    """
    game = question.game
    is_free = question.concepts == (NONE,) and not game.constraints and game.limits.max_coalitions == game.size
    return is_free and question.asks_for_costs


def largest_judged(question: Question) -> int:
    """The most agents in a coalition that someone is in, or thinks of."""
    joined = question.game.limits.max_size + 1
    return max(joined, blocking_sizes(question)[1]) if question.asks_for(Block) else joined


def fits_table(question: Question) -> bool:
    """Whether each coalition's offers depend on that coalition alone, as the dense table needs."""
    if question.concepts == (ENVY_FREE,):
        return True  # Taking another's place changes no size, so no bound stands in its way.
    return question.concepts in ((NASH,), (INDIVIDUAL,)) and not MoveRules.of(question).minds_numbers


def suits_dense_table(job: Job) -> bool:
    """Large games with short lists have a table that is nearly all empty."""
    if not fits_table(job.question):
        return False
    return not uses_lists(job) or count_shapes(job) * len(job.game.classes) <= MOST_CELLS_FOR_LISTS


def outline_of_table(job: Job) -> tuple[object, ...]:
    """All that the size and the kind of a table depend on, besides the classes of the game."""
    question = job.question
    sizes = largest_size(job.game), largest_judged(question)
    return *sizes, question.asks_for(Block), needs_every_seat(job), may_dissolve(question), fits_table(question)


def lists_tolerated(job: Job) -> bool:
    """Whether the job's outcomes have only coalitions that no member would leave to be alone, and sums tell those."""
    return job.game.size <= MOST_AGENTS_IN_A_WORD and is_given_by_values(job.game) and not needs_every_seat(job)


def suits_cover(job: Job) -> bool:
    """Whether the search can take the job as an exact cover by tolerated coalitions."""
    return job.question.concepts == (NASH,) and fits_table(job.question) and lists_tolerated(job)


def suits_narrowing(job: Job) -> bool:
    """Whether the job asks for outcomes in the strict core alone, in a game that suits that concept's dense table."""
    question = job.question
    if question.concepts != (STRICT_CORE,) or question.counts_deviators:
        return False
    return len(job.game.heads) <= MOST_COLORS_FOR_NARROWING and not uses_lists(job)


def listed_palettes(game: Game, ranking: Ranking, color: str, below: int) -> list[Palette] | None:
    """The shares above a tier, as palettes for agents of this color; None if a share stands for many."""
    by = color if ranking.by == OWN else ranking.by
    palettes = []
    for (count, size), tier in ranking.shares.items():
        if tier >= below or (count == size and by == color):
            continue
        if len(game.heads) != 2 or by not in game.heads:
            return None
        palettes.append(palette_of({name: count if name == by else size - count for name in game.heads}))
    return palettes


def first_unlisted_tier(ranking: Ranking, color: str, every_seat: bool) -> int:
    """From this tier on, the ranks need not be told apart."""
    return ranking.rest if every_seat else ranking.rank({color: 1}, color) + 1


def _lists_all_it_wants(game: Game, ranking: Ranking, color: str, every_seat: bool) -> bool:
    below = first_unlisted_tier(ranking, color, every_seat)
    if every_seat:
        tiers = chain(ranking.palettes.values(), ranking.shares.values(), (tier for tier, _ in ranking.conditions))
        if max(tiers, default=0) > ranking.rest:
            return False
    if ranking.rest < below or any(tier < below and test != ALONE for tier, test in ranking.conditions):
        return False
    return listed_palettes(game, ranking, color, below) is not None


def uses_lists(job: Job) -> bool:
    """Whether everyone lists all that matters to it, and those lists are much shorter than a table of all shapes."""
    game = job.game
    every_seat = needs_every_seat(job)
    rankings = [group.preference for group in game.classes if isinstance(group.preference, Ranking)]
    if len(rankings) < len(game.classes):
        return False
    items = sum(len(ranking.palettes) + len(ranking.shares) for ranking in set(rankings))
    size = largest_judged(job.question) if job.question.asks_for(Block) else largest_size(game)
    if items >= count_vectors(game, size) * max(1, len(rankings) // CELLS_PER_LISTED_ITEM):
        return False
    colors = (group.color for group in game.classes)
    return all(_lists_all_it_wants(game, ranking, color, every_seat) for ranking, color in zip(rankings, colors))


def count_shapes(job: Job) -> int:
    """An upper bound on the rows of the table."""
    game = job.game
    size = largest_size(job.game)
    if (needs_every_seat(job) and not may_dissolve(job.question)) or not uses_lists(job):
        return count_vectors(game, size)
    palettes: set[Palette] = {((color, 1),) for color in game.heads}
    for preference in {group.preference for group in game.classes}:
        assert isinstance(preference, Ranking)
        palettes.update(preference.palettes)
    for group in game.classes:
        assert isinstance(group.preference, Ranking)
        below = first_unlisted_tier(group.preference, group.color, every_seat=False)
        palettes.update(listed_palettes(game, group.preference, group.color, below) or ())
    if game.has_a_color_for_each_agent:
        return len(palettes)  # No palette has a multiple.
    return sum(most_multiples(game, palette, size) for palette in palettes)


def most_multiples(game: Game, palette: Palette, size: int) -> int:
    """How many times the palette's head counts fit into the agents and into this size."""
    return min(size // sum(n for _, n in palette), *(game.heads.get(color, 0) // n for color, n in palette))


def fits_in_bits(game: Game) -> bool:
    """Whether the compiled search can hold every agent and every coalition."""
    return game.size <= MOST_AGENTS_AS_BITS and game.limits.max_coalitions <= MOST_LEVELS


def is_crowd(game: Game) -> bool:
    """Whether outcomes repeat shapes so often that copies should be counted, not chosen one by one."""
    if not fits_in_bits(game):
        return True
    has_large_classes = game.size >= CROWD_PER_CLASS * len(game.classes)
    return has_large_classes and game.size >= CROWD_PER_SEAT * max(1, largest_size(game))

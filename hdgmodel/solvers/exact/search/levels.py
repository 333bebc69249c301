"""What both kernels do at a level: add a coalition, list the branches, descend.

docs/methods/the-search.md has the rules.
"""

from collections.abc import Callable

from hdgmodel.machine.kernels import compiled, inlined

from .agent_sets import BRANCH, NOBODY, ONE, unsigned
from .bits import no_worse, tally
from .matching import base_of
from .state import Problem, State

# Why a kernel returns.
EXHAUSTED = 0  # no branch is left
PAUSED = 1  # the effort is spent
SEATED = 2  # the chosen coalitions have a seat for everybody
NEEDS_ROOM = 3  # `State.candidates` is full, and a kernel cannot allocate

NO_SCORE = 1e300
"""Is worse than the score of any group. A score is the number of a group's candidates, divided by its weight."""
MOST_IN_A_BYTE = 255


@compiled
def add_coalition(problem: Problem, state: State, depth: int, shape: int) -> None:
    """Rule 1: makes level `depth` from the one before it and one more coalition, which is still empty."""
    previous = depth - 1
    base = base_of(depth)
    previous_base = base_of(previous)
    words = state.free.shape[1]
    colors = len(problem.color_total)
    state.chosen[previous] = shape

    # Nobody will accept a later seat that is worse than the new offer.
    for agent in range(state.worst.shape[1]):
        offer = problem.join[shape, agent]
        state.worst[depth, agent] = min(state.worst[previous, agent], offer)

    for word in range(words):
        # The earlier coalitions keep their members for now. Whoever prefers the new offer is no longer content there.
        for coalition in range(previous):
            row = base + coalition
            previous_row = previous_base + coalition
            not_lured = no_worse(problem.stay, state.chosen[coalition], problem.join, shape, word)
            state.content[row, word] = state.content[previous_row, word] & not_lured
            state.seated[row, word] = state.seated[previous_row, word]

        # The members of the new coalition do not hear its own offer, so the ranks of the level before count.
        new_row = base + previous
        state.content[new_row, word] = no_worse(problem.stay, shape, state.worst, previous, word)
        state.seated[new_row, word] = NOBODY
        state.free[depth, word] = state.free[previous, word]

    # Take its seats off what is left.
    for color in range(colors):
        state.heads_left[depth, color] = state.heads_left[previous, color]
    for part in range(problem.part_start[shape], problem.part_start[shape + 1]):
        state.heads_left[depth, problem.part_color[part]] -= problem.part_heads[part]

    size = problem.size[shape]
    state.totals[depth].unseated = state.totals[previous].unseated - size
    state.totals[depth].nontrivial = state.totals[previous].nontrivial + (1 if size > 1 else 0)


@inlined
def _rest_fits(problem: Problem, agents: int, coalitions: int, nontrivial: int) -> bool:
    """Whether the bounds leave room for `agents` more, after `coalitions` of which `nontrivial` have two or more."""
    limits = problem.limits
    slots = limits.max_coalitions - coalitions
    large_slots = min(slots, limits.max_nontrivial - nontrivial)

    # A case may ask for more coalitions. Each takes one agent, and each nontrivial one a second.
    pairs_missing = max(0, problem.fewest.nontrivial - nontrivial)
    coalitions_missing = max(pairs_missing, problem.fewest.coalitions - coalitions)
    if agents < pairs_missing + coalitions_missing:
        return False

    # The other slots hold one agent each.
    most_agents = large_slots * limits.max_size + slots - large_slots
    return large_slots >= 0 and (agents == 0 or limits.min_size <= agents <= most_agents)


@inlined
def can_be_added(problem: Problem, state: State, depth: int, shape: int) -> bool:
    """Rules 3 and 11, which hold whatever the agents prefer."""
    row = unsigned(shape)
    newest = unsigned(state.chosen[max(0, depth - 1)])
    size = problem.size[row]

    # Rule 3: the agents who remain must fit the bounds.
    nontrivial = state.totals[depth].nontrivial + (1 if size > 1 else 0)
    unseated = state.totals[depth].unseated - size
    if not _rest_fits(problem, unseated, depth + 1, nontrivial):
        return False

    # Rule 11: of two coalitions of one color, neither size may divide the other.
    # Earlier levels have already compared the shape with the older coalitions.
    fits = True
    only_color = problem.divisible[row]
    if only_color >= 0 and depth and only_color == problem.divisible[newest]:
        newest_size = problem.size[newest]
        if size != newest_size:
            fits &= max(size, newest_size) % min(size, newest_size) != 0

    # Rule 3: each color must have enough agents left.
    first_part = unsigned(problem.part_start[row])
    end_part = unsigned(problem.part_start[row + ONE])
    for part in range(first_part, end_part):
        color = unsigned(problem.part_color[part])
        fits &= problem.part_heads[part] <= state.heads_left[depth, color]
    return fits


@inlined
def dropped_many(before: int, after: int) -> bool:
    """Whether a round of rule 6 dropped more than a tenth of the candidates, so that another is worth its time."""
    return 10 * after < 9 * before


@compiled
def count_support(state: State, count: int) -> None:
    """Notes in `support` how many of the level's `count` candidates suit each agent."""
    words = unsigned(state.free.shape[1])
    width = state.support.shape[1]
    for agent in range(width):
        state.support[0, agent] = 0

    # Counting in bytes takes a quarter of the vector instructions, so count in batches that cannot overflow one.
    for first in range(0, count, MOST_IN_A_BYTE):
        end = min(count, first + MOST_IN_A_BYTE)
        for position in range(unsigned(first), unsigned(end)):
            for word in range(words):
                tally(state.batch_support, 0, word, state.suited[position, word])

        for agent in range(unsigned(width)):
            state.support[0, agent] += state.batch_support[0, agent]
            state.batch_support[0, agent] = 0


@compiled
def count_suiting(state: State, group: int, count: int, enough: float) -> int:
    """How many of the level's `count` candidates suit someone in `state.sets[group]`. It stops above `enough`."""
    words = unsigned(state.free.shape[1])
    suiting = 0
    for position in range(unsigned(count)):
        suited = NOBODY
        for word in range(words):
            suited |= state.suited[position, word] & state.sets[group, word]
        suiting += suited != NOBODY
        if suiting > enough:
            break
    return suiting


@compiled
def list_branches(problem: Problem, state: State, depth: int, start: int, count: int, for_group: int) -> bool:
    """Moves the branches to the front of the level's candidates. Says whether rule 8 chose them, and not rule 7.

    The level has `count` candidates from `start` on, and `for_group` of them suit the group `BRANCH`.
    """
    words = state.free.shape[1]

    # Rule 8: count the candidates of at least the average size, rounded up.
    slots = problem.limits.max_coalitions - depth
    average = -(-state.totals[depth].unseated // slots)
    large = 0
    for position in range(start, start + count):
        large += problem.size[state.candidates[position]] >= average
    takes_large = large < for_group

    # Both parts keep the order of the table, which has the largest shapes first.
    branches = 0
    others = 0
    for position in range(count):
        shape = state.candidates[start + position]
        suited = NOBODY
        for word in range(words):
            suited |= state.suited[position, word] & state.sets[BRANCH, word]

        is_branch = (problem.size[shape] >= average) if takes_large else (suited != NOBODY)
        if is_branch:
            state.candidates[start + branches] = shape
            branches += 1
        else:
            state.scratch[others] = shape
            others += 1
    for position in range(others):
        state.candidates[start + branches + position] = state.scratch[position]

    span = state.span[depth]
    span.next_branch = start
    span.branches_end = start + branches
    span.candidates_end = start + count
    return takes_large


@inlined
def descend(
    problem: Problem, state: State, effort: int, match: Callable[..., bool], expand: Callable[..., bool]
) -> int:
    """Goes on depth first, and returns why it stopped.

    `match` fills a level's coalitions, and `expand` lists its candidates. Each returns False at a dead end.
    This must be inlined: numba cannot cache a kernel that passes functions in a call.
    """
    depth = state.status.depth

    # A new search starts at the root, where every shape is a candidate.
    if not state.status.nodes:
        state.status.nodes = 1
        if not expand(problem, state, depth, 0, len(problem.size)):
            return EXHAUSTED

    while depth >= state.status.floor:
        state.status.depth = depth
        position = state.span[depth].next_branch
        end = state.span[depth].candidates_end

        # Go back up if the level has nothing left to try.
        has_branches = position < state.span[depth].branches_end
        if not has_branches and not (state.span[depth].has_last_branch and position < end):
            depth -= 1
            continue

        # Stop before anything changes, so that the next call can go on from here.
        if effort <= 0:
            return PAUSED
        untried = end - position
        if end + untried > len(state.candidates):
            return NEEDS_ROOM

        # A node costs a test of each candidate and a fixed amount, and both grow with the depth.
        state.status.nodes += 1
        effort -= (untried + 20) * (1 + depth // 8)

        # Rule 15: expand the same level again, without the candidates that have been tried.
        if not has_branches:
            if not expand(problem, state, depth, position, end):
                depth -= 1
            continue

        # Rules 1 and 2: take the next branch.
        state.span[depth].next_branch += 1
        add_coalition(problem, state, depth + 1, state.candidates[position])
        if not match(problem, state, depth + 1):
            continue
        if not state.totals[depth + 1].unseated:
            return SEATED

        # Rule 9: the next level gets the candidates from this branch on. Outcomes with an earlier one have been seen.
        if expand(problem, state, depth + 1, position, end):
            depth += 1
    return EXHAUSTED

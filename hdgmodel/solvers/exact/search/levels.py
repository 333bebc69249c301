"""What both kernels do at a level: add a coalition, list the branches, descend.

docs/methods/the-search.md has the rules.
"""

from collections.abc import Callable

from hdgmodel.machine.kernels import compiled, inlined

from .agent_sets import BRANCH, NOBODY, ONE, unsigned
from .bits import no_worse, tally
from .matching import first_row_of
from .state import Problem, Stack

# Why a kernel returns.
EXHAUSTED = 0  # no branch is left
PAUSED = 1  # the effort is spent
SEATED = 2  # the chosen coalitions have a seat for everybody
NEEDS_ROOM = 3  # `Stack.candidates` is full, and a kernel cannot allocate

NO_SCORE = 1e300
"""Is worse than the score of any group. A score is the number of a group's candidates, divided by its weight."""
MOST_IN_A_BYTE = 255


@compiled
def add_coalition(problem: Problem, stack: Stack, depth: int, shape: int) -> None:
    """Rule 1: makes level `depth` from the one before it and one more coalition, which is still empty."""
    previous = depth - 1
    first_row = first_row_of(depth)
    previous_first_row = first_row_of(previous)
    words = stack.free.shape[1]
    colors = len(problem.color_total)
    stack.chosen[previous] = shape

    # Nobody will accept a later seat that is worse than the new offer.
    for agent in range(stack.worst.shape[1]):
        offer = problem.join[shape, agent]
        stack.worst[depth, agent] = min(stack.worst[previous, agent], offer)

    for word in range(words):
        # The earlier coalitions keep their members for now. Whoever prefers the new offer is no longer content there.
        for coalition in range(previous):
            row = first_row + coalition
            previous_row = previous_first_row + coalition
            not_lured = no_worse(problem.stay, stack.chosen[coalition], problem.join, shape, word)
            stack.would_stay[row, word] = stack.would_stay[previous_row, word] & not_lured
            stack.seated[row, word] = stack.seated[previous_row, word]

        # The members of the new coalition do not hear its own offer, so the ranks of the level before count.
        new_row = first_row + previous
        stack.would_stay[new_row, word] = no_worse(problem.stay, shape, stack.worst, previous, word)
        stack.seated[new_row, word] = NOBODY
        stack.free[depth, word] = stack.free[previous, word]

    # Take its seats off what is left.
    for color in range(colors):
        stack.heads_left[depth, color] = stack.heads_left[previous, color]
    for quota in range(problem.quota_start[shape], problem.quota_start[shape + 1]):
        stack.heads_left[depth, problem.quota_color[quota]] -= problem.quota_heads[quota]

    size = problem.size[shape]
    stack.totals[depth].unseated = stack.totals[previous].unseated - size
    stack.totals[depth].nontrivial = stack.totals[previous].nontrivial + (1 if size > 1 else 0)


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
def can_be_added(problem: Problem, stack: Stack, depth: int, shape: int) -> bool:
    """Rules 3 and 11, which hold whatever the agents prefer."""
    row = unsigned(shape)
    newest = unsigned(stack.chosen[max(0, depth - 1)])
    size = problem.size[row]

    # Rule 3: the agents who remain must fit the bounds.
    nontrivial = stack.totals[depth].nontrivial + (1 if size > 1 else 0)
    unseated = stack.totals[depth].unseated - size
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
    first_quota = unsigned(problem.quota_start[row])
    end_quota = unsigned(problem.quota_start[row + ONE])
    for quota in range(first_quota, end_quota):
        color = unsigned(problem.quota_color[quota])
        fits &= problem.quota_heads[quota] <= stack.heads_left[depth, color]
    return fits


@inlined
def dropped_many(before: int, after: int) -> bool:
    """Whether a round of rule 6 dropped more than a tenth of the candidates, so that another is worth its time."""
    return 10 * after < 9 * before


@compiled
def count_support(stack: Stack, count: int) -> None:
    """Notes in `support` how many of the level's `count` candidates suit each agent."""
    words = unsigned(stack.free.shape[1])
    width = stack.support.shape[1]
    for agent in range(width):
        stack.support[0, agent] = 0

    # Counting in bytes takes a quarter of the vector instructions, so count in batches that cannot overflow one.
    for first in range(0, count, MOST_IN_A_BYTE):
        end = min(count, first + MOST_IN_A_BYTE)
        for position in range(unsigned(first), unsigned(end)):
            for word in range(words):
                tally(stack.batch_support, 0, word, stack.suited[position, word])

        for agent in range(unsigned(width)):
            stack.support[0, agent] += stack.batch_support[0, agent]
            stack.batch_support[0, agent] = 0


@compiled
def count_suiting(stack: Stack, group: int, count: int, enough: float) -> int:
    """How many of the level's `count` candidates suit someone in `stack.sets[group]`. It stops above `enough`."""
    words = unsigned(stack.free.shape[1])
    suiting = 0
    for position in range(unsigned(count)):
        suited = NOBODY
        for word in range(words):
            suited |= stack.suited[position, word] & stack.sets[group, word]
        suiting += suited != NOBODY
        if suiting > enough:
            break
    return suiting


@compiled
def list_branches(problem: Problem, stack: Stack, depth: int, start: int, count: int, for_group: int) -> bool:
    """Moves the branches to the front of the level's candidates. Says whether rule 8 chose them, and not rule 7.

    The level has `count` candidates from `start` on, and `for_group` of them suit the group `BRANCH`.
    """
    words = stack.free.shape[1]

    # Rule 8: count the candidates of at least the average size, rounded up.
    slots = problem.limits.max_coalitions - depth
    average = -(-stack.totals[depth].unseated // slots)
    large = 0
    for position in range(start, start + count):
        large += problem.size[stack.candidates[position]] >= average
    takes_large = large < for_group

    # The branches and the others keep the order of the table, which has the largest shapes first.
    branches = 0
    others = 0
    for position in range(count):
        shape = stack.candidates[start + position]
        suited = NOBODY
        for word in range(words):
            suited |= stack.suited[position, word] & stack.sets[BRANCH, word]

        is_branch = (problem.size[shape] >= average) if takes_large else (suited != NOBODY)
        if is_branch:
            stack.candidates[start + branches] = shape
            branches += 1
        else:
            stack.scratch[others] = shape
            others += 1
    for position in range(others):
        stack.candidates[start + branches + position] = stack.scratch[position]

    cursor = stack.cursor[depth]
    cursor.next_branch = start
    cursor.branches_end = start + branches
    cursor.candidates_end = start + count
    return takes_large


@inlined
def descend(
    problem: Problem, stack: Stack, effort: int, match: Callable[..., bool], expand: Callable[..., bool]
) -> int:
    """Goes on depth first, and returns why it stopped.

    `match` fills a level's coalitions, and `expand` lists its candidates. Each returns False at a dead end.
    This must be inlined: numba cannot cache a kernel that passes functions in a call.
    """
    depth = stack.status.depth

    # A new search starts at the root, where every shape is a candidate.
    if not stack.status.nodes:
        stack.status.nodes = 1
        if not expand(problem, stack, depth, 0, len(problem.size)):
            return EXHAUSTED

    while depth >= stack.status.floor:
        stack.status.depth = depth
        position = stack.cursor[depth].next_branch
        end = stack.cursor[depth].candidates_end

        # Go back up if the level has nothing left to try.
        has_branches = position < stack.cursor[depth].branches_end
        if not has_branches and not (stack.cursor[depth].has_last_branch and position < end):
            depth -= 1
            continue

        # Stop before anything changes, so that the next call can go on from here.
        if effort <= 0:
            return PAUSED
        untried = end - position
        if end + untried > len(stack.candidates):
            return NEEDS_ROOM

        # A node costs a test of each candidate and a fixed amount, and both grow with the depth.
        stack.status.nodes += 1
        effort -= (untried + 20) * (1 + depth // 8)

        # Rule 15: expand the same level again, without the candidates that have been tried.
        if not has_branches:
            if not expand(problem, stack, depth, position, end):
                depth -= 1
            continue

        # Rules 1 and 2: take the next branch.
        stack.cursor[depth].next_branch += 1
        add_coalition(problem, stack, depth + 1, stack.candidates[position])
        if not match(problem, stack, depth + 1):
            continue
        if not stack.totals[depth + 1].unseated:
            return SEATED

        # Rule 9: the next level gets the candidates from this branch on. Outcomes with an earlier one have been seen.
        if expand(problem, stack, depth + 1, position, end):
            depth += 1
    return EXHAUSTED

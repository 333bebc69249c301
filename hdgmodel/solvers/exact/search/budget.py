"""The kernel that finds outcomes with at most `stack.status.budget` deviators: rules 12 to 15 of
docs/methods/the-search.md.

A level's candidates lie in `stack.candidates` from `start` on. A candidate's *number* counts from there, and is its row
in `stack.suited` and in `stack.deviators_with`. The latter holds, for each color, the fewest deviators of an outcome
with that candidate. A *quota* is the seats of one color in one shape.
"""

from hdgmodel.machine.kernels import compiled
from hdgmodel.machine.words import count_bits

from .agent_sets import (
    AVAILABLE,
    BRANCH,
    GROUP,
    NOBODY,
    ONE,
    STRANDED,
    SUPPORTED,
    UNPLACED,
    count_of_color,
    first_agent,
    lacks_vetoer,
    set_to_agent,
)
from .bits import best_of, keep_better, no_worse
from .levels import NO_SCORE, can_be_added, count_suiting, count_support, descend, dropped_many, list_branches
from .matching import add_displaceable, augment, find_available, first_row_of, unseat_deviators
from .state import Problem, Stack

NO_GROUP = -1


@compiled
def _match_most(problem: Problem, stack: Stack, depth: int) -> bool:
    """Rule 12: fills as many seats as possible with agents who would stay. False if the rest is over the budget."""
    first_row = first_row_of(depth)
    budget = stack.status.budget
    unseat_deviators(stack, depth)

    # Empty seats are counted afresh. A certain deviator remains one in all deeper levels.
    for color in range(len(problem.color_total)):
        stack.empty_seats[depth, color] = 0
        stack.certain_deviators[depth, color] = stack.certain_deviators[depth - 1, color]

    all_empty = 0
    unguarded = 0
    for coalition in range(depth):
        shape = stack.chosen[coalition]
        row = first_row + coalition
        for quota in range(problem.quota_start[shape], problem.quota_start[shape + 1]):
            color = problem.quota_color[quota]
            empty = problem.quota_heads[quota] - count_of_color(problem, stack.seated, row, color)
            while empty and augment(problem, stack, depth, coalition, color):
                empty -= 1
            stack.empty_seats[depth, color] += empty
            all_empty += empty

        # One deviator may both fill a seat and cast a veto, so the two numbers are not added.
        unguarded += lacks_vetoer(problem, shape, stack.would_stay, row)
        if max(all_empty, unguarded) > budget:
            return False

    stack.totals[depth].unguarded = unguarded
    return True


@compiled
def _over_budget(stack: Stack, number: int) -> int:
    """Rule 14: by how much the deviators of a candidate pass the budget. It can stay if this is 0 or less."""
    total = 0
    for color in range(stack.deviators_with.shape[1]):
        total += stack.deviators_with[number, color]
    return total - stack.status.budget


@compiled
def _count_own_empty_seats(problem: Problem, stack: Stack, depth: int, shape: int, number: int) -> None:
    """Rule 4: notes the deviators that the level has if the candidate is chosen, before its offers are heard."""
    deviators = stack.deviators_with

    # Rule 14: start from the deviators that the level has without the candidate.
    for color in range(len(problem.color_total)):
        empty = stack.empty_seats[depth, color]
        deviators[number, color] = max(empty, stack.certain_deviators[depth, color])
        stack.empty_ahead[color] = 0

    for quota in range(problem.quota_start[shape], problem.quota_start[shape + 1]):
        color = problem.quota_color[quota]
        seats = problem.quota_heads[quota]
        willing = 0
        available = 0
        for word in range(problem.color_words[color].start, problem.color_words[color].stop):
            of_color = stack.suited[number, word] & problem.color_agents[color, word]
            willing += count_bits(of_color)
            available += count_bits(of_color & stack.sets[AVAILABLE, word])

        # Each seat that no available agent would take adds an empty seat, here or elsewhere.
        empty_after = stack.empty_seats[depth, color] + seats - available
        deviators[number, color] = max(deviators[number, color], empty_after)

        # Rule 5 goes on from the seats that nobody at all would take.
        stack.empty_ahead[color] = max(0, seats - willing)


@compiled
def _look_ahead(problem: Problem, stack: Stack, depth: int, shape: int, number: int, excess: int) -> int:
    """Rule 5: adds up the seats that the candidate's offers would leave empty in each chosen coalition.

    `excess` is by how much the candidate is over the budget so far. Returns the new one, as soon as it is above 0.
    """
    first_row = first_row_of(depth)
    deviators = stack.deviators_with
    empty_ahead = stack.empty_ahead

    # The newest coalition comes first.
    coalition = depth
    while coalition and excess <= 0:
        coalition -= 1
        host = stack.chosen[coalition]
        row = first_row + coalition
        for quota in range(problem.quota_start[host], problem.quota_start[host + 1]):
            color = problem.quota_color[quota]
            willing = 0
            for word in range(problem.color_words[color].start, problem.color_words[color].stop):
                not_lured = no_worse(problem.stay, host, problem.join, shape, word)
                staying = not_lured & stack.would_stay[row, word]
                willing += count_bits(staying & problem.color_agents[color, word])
            empty_ahead[color] += max(0, problem.quota_heads[quota] - willing)

            # This is a second bound on the color's deviators, and the larger one counts.
            if empty_ahead[color] > deviators[number, color]:
                excess += empty_ahead[color] - deviators[number, color]
                deviators[number, color] = empty_ahead[color]
    return excess


@compiled
def _filter(problem: Problem, stack: Stack, depth: int, first: int, start: int) -> int:
    """Rules 3 to 5: of `candidates[first:start]`, copies those within the budget to `start`. Returns how many."""
    find_available(problem, stack, depth)
    may_add_unguarded = stack.totals[depth].unguarded < stack.status.budget

    # Each shape is tested under the next free number, and keeps that number if it passes.
    number = 0
    for inherited in range(first, start):
        shape = stack.candidates[inherited]
        if not can_be_added(problem, stack, depth, shape):
            continue

        # Note who would stay in the shape. Unavailable agents count too, since their old seats may stay empty.
        for word in range(stack.free.shape[1]):
            stack.suited[number, word] = no_worse(problem.stay, shape, stack.worst, depth, word)

        _count_own_empty_seats(problem, stack, depth, shape, number)
        excess = _over_budget(stack, number)
        if excess > 0:
            continue

        # Rule 12: a veto that no content agent would cast needs one more deviator.
        if not may_add_unguarded and lacks_vetoer(problem, shape, stack.suited, number):
            continue

        if _look_ahead(problem, stack, depth, shape, number, excess) <= 0:
            stack.candidates[start + number] = shape
            number += 1
    return number


@compiled
def _mark_supported_and_unplaced(stack: Stack, depth: int, count: int) -> None:
    """Notes as `SUPPORTED` whom some candidate suits, and as `UNPLACED` who can be content nowhere."""
    first_row = first_row_of(depth)
    for word in range(stack.free.shape[1]):
        supported = NOBODY
        for number in range(count):
            supported |= stack.suited[number, word]

        content_somewhere = NOBODY
        for row in range(first_row, first_row + depth):
            content_somewhere |= stack.would_stay[row, word]

        stack.sets[SUPPORTED, word] = supported
        stack.sets[UNPLACED, word] = ~(supported | content_somewhere)


@compiled
def _drop_too_tempting(problem: Problem, stack: Stack, depth: int, start: int, count: int) -> int:
    """One round of rule 6, which drops the candidates that strand too many agents. Returns how many remain."""
    words = stack.free.shape[1]
    colors = len(problem.color_total)
    suited = stack.suited
    best_seat = stack.best_seat
    deviators = stack.deviators_with
    _mark_supported_and_unplaced(stack, depth, count)

    # Find the best seat that each agent could still get, in a candidate or a chosen shape.
    for word in range(words):
        best_of(best_seat, problem.stay, stack.candidates, start, start + count, word)
        for coalition in range(depth):
            keep_better(best_seat, 0, problem.stay, stack.chosen[coalition], word)

    # The candidates close ranks: each moves to the number `kept`, and is overwritten there if it fails.
    kept = 0
    for number in range(count):
        shape = stack.candidates[start + number]

        # The candidate strands an agent whom it does not suit, but who prefers its offer to that seat.
        # The unplaced agents are stranded by every candidate.
        for word in range(words):
            willing = suited[number, word]
            suited[kept, word] = willing
            tempted = ~no_worse(best_seat, 0, problem.join, shape, word)
            stack.sets[STRANDED, word] = (tempted & ~willing) | stack.sets[UNPLACED, word]

        # Rules 13 and 14: all of them would deviate.
        for color in range(colors):
            stranded = count_of_color(problem, stack.sets, STRANDED, color)
            certain = max(stranded, stack.certain_deviators[depth, color])
            deviators[kept, color] = max(deviators[number, color], certain)

        stack.candidates[start + kept] = shape
        is_within_budget = _over_budget(stack, kept) <= 0
        kept += is_within_budget  # This spares the processor a branch.
    return kept


@compiled
def _gather_group(problem: Problem, stack: Stack, depth: int, agent: int) -> bool:
    """Rule 7: notes a free agent's group as `GROUP`, and says whether some candidate suits it."""
    set_to_agent(stack, GROUP, agent)
    add_displaceable(problem, stack, depth, GROUP, problem.color_of[agent])

    supported = NOBODY
    for word in range(stack.free.shape[1]):
        supported |= stack.sets[GROUP, word] & stack.sets[SUPPORTED, word]
    return supported != NOBODY


@compiled
def _fewest_deviators(problem: Problem, stack: Stack, depth: int) -> int:
    """Brings the level's certain deviators up to date, and returns the bound of rule 14."""
    total = 0
    for color in range(len(problem.color_total)):
        # Rule 13: count the free agents whose group has no candidate. A supported agent's group has one.
        certain = 0
        color_words = problem.color_words[color]
        for word in range(color_words.start, color_words.stop):
            unsupported = stack.free[depth, word] & ~stack.sets[SUPPORTED, word]
            unsupported &= problem.color_agents[color, word]
            while unsupported:
                agent = first_agent(word, unsupported)
                has_candidate = _gather_group(problem, stack, depth, agent)
                if not has_candidate:
                    certain += 1
                unsupported &= unsupported - ONE

        # Rule 14: they may be the ones who fill the empty seats.
        known = max(stack.certain_deviators[depth, color], certain)
        stack.certain_deviators[depth, color] = known
        total += max(known, stack.empty_seats[depth, color])
    return total


@compiled
def _pick_group(problem: Problem, stack: Stack, depth: int, count: int) -> int:
    """Rule 7: notes as `BRANCH` the group with the lowest score, and returns how many candidates suit it.

    The score is that number divided by the blame of the group's free agent. If no group has any, it returns `NO_GROUP`.
    """
    words = stack.free.shape[1]
    best_score = NO_SCORE
    branches = NO_GROUP

    for word in range(words):
        free = stack.free[depth, word]
        while free:
            agent = first_agent(word, free)
            free &= free - ONE
            blame = stack.blame[agent]

            # A group has at least the candidates of its free agent, which may be too many already.
            if stack.support[0, agent] / blame >= best_score:
                continue

            # A group without candidates has been counted by rule 13, and there is nothing to try for it.
            if not _gather_group(problem, stack, depth, agent):
                continue

            suiting = count_suiting(stack, GROUP, count, float(best_score * blame))
            score = suiting / blame
            if score < best_score:
                best_score = score
                branches = suiting
                for group_word in range(words):
                    stack.sets[BRANCH, group_word] = stack.sets[GROUP, group_word]
    return branches


@compiled
def _blame_unplaced(stack: Stack, depth: int) -> None:
    """Rule 10: blames a dead end on the free agents who could be content nowhere."""
    for word in range(stack.free.shape[1]):
        unplaced = stack.free[depth, word] & stack.sets[UNPLACED, word]
        while unplaced:
            stack.blame[first_agent(word, unplaced)] += 1
            unplaced &= unplaced - ONE


@compiled
def _expand(problem: Problem, stack: Stack, depth: int, first: int, start: int) -> bool:
    """Lists a level's candidates from `start` on, out of `candidates[first:start]`. False if it is a dead end."""
    count = _filter(problem, stack, depth, first, start)

    # Rule 6, for as long as it pays.
    count_before = 2 * count  # so that there is a first round
    while count and dropped_many(count_before, count):
        count_before = count
        count = _drop_too_tempting(problem, stack, depth, start, count)

    if not count:
        # `UNPLACED` belongs to this level only if rule 6 has run.
        if problem.learns and count_before:
            _blame_unplaced(stack, depth)
        return False

    # Rules 13 and 14.
    _mark_supported_and_unplaced(stack, depth, count)
    if _fewest_deviators(problem, stack, depth) > stack.status.budget:
        return False

    count_support(stack, count)
    branches = _pick_group(problem, stack, depth, count)
    cursor = stack.cursor[depth]
    if branches == NO_GROUP:
        # Rule 15: only deviators are left to seat, and any candidate may take them.
        cursor.next_branch = start
        cursor.branches_end = start + count
        cursor.candidates_end = start + count
        cursor.has_last_branch = False
        return True

    # Rule 15: a group may go without a new coalition, but no outcome can go without a large shape (rule 8).
    takes_large = list_branches(problem, stack, depth, start, count, branches)
    cursor.has_last_branch = not takes_large
    return True


@compiled
def advance(problem: Problem, stack: Stack, effort: int) -> int:
    """Searches on from where it stopped, for about `effort` tests of a candidate. Returns why it stopped."""
    return descend(problem, stack, effort, _match_most, _expand)

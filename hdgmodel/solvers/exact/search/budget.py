"""The kernel that finds outcomes with at most `state.status.budget` deviators: rules 12 to 15 of
docs/methods/the-search.md.

Candidates are laid out as in `kernel.py`. Each also has a row of `state.deviators_with`, which holds for each color the
fewest deviators of an outcome with that candidate.
"""

from hdgmodel.machine.kernels import compiled
from hdgmodel.machine.words import count_bits

from .agent_sets import (
    AVAILABLE,
    BRANCH,
    GROUP,
    NOBODY,
    ONE,
    SUPPORTED,
    UNPLACED,
    count_of_color,
    first_agent,
    lacks_vetoer,
    set_to_agent,
)
from .bits import best_of, keep_better, no_worse
from .levels import NO_SCORE, can_be_added, count_suiting, count_support, descend, dropped_many, list_branches
from .matching import add_displaceable, augment, base_of, find_available, unseat_deviators
from .state import Problem, State

NO_GROUP = -1


@compiled
def _match_most(problem: Problem, state: State, depth: int) -> bool:
    """Rule 12: fills as many seats as possible with agents who would stay. False if the rest is over the budget."""
    base = base_of(depth)
    budget = state.status.budget
    unseat_deviators(state, depth)

    # Empty seats are counted afresh. A certain deviator remains one in all deeper levels.
    for color in range(len(problem.color_total)):
        state.empty_seats[depth, color] = 0
        state.certain_deviators[depth, color] = state.certain_deviators[depth - 1, color]

    all_empty = 0
    unguarded = 0
    for coalition in range(depth):
        shape = state.chosen[coalition]
        row = base + coalition
        for part in range(problem.part_start[shape], problem.part_start[shape + 1]):
            color = problem.part_color[part]
            empty = problem.part_heads[part] - count_of_color(problem, state.seated, row, color)
            while empty and augment(problem, state, depth, coalition, color):
                empty -= 1
            state.empty_seats[depth, color] += empty
            all_empty += empty

        # One deviator may both fill a seat and cast a veto, so the two numbers are not added.
        unguarded += lacks_vetoer(problem, shape, state.content, row)
        if max(all_empty, unguarded) > budget:
            return False

    state.totals[depth].unguarded = unguarded
    return True


@compiled
def _over_budget(state: State, position: int) -> int:
    """Rule 14: by how much the deviators of a candidate pass the budget. It can stay if this is 0 or less."""
    total = 0
    for color in range(state.deviators_with.shape[1]):
        total += state.deviators_with[position, color]
    return total - state.status.budget


@compiled
def _filter(problem: Problem, state: State, depth: int, first: int, start: int) -> int:
    """Rules 3 to 5: of `candidates[first:start]`, copies those within the budget to `start`. Returns their number."""
    base = base_of(depth)
    words = state.free.shape[1]
    colors = len(problem.color_total)
    budget = state.status.budget
    stay = problem.stay
    join = problem.join
    part_start = problem.part_start
    part_color = problem.part_color
    part_heads = problem.part_heads
    color_words = problem.color_words
    color_agents = problem.color_agents
    content = state.content
    suited = state.suited
    deviators = state.deviators_with
    empty_ahead = state.empty_ahead

    find_available(problem, state, depth)
    kept = 0
    for position in range(first, start):
        shape = state.candidates[position]
        if not can_be_added(problem, state, depth, shape):
            continue

        # Note who would stay in the shape. Unavailable agents count too, since their old seats may stay empty.
        for word in range(words):
            suited[kept, word] = no_worse(stay, shape, state.worst, depth, word)

        # Rule 14: start from the deviators that the level has without the candidate.
        for color in range(colors):
            empty = state.empty_seats[depth, color]
            deviators[kept, color] = max(empty, state.certain_deviators[depth, color])
            empty_ahead[color] = 0

        # Rule 4: each of its seats that no available agent would take adds an empty seat, here or elsewhere.
        for part in range(part_start[shape], part_start[shape + 1]):
            color = part_color[part]
            willing = 0
            available = 0
            for word in range(color_words[color].start, color_words[color].stop):
                of_color = suited[kept, word] & color_agents[color, word]
                willing += count_bits(of_color)
                available += count_bits(of_color & state.sets[AVAILABLE, word])
            empty_after = state.empty_seats[depth, color] + part_heads[part] - available
            deviators[kept, color] = max(deviators[kept, color], empty_after)
            empty_ahead[color] = max(0, part_heads[part] - willing)

        excess = _over_budget(state, kept)
        if excess > 0:
            continue

        # Rule 12: a veto that no content agent would cast needs one more deviator.
        if state.totals[depth].unguarded == budget and lacks_vetoer(problem, shape, suited, kept):
            continue

        # Rule 5: add up the seats that its offers would leave empty in each chosen coalition, the newest first.
        coalition = depth
        while coalition and excess <= 0:
            coalition -= 1
            host = state.chosen[coalition]
            for part in range(part_start[host], part_start[host + 1]):
                color = part_color[part]
                willing = 0
                for word in range(color_words[color].start, color_words[color].stop):
                    not_lured = no_worse(stay, host, join, shape, word)
                    staying = not_lured & content[base + coalition, word]
                    willing += count_bits(staying & color_agents[color, word])
                empty_ahead[color] += max(0, part_heads[part] - willing)

                # This is a second bound on the color's deviators, and the larger one counts.
                if empty_ahead[color] > deviators[kept, color]:
                    excess += empty_ahead[color] - deviators[kept, color]
                    deviators[kept, color] = empty_ahead[color]

        if excess <= 0:
            state.candidates[start + kept] = shape
            kept += 1
    return kept


@compiled
def _mark_supported_and_unplaced(state: State, depth: int, count: int) -> None:
    """Notes as `SUPPORTED` whom some candidate suits, and as `UNPLACED` who can be content nowhere."""
    base = base_of(depth)
    for word in range(state.free.shape[1]):
        supported = NOBODY
        for position in range(count):
            supported |= state.suited[position, word]

        content_somewhere = NOBODY
        for row in range(base, base + depth):
            content_somewhere |= state.content[row, word]

        state.sets[SUPPORTED, word] = supported
        state.sets[UNPLACED, word] = ~(supported | content_somewhere)


@compiled
def _drop_too_tempting(problem: Problem, state: State, depth: int, start: int, count: int) -> int:
    """One round of rule 6, which drops the candidates that strand too many agents. Returns how many remain."""
    words = state.free.shape[1]
    colors = len(problem.color_total)
    suited = state.suited
    best_seat = state.best_seat
    deviators = state.deviators_with
    _mark_supported_and_unplaced(state, depth, count)

    # Find the best seat that each agent could still get, in a candidate or a chosen shape.
    for word in range(words):
        best_of(best_seat, problem.stay, state.candidates, start, start + count, word)
        for coalition in range(depth):
            keep_better(best_seat, 0, problem.stay, state.chosen[coalition], word)

    kept = 0
    for position in range(count):
        shape = state.candidates[start + position]

        # The candidate strands an agent whom it does not suit, but who prefers its offer to that seat.
        # The row `GROUP` is not in use yet, so it collects these agents and the unplaced ones.
        for word in range(words):
            willing = suited[position, word]
            suited[kept, word] = willing
            tempted = ~no_worse(best_seat, 0, problem.join, shape, word)
            state.sets[GROUP, word] = (tempted & ~willing) | state.sets[UNPLACED, word]

        # Rules 13 and 14: all of them would deviate.
        for color in range(colors):
            stranded = count_of_color(problem, state.sets, GROUP, color)
            certain = max(stranded, state.certain_deviators[depth, color])
            deviators[kept, color] = max(deviators[position, color], certain)

        state.candidates[start + kept] = shape
        kept += _over_budget(state, kept) <= 0
    return kept


@compiled
def _gather_group(problem: Problem, state: State, depth: int, agent: int) -> bool:
    """Rule 7: notes a free agent's group as `GROUP`, and says whether some candidate suits it."""
    set_to_agent(state, GROUP, agent)
    add_displaceable(problem, state, depth, GROUP, problem.color_of[agent])

    supported = NOBODY
    for word in range(state.free.shape[1]):
        supported |= state.sets[GROUP, word] & state.sets[SUPPORTED, word]
    return supported != NOBODY


@compiled
def _fewest_deviators(problem: Problem, state: State, depth: int) -> int:
    """Brings the level's certain deviators up to date, and returns the bound of rule 14."""
    total = 0
    for color in range(len(problem.color_total)):
        # Rule 13: count the free agents whose group has no candidate. A supported agent's group has one.
        certain = 0
        color_words = problem.color_words[color]
        for word in range(color_words.start, color_words.stop):
            unsupported = state.free[depth, word] & ~state.sets[SUPPORTED, word]
            unsupported &= problem.color_agents[color, word]
            while unsupported:
                agent = first_agent(word, unsupported)
                certain += not _gather_group(problem, state, depth, agent)
                unsupported &= unsupported - ONE

        # Rule 14: they may be the ones who fill the empty seats.
        known = max(state.certain_deviators[depth, color], certain)
        state.certain_deviators[depth, color] = known
        total += max(known, state.empty_seats[depth, color])
    return total


@compiled
def _pick_group(problem: Problem, state: State, depth: int, count: int) -> int:
    """Rule 7: notes as `BRANCH` the group with the lowest score, and returns how many candidates suit it.

    The score is that number divided by the blame of the group's free agent. If no group has any, it returns `NO_GROUP`.
    """
    words = state.free.shape[1]
    best_score = NO_SCORE
    branches = NO_GROUP

    for word in range(words):
        free = state.free[depth, word]
        while free:
            agent = first_agent(word, free)
            free &= free - ONE
            blame = state.blame[agent]

            # A group has at least the candidates of its free agent, which may be too many already.
            if state.support[0, agent] / blame >= best_score:
                continue

            # A group without candidates has been counted by rule 13, and there is nothing to try for it.
            if not _gather_group(problem, state, depth, agent):
                continue

            suiting = count_suiting(state, GROUP, count, float(best_score * blame))
            score = suiting / blame
            if score < best_score:
                best_score = score
                branches = suiting
                for group_word in range(words):
                    state.sets[BRANCH, group_word] = state.sets[GROUP, group_word]
    return branches


@compiled
def _blame_unplaced(state: State, depth: int) -> None:
    """Rule 10: blames a dead end on the free agents who could be content nowhere."""
    for word in range(state.free.shape[1]):
        unplaced = state.free[depth, word] & state.sets[UNPLACED, word]
        while unplaced:
            state.blame[first_agent(word, unplaced)] += 1
            unplaced &= unplaced - ONE


@compiled
def _expand(problem: Problem, state: State, depth: int, first: int, start: int) -> bool:
    """Lists a level's candidates from `start` on, out of `candidates[first:start]`. False if it is a dead end."""
    count = _filter(problem, state, depth, first, start)

    # Rule 6, for as long as it pays.
    count_before = 2 * count  # so that there is a first round
    while count and dropped_many(count_before, count):
        count_before = count
        count = _drop_too_tempting(problem, state, depth, start, count)

    if not count:
        # `UNPLACED` belongs to this level only if rule 6 has run.
        if problem.learns and count_before:
            _blame_unplaced(state, depth)
        return False

    # Rules 13 and 14.
    _mark_supported_and_unplaced(state, depth, count)
    if _fewest_deviators(problem, state, depth) > state.status.budget:
        return False

    count_support(state, count)
    branches = _pick_group(problem, state, depth, count)
    span = state.span[depth]
    if branches == NO_GROUP:
        # Rule 15: only deviators are left to seat, and any candidate may take them.
        span.next_branch = start
        span.branches_end = start + count
        span.candidates_end = start + count
        span.has_last_branch = False
        return True

    # Rule 15: a group may go without a new coalition, but no outcome can go without a large shape (rule 8).
    takes_large = list_branches(problem, state, depth, start, count, branches)
    span.has_last_branch = not takes_large
    return True


@compiled
def advance(problem: Problem, state: State, effort: int) -> int:
    """Searches on from where it stopped, for about `effort` tests of a candidate. Returns why it stopped."""
    return descend(problem, state, effort, _match_most, _expand)

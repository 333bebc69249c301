"""The kernel for stable outcomes. The rules are those of docs/methods/the-search.md, and `state.py` describes the
arrays.

A level has `count` candidates, which stand in `stack.candidates` from `start` on. The one at `start + position` suits
the agents in `stack.suited[position]`. To drop some, a loop copies each to the position `kept`, and raises `kept` only
if the candidate passes. That spares a jump which the processor could not predict.
"""

from hdgmodel.machine.kernels import compiled, inlined
from hdgmodel.machine.words import count_bits

from .agent_sets import (
    AVAILABLE,
    BRANCH,
    GROUP,
    NOBODY,
    ONE,
    PUT_OFF,
    UNPLACED,
    bit,
    count_of_color,
    first_agent,
    lacks_vetoer,
    set_to_agent,
    unsigned,
)
from .bits import best_of, keep_better, no_worse
from .levels import NO_SCORE, can_be_added, count_suiting, count_support, descend, dropped_many, list_branches
from .matching import add_displaceable, augment, find_available, first_row_of, unseat_deviators
from .state import Problem, Stack

BLAME_KEPT = 0.985
"""The share of blame that outlasts a dead end. Recent dead ends say more about this part of the tree than old ones."""
PUT_OFF_FACTOR = 4
"""Multiplies the score of a group that a repeated shape would suit, since one more copy settles almost nothing."""


@compiled
def _match(problem: Problem, stack: Stack, depth: int) -> bool:
    """Rule 2: repairs the matching of the level before. False if the chosen coalitions cannot all be filled."""
    first_row = first_row_of(depth)
    unseat_deviators(stack, depth)

    for coalition in range(depth):
        shape = stack.chosen[coalition]
        row = first_row + coalition
        for quota in range(problem.quota_start[shape], problem.quota_start[shape + 1]):
            color = problem.quota_color[quota]
            empty_seats = problem.quota_heads[quota] - count_of_color(problem, stack.seated, row, color)
            for _ in range(empty_seats):
                if not augment(problem, stack, depth, coalition, color):
                    return False

        # Any content vetoer will do here. `seating.py` sees to it that one gets a seat.
        if lacks_vetoer(problem, shape, stack.would_stay, row):
            return False
    return True


@inlined
def _drop_luring(
    problem: Problem, stack: Stack, host: int, row: int, color: int, needed: int, start: int, count: int
) -> int:
    """Rule 5 for one color of the chosen shape `host`, whose content agents are `stack.would_stay[row]`.

    Keeps the candidates whose offers leave at least `needed` of those agents content, and returns their number.
    """
    stay = problem.stay
    join = problem.join
    color_agents = problem.color_agents
    would_stay = stack.would_stay
    candidates = stack.candidates
    suited_rows = stack.scratch

    # Skip the empty words at both ends. The host is filled, so some word has a content agent of the color.
    first_word = unsigned(problem.color_words[color].start)
    end_word = unsigned(problem.color_words[color].stop)
    while not would_stay[row, first_word] & color_agents[color, first_word]:
        first_word += ONE
    while not would_stay[row, end_word - ONE] & color_agents[color, end_word - ONE]:
        end_word -= ONE

    kept = 0
    for position in range(count):
        shape = candidates[unsigned(start + position)]

        # Count those who like the host no less than the candidate's offer.
        staying = 0
        for word in range(first_word, end_word):
            willing = would_stay[unsigned(row), word] & color_agents[unsigned(color), word]
            not_lured = no_worse(stay, host, join, shape, word)
            staying += count_bits(not_lured & willing)

        candidates[unsigned(start + kept)] = shape
        suited_rows[unsigned(kept)] = suited_rows[unsigned(position)]
        kept += staying >= needed
    return kept


@inlined
def _has_lost_agents(problem: Problem, stack: Stack, previous_row: int, row: int, color: int) -> bool:
    """Whether someone of the color is in `stack.would_stay[previous_row]`, but no longer in `stack.would_stay[row]`."""
    words = problem.color_words[color]
    has_lost = False
    for word in range(words.start, words.stop):
        lured = stack.would_stay[previous_row, word] & ~stack.would_stay[row, word]
        has_lost |= (lured & problem.color_agents[color, word]) != NOBODY
    return has_lost


@compiled
def _look_ahead(problem: Problem, stack: Stack, depth: int, start: int, count: int) -> int:
    """Rule 5: drops the candidates whose offers would leave a chosen shape short of agents. Returns how many remain."""
    # The rows of `stack.would_stay` at which this level and the one before begin.
    first_row = first_row_of(depth)
    previous_first_row = first_row_of(depth - 1)
    newest = depth - 1

    # The rows of `suited` are long, so they move only once, at the end. Until then, note each candidate's row.
    # `_drop_luring` drops from these notes too. `unsigned` only spares numba its test for a negative index.
    suited_rows = stack.scratch
    for position in range(unsigned(count)):
        suited_rows[position] = position

    # Each chosen shape in turn is the host that the candidates lure agents from, the newest first.
    for coalition in range(newest, -1, -1):
        host = stack.chosen[coalition]
        row = first_row + coalition

        # All copies of the host draw on the same agents, so test them together, at the last copy.
        copies = 0
        last_copy = coalition
        for other in range(depth):
            if stack.chosen[other] == host:
                copies += 1
                last_copy = other
        if coalition != last_copy:
            continue

        # A quota is the host's seats of one color.
        for quota in range(problem.quota_start[host], problem.quota_start[host + 1]):
            color = problem.quota_color[quota]

            # Unless the host is new or has lost someone, the candidates passed this very test a level ago.
            needs_test = coalition == newest
            if not needs_test:
                needs_test = _has_lost_agents(problem, stack, previous_first_row + coalition, row, color)
            if needs_test:
                needed = copies * problem.quota_heads[quota]
                count = _drop_luring(problem, stack, host, row, color, needed, start, count)

    # Bring `suited` back in line with the candidates that remain.
    for position in range(unsigned(count)):
        old_position = unsigned(suited_rows[position])
        for word in range(unsigned(stack.suited.shape[1])):
            stack.suited[position, word] = stack.suited[old_position, word]
    return count


@compiled
def _filter(problem: Problem, stack: Stack, depth: int, first: int, start: int) -> int:
    """Rules 3 to 5: of `candidates[first:start]`, copies those that pass to `start`. Returns their number."""
    words = unsigned(stack.free.shape[1])
    stay = problem.stay
    quota_start = problem.quota_start
    quota_color = problem.quota_color
    quota_heads = problem.quota_heads
    color_words = problem.color_words
    color_agents = problem.color_agents
    suited = stack.suited
    sets = stack.sets
    candidates = stack.candidates

    find_available(problem, stack, depth)
    kept = 0
    for position in range(first, start):
        shape = candidates[unsigned(position)]
        if not can_be_added(problem, stack, depth, shape):
            continue

        # Note the available agents who would stay in the shape.
        row = unsigned(kept)
        for word in range(words):
            would_stay = no_worse(stay, shape, stack.worst, depth, word)
            suited[row, word] = would_stay & sets[AVAILABLE, word]

        # Rule 4: they must fill the seats of each color, and cast each veto.
        can_be_filled = True
        first_quota = unsigned(quota_start[unsigned(shape)])
        end_quota = unsigned(quota_start[unsigned(shape + 1)])
        for quota in range(first_quota, end_quota):
            color = unsigned(quota_color[quota])
            first_word = unsigned(color_words[color].start)
            end_word = unsigned(color_words[color].stop)
            willing = 0
            for word in range(first_word, end_word):
                willing += count_bits(suited[row, word] & color_agents[color, word])
            can_be_filled &= willing >= quota_heads[quota]
        if can_be_filled:
            candidates[unsigned(start + kept)] = shape
            kept += not lacks_vetoer(problem, shape, suited, kept)

    if problem.looks_ahead:
        kept = _look_ahead(problem, stack, depth, start, kept)
    return kept


@compiled
def _drop_too_tempting(problem: Problem, stack: Stack, depth: int, start: int, count: int) -> int:
    """One round of rule 6. Returns how many candidates remain."""
    words = unsigned(stack.free.shape[1])
    stay = problem.stay
    join = problem.join
    suited = stack.suited
    best_seat = stack.best_seat
    candidates = stack.candidates

    # Find the best seat that each agent could still get, in a candidate or a chosen shape.
    for word in range(words):
        best_of(best_seat, stay, candidates, start, start + count, word)
        for coalition in range(depth):
            keep_better(best_seat, 0, stay, stack.chosen[coalition], word)

    # A candidate strands an agent whom it does not suit, but who prefers its offer to that seat.
    kept = 0
    for position in range(count):
        shape = candidates[unsigned(start + position)]
        stranded = NOBODY
        for word in range(words):
            willing = suited[unsigned(position), word]
            tempted = ~no_worse(best_seat, 0, join, shape, word)
            stranded |= tempted & ~willing
            suited[unsigned(kept), word] = willing
        candidates[unsigned(start + kept)] = shape
        kept += stranded == NOBODY
    return kept


@inlined
def _mark_unplaced_and_put_off(problem: Problem, stack: Stack, depth: int, first_row: int, word: int) -> None:
    """Fills in one word of the sets `UNPLACED` and `PUT_OFF`."""
    content_somewhere = NOBODY
    put_off = NOBODY
    for coalition in range(depth):
        would_stay = stack.would_stay[first_row + coalition, word]
        content_somewhere |= would_stay

        # Rule 10: a shape counts as repeated if it was chosen twice in a row.
        if problem.learns and coalition and stack.chosen[coalition] == stack.chosen[coalition - 1]:
            put_off |= would_stay

    stack.sets[PUT_OFF, word] = put_off
    stack.sets[UNPLACED, word] = stack.free[depth, word] & ~content_somewhere


@inlined
def _largest_support(stack: Stack, group: int) -> int:
    """The most candidates that suit one agent of the group. The whole group has no fewer."""
    largest = 0
    for word in range(stack.free.shape[1]):
        members = stack.sets[group, word]
        while members:
            largest = max(largest, stack.support[0, first_agent(word, members)])
            members &= members - ONE
    return largest


@inlined
def _learn_from_dead_end(stack: Stack, culprit: int) -> None:
    """Rule 10: all blame fades towards 1, and the agent whose group had no candidate gets more."""
    for agent in range(unsigned(len(stack.blame))):
        stack.blame[agent] = 1 + (stack.blame[agent] - 1) * BLAME_KEPT
    stack.blame[culprit] += 1


@compiled
def _pick_group(problem: Problem, stack: Stack, depth: int, count: int) -> int:
    """Rule 7: notes as `BRANCH` the group with the lowest score, and returns how many candidates suit it.

    The score is that number divided by the group's weight, which comes from rule 10. Without learning, the weight is 1.
    `stack.support[0, agent]` is the number of candidates that suit the agent. A result of 0 means a dead end.
    """
    first_row = first_row_of(depth)
    words = stack.free.shape[1]
    best_score = NO_SCORE
    branches = count  # the candidates that suit the best group
    best_agent = -1  # the free agent of the best group

    # First the cheap groups. An unplaced agent is free, and content in no chosen coalition. It could take
    # nobody's seat, so it is a group by itself, and is never put off.
    for word in range(words):
        _mark_unplaced_and_put_off(problem, stack, depth, first_row, word)
        unplaced = stack.sets[UNPLACED, word]
        while unplaced:
            agent = first_agent(word, unplaced)
            unplaced &= unplaced - ONE  # Clears the lowest bit, which is this agent.
            score = stack.support[0, agent] / stack.blame[agent]
            if score < best_score:
                best_score = score
                branches = stack.support[0, agent]
                best_agent = agent
    set_to_agent(stack, BRANCH, best_agent)  # The set is empty if no agent is unplaced.

    # Then the groups of the other free agents, unless this is already a dead end.
    for word in range(words if branches else 0):
        others = stack.free[depth, word] & ~stack.sets[UNPLACED, word]
        while others:
            agent = first_agent(word, others)
            others &= others - ONE

            # A group has at least the candidates of its free agent, which may be too many already.
            blame = stack.blame[agent]
            is_put_off = stack.sets[PUT_OFF, word] & bit(agent)
            weight = blame / PUT_OFF_FACTOR if is_put_off else blame
            if stack.support[0, agent] >= best_score * weight:
                continue

            # Gather the group. It is put off if any of its agents is.
            set_to_agent(stack, GROUP, agent)
            add_displaceable(problem, stack, depth, GROUP, problem.color_of[agent])
            for group_word in range(words):
                if stack.sets[GROUP, group_word] & stack.sets[PUT_OFF, group_word]:
                    weight = blame / PUT_OFF_FACTOR

            # Counting its candidates takes long, so first try the same bound with each of its agents.
            too_many = best_score * weight
            if _largest_support(stack, GROUP) >= too_many:
                continue

            # The count stops once it passes `too_many`. Such a group loses anyway.
            suiting = count_suiting(stack, GROUP, count, float(too_many))
            score = suiting / weight
            if score < best_score:
                best_score = score
                branches = suiting
                best_agent = agent
                for group_word in range(words):
                    stack.sets[BRANCH, group_word] = stack.sets[GROUP, group_word]

    if not branches and problem.learns:
        _learn_from_dead_end(stack, best_agent)
    return branches


@compiled
def _expand(problem: Problem, stack: Stack, depth: int, first: int, start: int) -> bool:
    """Lists a level's candidates from `start` on, out of `candidates[first:start]`. False if it is a dead end."""
    count = _filter(problem, stack, depth, first, start)

    # Rule 6, for as long as it pays.
    count_before = 2 * count  # so that there is a first round
    while count and dropped_many(count_before, count):
        count_before = count
        count = _drop_too_tempting(problem, stack, depth, start, count)

    # Rules 7 and 8: choose the branches.
    count_support(stack, count)
    branches = _pick_group(problem, stack, depth, count)
    if not branches:
        return False
    list_branches(problem, stack, depth, start, count, branches)
    return True


@compiled
def advance(problem: Problem, stack: Stack, effort: int) -> int:
    """Searches on from where it stopped, for about `effort` tests of a candidate. Returns why it stopped."""
    return descend(problem, stack, effort, _match, _expand)

"""The kernel for stable outcomes. The rules are those of docs/methods/the-search.md, and `state.py` describes the
arrays.

A level has `count` candidates, which stand in `state.candidates` from `start` on. The one at `start + position` suits
the agents in `state.suited[position]`. To drop some, a loop copies each to the position `kept`, and raises `kept` only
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
from .matching import add_displaceable, augment, base_of, find_available, unseat_deviators
from .state import Problem, State

BLAME_KEPT = 0.985
"""The share of blame that outlasts a dead end. Recent dead ends say more about this part of the tree than old ones."""
PUT_OFF_FACTOR = 4
"""Multiplies the score of a group that a repeated shape would suit, since one more copy settles almost nothing."""


@compiled
def _match(problem: Problem, state: State, depth: int) -> bool:
    """Rule 2: repairs the matching of the level before. False if the chosen coalitions cannot all be filled."""
    base = base_of(depth)
    unseat_deviators(state, depth)

    for coalition in range(depth):
        shape = state.chosen[coalition]
        row = base + coalition
        for part in range(problem.part_start[shape], problem.part_start[shape + 1]):
            color = problem.part_color[part]
            empty_seats = problem.part_heads[part] - count_of_color(problem, state.seated, row, color)
            for _ in range(empty_seats):
                if not augment(problem, state, depth, coalition, color):
                    return False

        # Any content vetoer will do here. `seating.py` sees to it that one gets a seat.
        if lacks_vetoer(problem, shape, state.content, row):
            return False
    return True


@inlined
def _drop_luring(
    problem: Problem, state: State, host: int, row: int, color: int, needed: int, start: int, count: int
) -> int:
    """Rule 5 for one color of the chosen shape `host`, whose content agents are `state.content[row]`.

    Keeps the candidates whose offers leave at least `needed` of those agents content, and returns their number.
    """
    stay = problem.stay
    join = problem.join
    color_agents = problem.color_agents
    content = state.content
    candidates = state.candidates
    suited_rows = state.scratch

    # Skip the empty words at both ends. The host is filled, so some word has a content agent of the color.
    first_word = unsigned(problem.color_words[color].start)
    end_word = unsigned(problem.color_words[color].stop)
    while not content[row, first_word] & color_agents[color, first_word]:
        first_word += ONE
    while not content[row, end_word - ONE] & color_agents[color, end_word - ONE]:
        end_word -= ONE

    kept = 0
    for position in range(count):
        shape = candidates[unsigned(start + position)]

        # Count those who like the host no less than the candidate's offer.
        staying = 0
        for word in range(first_word, end_word):
            willing = content[unsigned(row), word] & color_agents[unsigned(color), word]
            not_lured = no_worse(stay, host, join, shape, word)
            staying += count_bits(not_lured & willing)

        candidates[unsigned(start + kept)] = shape
        suited_rows[unsigned(kept)] = suited_rows[unsigned(position)]
        kept += staying >= needed
    return kept


@inlined
def _has_lost_agents(problem: Problem, state: State, previous_row: int, row: int, color: int) -> bool:
    """Whether someone of the color is in `state.content[previous_row]`, but no longer in `state.content[row]`."""
    words = problem.color_words[color]
    has_lost = False
    for word in range(words.start, words.stop):
        lured = state.content[previous_row, word] & ~state.content[row, word]
        has_lost |= (lured & problem.color_agents[color, word]) != NOBODY
    return has_lost


@compiled
def _look_ahead(problem: Problem, state: State, depth: int, start: int, count: int) -> int:
    """Rule 5: drops the candidates whose offers would leave a chosen shape short of agents. Returns how many remain."""
    # The rows of `state.content` at which this level and the one before begin.
    base = base_of(depth)
    previous_base = base_of(depth - 1)
    newest = depth - 1

    # The rows of `suited` are long, so they move only once, at the end. Until then, note each candidate's row.
    # `_drop_luring` drops from these notes too. `unsigned` only spares numba its test for a negative index.
    suited_rows = state.scratch
    for position in range(unsigned(count)):
        suited_rows[position] = position

    # Each chosen shape in turn is the host that the candidates lure agents from, the newest first.
    for coalition in range(newest, -1, -1):
        host = state.chosen[coalition]
        row = base + coalition

        # All copies of the host draw on the same agents, so test them together, at the last copy.
        copies = 0
        last_copy = coalition
        for other in range(depth):
            if state.chosen[other] == host:
                copies += 1
                last_copy = other
        if coalition != last_copy:
            continue

        # A part is the host's seats of one color.
        for part in range(problem.part_start[host], problem.part_start[host + 1]):
            color = problem.part_color[part]

            # Unless the host is new or has lost someone, the candidates passed this very test a level ago.
            needs_test = coalition == newest
            if not needs_test:
                needs_test = _has_lost_agents(problem, state, previous_base + coalition, row, color)
            if needs_test:
                needed = copies * problem.part_heads[part]
                count = _drop_luring(problem, state, host, row, color, needed, start, count)

    # Bring `suited` back in line with the candidates that remain.
    for position in range(unsigned(count)):
        old_position = unsigned(suited_rows[position])
        for word in range(unsigned(state.suited.shape[1])):
            state.suited[position, word] = state.suited[old_position, word]
    return count


@compiled
def _filter(problem: Problem, state: State, depth: int, first: int, start: int) -> int:
    """Rules 3 to 5: of `candidates[first:start]`, copies those that pass to `start`. Returns their number."""
    words = unsigned(state.free.shape[1])
    stay = problem.stay
    part_start = problem.part_start
    part_color = problem.part_color
    part_heads = problem.part_heads
    color_words = problem.color_words
    color_agents = problem.color_agents
    suited = state.suited
    sets = state.sets
    candidates = state.candidates

    find_available(problem, state, depth)
    kept = 0
    for position in range(first, start):
        shape = candidates[unsigned(position)]
        if not can_be_added(problem, state, depth, shape):
            continue

        # Note the available agents who would stay in the shape.
        row = unsigned(kept)
        for word in range(words):
            content = no_worse(stay, shape, state.worst, depth, word)
            suited[row, word] = content & sets[AVAILABLE, word]

        # Rule 4: they must fill the seats of each color, and cast each veto.
        can_be_filled = True
        first_part = unsigned(part_start[unsigned(shape)])
        end_part = unsigned(part_start[unsigned(shape + 1)])
        for part in range(first_part, end_part):
            color = unsigned(part_color[part])
            first_word = unsigned(color_words[color].start)
            end_word = unsigned(color_words[color].stop)
            willing = 0
            for word in range(first_word, end_word):
                willing += count_bits(suited[row, word] & color_agents[color, word])
            can_be_filled &= willing >= part_heads[part]
        if can_be_filled:
            candidates[unsigned(start + kept)] = shape
            kept += not lacks_vetoer(problem, shape, suited, kept)

    if problem.looks_ahead:
        kept = _look_ahead(problem, state, depth, start, kept)
    return kept


@compiled
def _drop_too_tempting(problem: Problem, state: State, depth: int, start: int, count: int) -> int:
    """One round of rule 6. Returns how many candidates remain."""
    words = unsigned(state.free.shape[1])
    stay = problem.stay
    join = problem.join
    suited = state.suited
    best_seat = state.best_seat
    candidates = state.candidates

    # Find the best seat that each agent could still get, in a candidate or a chosen shape.
    for word in range(words):
        best_of(best_seat, stay, candidates, start, start + count, word)
        for coalition in range(depth):
            keep_better(best_seat, 0, stay, state.chosen[coalition], word)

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
def _mark_unplaced_and_put_off(problem: Problem, state: State, depth: int, base: int, word: int) -> None:
    """Fills in one word of the sets `UNPLACED` and `PUT_OFF`."""
    content_somewhere = NOBODY
    put_off = NOBODY
    for coalition in range(depth):
        content = state.content[base + coalition, word]
        content_somewhere |= content

        # Rule 10: a shape counts as repeated if it was chosen twice in a row.
        if problem.learns and coalition and state.chosen[coalition] == state.chosen[coalition - 1]:
            put_off |= content

    state.sets[PUT_OFF, word] = put_off
    state.sets[UNPLACED, word] = state.free[depth, word] & ~content_somewhere


@inlined
def _largest_support(state: State, group: int) -> int:
    """The most candidates that suit one agent of the group. The whole group has no fewer."""
    largest = 0
    for word in range(state.free.shape[1]):
        members = state.sets[group, word]
        while members:
            largest = max(largest, state.support[0, first_agent(word, members)])
            members &= members - ONE
    return largest


@inlined
def _learn_from_dead_end(state: State, culprit: int) -> None:
    """Rule 10: all blame fades towards 1, and the agent whose group had no candidate gets more."""
    for agent in range(unsigned(len(state.blame))):
        state.blame[agent] = 1 + (state.blame[agent] - 1) * BLAME_KEPT
    state.blame[culprit] += 1


@compiled
def _pick_group(problem: Problem, state: State, depth: int, count: int) -> int:
    """Rule 7: notes as `BRANCH` the group with the lowest score, and returns how many candidates suit it.

    The score is that number divided by the group's weight, which comes from rule 10. Without learning, the weight is 1.
    `state.support[0, agent]` is the number of candidates that suit the agent. A result of 0 means a dead end.
    """
    base = base_of(depth)
    words = state.free.shape[1]
    best_score = NO_SCORE
    branches = count  # the candidates that suit the best group
    best_agent = -1  # the free agent of the best group

    # First the cheap groups. An unplaced agent is free, and content in no chosen coalition. It could take
    # nobody's seat, so it is a group by itself, and is never put off.
    for word in range(words):
        _mark_unplaced_and_put_off(problem, state, depth, base, word)
        unplaced = state.sets[UNPLACED, word]
        while unplaced:
            agent = first_agent(word, unplaced)
            unplaced &= unplaced - ONE  # Clears the lowest bit, which is this agent.
            score = state.support[0, agent] / state.blame[agent]
            if score < best_score:
                best_score = score
                branches = state.support[0, agent]
                best_agent = agent
    set_to_agent(state, BRANCH, best_agent)  # The set is empty if no agent is unplaced.

    # Then the groups of the other free agents, unless this is already a dead end.
    for word in range(words if branches else 0):
        others = state.free[depth, word] & ~state.sets[UNPLACED, word]
        while others:
            agent = first_agent(word, others)
            others &= others - ONE

            # A group has at least the candidates of its free agent, which may be too many already.
            blame = state.blame[agent]
            is_put_off = state.sets[PUT_OFF, word] & bit(agent)
            weight = blame / PUT_OFF_FACTOR if is_put_off else blame
            if state.support[0, agent] >= best_score * weight:
                continue

            # Gather the group. It is put off if any of its agents is.
            set_to_agent(state, GROUP, agent)
            add_displaceable(problem, state, depth, GROUP, problem.color_of[agent])
            for group_word in range(words):
                if state.sets[GROUP, group_word] & state.sets[PUT_OFF, group_word]:
                    weight = blame / PUT_OFF_FACTOR

            # Counting its candidates takes long, so first try the same bound with each of its agents.
            too_many = best_score * weight
            if _largest_support(state, GROUP) >= too_many:
                continue

            # The count stops once it passes `too_many`. Such a group loses anyway.
            suiting = count_suiting(state, GROUP, count, float(too_many))
            score = suiting / weight
            if score < best_score:
                best_score = score
                branches = suiting
                best_agent = agent
                for group_word in range(words):
                    state.sets[BRANCH, group_word] = state.sets[GROUP, group_word]

    if not branches and problem.learns:
        _learn_from_dead_end(state, best_agent)
    return branches


@compiled
def _expand(problem: Problem, state: State, depth: int, first: int, start: int) -> bool:
    """Lists a level's candidates from `start` on, out of `candidates[first:start]`. False if it is a dead end."""
    count = _filter(problem, state, depth, first, start)

    # Rule 6, for as long as it pays.
    count_before = 2 * count  # so that there is a first round
    while count and dropped_many(count_before, count):
        count_before = count
        count = _drop_too_tempting(problem, state, depth, start, count)

    # Rules 7 and 8: choose the branches.
    count_support(state, count)
    branches = _pick_group(problem, state, depth, count)
    if not branches:
        return False
    list_branches(problem, state, depth, start, count, branches)
    return True


@compiled
def advance(problem: Problem, state: State, effort: int) -> int:
    """Searches on from where it stopped, for about `effort` tests of a candidate. Returns why it stopped."""
    return descend(problem, state, effort, _match, _expand)

"""Branch and propagate, compiled."""

from hdgmodel.machine.kernels import compiled, inlined
from hdgmodel.machine.words import count_bits, lowest_bit

from .bits import best_of, keep_better, no_worse
from .levels import (
    AVAILABLE,
    BRANCH,
    GROUP,
    NOBODY,
    ONE,
    PUT_OFF,
    UNPLACED,
    augment,
    base_of,
    bit,
    can_be_added,
    close,
    count_of_color,
    count_support,
    descend,
    find_available,
    lacks_vetoer,
    list_branches,
    touching,
    unseat_deviators,
    unsigned,
)
from .state import Problem, State

BLAME_KEPT = 0.985
"""At each dead end. Recent dead ends say more about this part of the tree than old ones."""
PUT_OFF_FACTOR = 4
"""A set that a repeated shape would content counts as so many times larger: one more copy settles almost nothing."""


@compiled
def _match(p: Problem, s: State, depth: int) -> bool:
    """Fills all chosen coalitions at once with agents who would stay, repairing the matching at hand."""
    base = base_of(depth)
    unseat_deviators(s, depth)
    for i in range(depth):
        shape = s.chosen[i]
        for part in range(p.part_start[shape], p.part_start[shape + 1]):
            color = p.part_color[part]
            for _ in range(p.part_heads[part] - count_of_color(p, s.seated, base + i, color)):
                if not augment(p, s, depth, i, color):
                    return False
        if lacks_vetoer(p, shape, s.content, base + i):
            return False
    return True


@inlined
def _sparing(p: Problem, s: State, host: int, row: int, color: int, needed: int, start: int, count: int) -> int:
    """Keeps the candidates whose offers leave the host enough agents of the color. Returns their number."""
    stay, join, content, color_agents, candidates = p.stay, p.join, s.content, p.color_agents, s.candidates
    mask_rows = s.spare
    low, high = unsigned(p.color_words[color].start), unsigned(p.color_words[color].stop)
    # The host is filled, so some word has an agent of the color.
    while not content[row, low] & color_agents[color, low]:
        low += ONE
    while not content[row, high - ONE] & color_agents[color, high - ONE]:
        high -= ONE
    kept = 0
    for position in range(count):
        shape, willing = candidates[unsigned(start + position)], 0
        for w in range(low, high):
            members = content[unsigned(row), w] & color_agents[unsigned(color), w]
            willing += count_bits(no_worse(stay, host, join, shape, w) & members)
        candidates[unsigned(start + kept)] = shape
        mask_rows[unsigned(kept)] = mask_rows[unsigned(position)]
        kept += willing >= needed
    return kept


@compiled
def _look_ahead(p: Problem, s: State, depth: int, start: int, count: int) -> int:
    """Drops the candidates whose offers would leave the copies of a chosen shape short. Returns how many remain."""
    base, before = base_of(depth), base_of(depth - 1)
    # The masks move only once, at the end. Until then `spare` has the row of each candidate's mask.
    for position in range(unsigned(count)):
        s.spare[position] = position
    for i in range(depth - 1, -1, -1):
        host, copies, last_copy = s.chosen[i], 0, i
        for other in range(depth):
            if s.chosen[other] == host:
                copies, last_copy = copies + 1, other
        if i != last_copy:
            continue
        for part in range(p.part_start[host], p.part_start[host + 1]):
            color, is_new_test = p.part_color[part], i == depth - 1
            if not is_new_test:
                # Unless the host has lost someone, the candidates passed this very test a level ago.
                for w in range(p.color_words[color].start, p.color_words[color].stop):
                    lost = s.content[before + i, w] & ~s.content[base + i, w] & p.color_agents[color, w]
                    is_new_test |= lost != NOBODY
            if is_new_test:
                count = _sparing(p, s, host, base + i, color, copies * p.part_heads[part], start, count)
    for position in range(unsigned(count)):
        row = unsigned(s.spare[position])
        for w in range(unsigned(s.masks.shape[1])):
            s.masks[position, w] = s.masks[row, w]
    return count


@compiled
def _filter(p: Problem, s: State, depth: int, first: int, last: int) -> int:
    """Copies to `last` the shapes that can be added here, and notes who would stay in each. Returns their number."""
    words, stay, masks, sets, candidates = unsigned(s.free.shape[1]), p.stay, s.masks, s.sets, s.candidates
    part_start, part_color, part_heads, color_words, color_agents = (
        p.part_start, p.part_color, p.part_heads, p.color_words, p.color_agents
    )  # fmt: skip
    find_available(p, s, depth)
    kept = 0
    for position in range(first, last):
        shape, row, alive = candidates[unsigned(position)], unsigned(kept), True
        if not can_be_added(p, s, depth, shape):
            continue
        for w in range(words):
            masks[row, w] = no_worse(stay, shape, s.worst, depth, w) & sets[AVAILABLE, w]
        for part in range(unsigned(part_start[unsigned(shape)]), unsigned(part_start[unsigned(shape + 1)])):
            color, willing = unsigned(part_color[part]), 0
            for w in range(unsigned(color_words[color].start), unsigned(color_words[color].stop)):
                willing += count_bits(masks[row, w] & color_agents[color, w])
            alive &= willing >= part_heads[part]
        if alive:
            candidates[unsigned(last + kept)] = shape
            kept += not lacks_vetoer(p, shape, masks, kept)
    if p.looks_ahead:
        kept = _look_ahead(p, s, depth, last, kept)
    return kept


@compiled
def _drop_too_tempting(p: Problem, s: State, depth: int, start: int, count: int) -> int:
    """Drops each candidate whose offer beats every seat that some agent outside it could still get."""
    words, stay, join, masks, ranks = unsigned(s.free.shape[1]), p.stay, p.join, s.masks, s.ranks
    candidates = s.candidates
    for w in range(words):
        best_of(ranks, stay, candidates, start, start + count, w)
        for i in range(depth):
            keep_better(ranks, 0, stay, s.chosen[i], w)
    kept = 0
    for position in range(count):
        shape, stranded = candidates[unsigned(start + position)], NOBODY
        for w in range(words):
            members = masks[unsigned(position), w]
            stranded |= ~no_worse(ranks, 0, join, shape, w) & ~members
            masks[unsigned(kept), w] = members
        candidates[unsigned(start + kept)] = shape
        kept += stranded == NOBODY
    return kept


@inlined
def _largest_support(s: State, group: int) -> int:
    """The most candidates that one agent of the set has. The whole set has no fewer."""
    largest = 0
    for w in range(s.free.shape[1]):
        members = s.sets[group, w]
        while members:
            largest = max(largest, s.support[0, w * 64 + lowest_bit(members)])
            members &= members - ONE
    return largest


@compiled
def _pick_group(p: Problem, s: State, depth: int, kept: int) -> int:
    """Finds the set of agents, one of whom needs a new coalition, that has the fewest; returns how many it has."""
    base, words = base_of(depth), s.free.shape[1]
    best, fewest, culprit = 1e300, kept, -1
    for w in range(words):
        housed = put_off = NOBODY
        for i in range(depth):
            housed |= s.content[base + i, w]
            if p.learns and i and s.chosen[i] == s.chosen[i - 1]:
                put_off |= s.content[base + i, w]
        s.sets[PUT_OFF, w] = put_off
        homeless = s.sets[UNPLACED, w] = s.free[depth, w] & ~housed
        while homeless:
            agent = w * 64 + lowest_bit(homeless)
            homeless &= homeless - ONE
            if s.support[0, agent] / s.blame[agent] < best:
                best, fewest, culprit = s.support[0, agent] / s.blame[agent], s.support[0, agent], agent
    for w in range(words):
        s.sets[BRANCH, w] = bit(culprit) if w == culprit >> 6 else NOBODY
    # An agent with no seat in the matching, and all whom it could displace, are more than their seats (Hall).
    for word in range(words if fewest else 0):
        others = s.free[depth, word] & ~s.sets[UNPLACED, word]
        while others:
            agent = word * 64 + lowest_bit(others)
            others &= others - ONE
            weight = s.blame[agent] / PUT_OFF_FACTOR if s.sets[PUT_OFF, word] & bit(agent) else s.blame[agent]
            if s.support[0, agent] >= best * weight:
                continue
            for w in range(words):
                s.sets[GROUP, w] = bit(agent) if w == word else NOBODY
            close(p, s, depth, GROUP, p.color_of[agent])
            for w in range(words):
                if s.sets[GROUP, w] & s.sets[PUT_OFF, w]:
                    weight = s.blame[agent] / PUT_OFF_FACTOR
            if _largest_support(s, GROUP) >= best * weight:
                continue
            count = touching(s, GROUP, kept, float(best * weight))
            if count / weight < best:
                best, fewest, culprit = count / weight, count, agent
                for w in range(words):
                    s.sets[BRANCH, w] = s.sets[GROUP, w]
    if not fewest and p.learns:
        for agent in range(unsigned(len(s.blame))):
            s.blame[agent] = 1 + (s.blame[agent] - 1) * BLAME_KEPT
        s.blame[culprit] += 1
    return fewest


@compiled
def _expand(p: Problem, s: State, depth: int, first: int, last: int) -> bool:
    """Lists a level's candidates after those of the level before, branches first. False if it is a dead end."""
    kept = _filter(p, s, depth, first, last)
    before = 2 * kept
    while kept and 10 * kept < 9 * before:
        before = kept
        kept = _drop_too_tempting(p, s, depth, last, kept)
    count_support(s, kept)
    branches = _pick_group(p, s, depth, kept)
    if not branches:
        return False
    list_branches(p, s, depth, last, kept, branches)
    return True


@compiled
def advance(p: Problem, s: State, effort: int) -> int:
    """Searches on from where it stopped, for about so many tests of a candidate."""
    return descend(p, s, effort, _match, _expand)

"""Branch and propagate, compiled."""

import numpy as np

from hdgmodel.machine.kernels import compiled

from .bits import count_bits, keep_better, lowest_bit, no_worse
from .levels import (
    AVAILABLE,
    BRANCH,
    EXHAUSTED,
    GROUP,
    NEEDS_ROOM,
    NOBODY,
    ONE,
    PAUSED,
    SEATED,
    UNPLACED,
    add_coalition,
    augment,
    base_of,
    bit,
    can_be_added,
    close,
    count_support,
    find_available,
    list_branches,
    touching,
    unseat_restless,
)
from .state import Problem, State


@compiled
def _match(p: Problem, s: State, depth: int) -> bool:
    """Fills all chosen coalitions at once with agents who would stay, repairing the matching at hand."""
    base, words = base_of(depth), s.free.shape[1]
    unseat_restless(s, depth)
    for i in range(depth):
        shape = s.chosen[i]
        for part in range(p.part_start[shape], p.part_start[shape + 1]):
            color, lack = p.part_color[part], np.int64(p.part_heads[part])
            for w in range(p.color_words[color].start, p.color_words[color].stop):
                lack -= count_bits(s.seated[base + i, w] & p.color_agents[color, w])
            for _ in range(lack):
                if not augment(p, s, depth, i, color):
                    return False
        for duty in range(p.duty_start[shape], p.duty_start[shape + 1]):
            vetoers = NOBODY
            for w in range(words):
                vetoers |= s.content[base + i, w] & p.duty_agents[duty, w]
            if not vetoers:
                return False
    return True


@compiled
def _filter(p: Problem, s: State, depth: int, first: int, last: int, start: int) -> int:
    """Copies to `start` the shapes that can be added here, and notes who would stay in each. Returns their number."""
    base, words = base_of(depth), s.free.shape[1]
    stay, join, masks, sets, content = p.stay, p.join, s.masks, s.sets, s.content
    part_start, part_color, part_heads, color_words, color_agents = (
        p.part_start, p.part_color, p.part_heads, p.color_words, p.color_agents
    )  # fmt: skip
    find_available(p, s, depth)
    kept = 0
    for position in range(first, last):
        shape = s.candidates[position]
        if not can_be_added(p, s, depth, shape):
            continue
        alive = True
        for w in range(words):
            masks[kept, w] = no_worse(stay, shape, s.worst, depth, w) & sets[AVAILABLE, w]
        for part in range(part_start[shape], part_start[shape + 1]):
            color, willing = part_color[part], 0
            for w in range(color_words[color].start, color_words[color].stop):
                willing += count_bits(masks[kept, w] & color_agents[color, w])
            alive &= willing >= part_heads[part]
        for duty in range(p.duty_start[shape], p.duty_start[shape + 1]):
            vetoers = NOBODY
            for w in range(words):
                vetoers |= masks[kept, w] & p.duty_agents[duty, w]
            alive &= vetoers != NOBODY
        # Look ahead: the shape's offers must leave every chosen coalition enough agents.
        i = depth if p.looks_ahead else 0
        while alive and i:
            i -= 1
            host = s.chosen[i]
            for part in range(part_start[host], part_start[host + 1]):
                color, willing = part_color[part], 0
                for w in range(color_words[color].start, color_words[color].stop):
                    willing += count_bits(
                        no_worse(stay, host, join, shape, w) & content[base + i, w] & color_agents[color, w]
                    )
                alive &= willing >= part_heads[part]
        if alive:
            s.candidates[start + kept] = shape
            kept += 1
    return kept


@compiled
def _drop_too_tempting(p: Problem, s: State, depth: int, start: int, count: int) -> int:
    """Drops each candidate whose offer beats every seat that some agent outside it could still get."""
    words, stay, join, masks, ranks = s.free.shape[1], p.stay, p.join, s.masks, s.ranks
    for agent in range(ranks.shape[1]):
        ranks[0, agent] = stay[s.candidates[start], agent]
    for position in range(count + depth):
        shape = s.candidates[start + position] if position < count else s.chosen[position - count]
        for w in range(words):
            keep_better(ranks, 0, stay, shape, w)
    kept = 0
    for position in range(count):
        shape, stranded = s.candidates[start + position], NOBODY
        for w in range(words):
            stranded |= ~no_worse(ranks, 0, join, shape, w) & ~masks[position, w]
            masks[kept, w] = masks[position, w]
        s.candidates[start + kept] = shape
        kept += stranded == NOBODY
    return kept


@compiled
def _pick_group(p: Problem, s: State, depth: int, kept: int) -> int:
    """Finds the set of agents, one of whom needs a new coalition, that has the fewest; returns how many it has."""
    base, words = base_of(depth), s.free.shape[1]
    best, fewest, culprit = 1e300, kept, -1
    for w in range(words):
        housed = NOBODY
        for i in range(base, base + depth):
            housed |= s.content[i, w]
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
            if s.support[0, agent] / s.blame[agent] >= best:
                continue
            for w in range(words):
                s.sets[GROUP, w] = bit(agent) if w == word else NOBODY
            close(p, s, depth, GROUP, p.color_of[agent])
            count = touching(s, GROUP, kept, float(best * s.blame[agent]))
            if count / s.blame[agent] < best:
                best, fewest, culprit = count / s.blame[agent], count, agent
                for w in range(words):
                    s.sets[BRANCH, w] = s.sets[GROUP, w]
    if not fewest and p.learns:
        s.blame[culprit] += 1
    return fewest


@compiled
def _expand(p: Problem, s: State, depth: int, first: int, last: int) -> bool:
    """Lists a level's candidates after those of the level before, branches first. False if it is a dead end."""
    kept = _filter(p, s, depth, first, last, last)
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
    depth, shapes = s.status.depth, len(p.size)
    if not s.status.nodes:
        s.status.nodes = 1
        if not _expand(p, s, depth, 0, shapes):
            return EXHAUSTED
    while depth >= s.status.floor:
        s.status.depth = depth
        position, last = s.span[depth].next_branch, s.span[depth].candidates_end
        if position >= s.span[depth].branches_end:
            depth -= 1
            continue
        if effort <= 0 or 2 * last - position > len(s.candidates):
            return PAUSED if effort <= 0 else NEEDS_ROOM
        s.span[depth].next_branch += 1
        s.status.nodes += 1
        effort -= (last - position + 20) * (1 + depth // 8)
        add_coalition(p, s, depth + 1, s.candidates[position])
        if not _match(p, s, depth + 1):
            continue
        if not s.totals[depth + 1].unseated:
            return SEATED
        # Earlier siblings are left behind: every outcome with one of them has been seen.
        if _expand(p, s, depth + 1, position, last):
            depth += 1
    return EXHAUSTED

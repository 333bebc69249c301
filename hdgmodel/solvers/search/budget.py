"""The search with a budget of deviators, compiled. A deviator fills any seat of its color, so seats may stay empty.

Each color has at least as many deviators as it has empty seats, and as it has agents who can be content nowhere.
A node or a candidate goes when the larger of these two, summed over the colors, is above the budget.
"""

from hdgmodel.machine.kernels import compiled
from hdgmodel.machine.words import count_bits, lowest_bit

from .bits import best_of, keep_better, no_worse
from .levels import (
    AVAILABLE,
    BRANCH,
    GROUP,
    NOBODY,
    ONE,
    SUPPORTED,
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
)
from .state import Problem, State


@compiled
def _match_most(p: Problem, s: State, depth: int) -> bool:
    """Seats as many agents as can be where they would stay. False if too many seats remain empty."""
    base, budget = base_of(depth), s.status.budget
    unseat_deviators(s, depth)
    for color in range(len(p.color_total)):
        s.empty[depth, color] = 0
        s.sure[depth, color] = s.sure[depth - 1, color]
    empty = unguarded = 0
    for i in range(depth):
        shape = s.chosen[i]
        for part in range(p.part_start[shape], p.part_start[shape + 1]):
            color = p.part_color[part]
            lack = p.part_heads[part] - count_of_color(p, s.seated, base + i, color)
            while lack and augment(p, s, depth, i, color):
                lack -= 1
            s.empty[depth, color] += lack
            empty += lack
        unguarded += lacks_vetoer(p, shape, s.content, base + i)
        if max(empty, unguarded) > budget:
            return False
    s.totals[depth].unguarded = unguarded
    return True


@compiled
def _excess(s: State, depth: int, position: int) -> int:
    """By how much the deviators that a candidate is known to bring are over the budget."""
    total = 0
    for color in range(s.lacks.shape[1]):
        total += s.lacks[position, color]
    return total - s.status.budget


@compiled
def _filter(p: Problem, s: State, depth: int, first: int, last: int) -> int:
    """Copies to `last` the shapes that can be added here, with who would stay in each and the deviators by color."""
    base, words, colors, budget = base_of(depth), s.free.shape[1], len(p.color_total), s.status.budget
    stay, join, masks, lacks, ahead, content = p.stay, p.join, s.masks, s.lacks, s.lacks_ahead, s.content
    part_start, part_color, part_heads, color_words, color_agents = (
        p.part_start, p.part_color, p.part_heads, p.color_words, p.color_agents
    )  # fmt: skip
    find_available(p, s, depth)
    kept = 0
    for position in range(first, last):
        shape = s.candidates[position]
        if not can_be_added(p, s, depth, shape):
            continue
        for w in range(words):
            masks[kept, w] = no_worse(stay, shape, s.worst, depth, w)
        for color in range(colors):
            lacks[kept, color], ahead[color] = max(s.empty[depth, color], s.sure[depth, color]), 0
        for part in range(part_start[shape], part_start[shape + 1]):
            color, willing, available = part_color[part], 0, 0
            for w in range(color_words[color].start, color_words[color].stop):
                of_color = masks[kept, w] & color_agents[color, w]
                willing += count_bits(of_color)
                available += count_bits(of_color & s.sets[AVAILABLE, w])
            lacks[kept, color] = max(lacks[kept, color], s.empty[depth, color] + part_heads[part] - available)
            ahead[color] = max(0, part_heads[part] - willing)
        excess = _excess(s, depth, kept)
        if excess > 0 or (s.totals[depth].unguarded == budget and lacks_vetoer(p, shape, masks, kept)):
            continue
        # Look ahead: the seats that the shape's offers would empty in the chosen coalitions.
        i = depth
        while i and excess <= 0:
            i -= 1
            host = s.chosen[i]
            for part in range(part_start[host], part_start[host + 1]):
                color, willing = part_color[part], 0
                for w in range(color_words[color].start, color_words[color].stop):
                    staying = no_worse(stay, host, join, shape, w) & content[base + i, w]
                    willing += count_bits(staying & color_agents[color, w])
                ahead[color] += max(0, part_heads[part] - willing)
                if ahead[color] > lacks[kept, color]:
                    excess += ahead[color] - lacks[kept, color]
                    lacks[kept, color] = ahead[color]
        if excess <= 0:
            s.candidates[last + kept] = shape
            kept += 1
    return kept


@compiled
def _find_placeless(p: Problem, s: State, depth: int, count: int) -> None:
    """Notes who would stay in some candidate, and who would stay neither there nor in a chosen coalition."""
    base = base_of(depth)
    for w in range(s.free.shape[1]):
        supported = housed = NOBODY
        for position in range(count):
            supported |= s.masks[position, w]
        for i in range(base, base + depth):
            housed |= s.content[i, w]
        s.sets[SUPPORTED, w] = supported
        s.sets[UNPLACED, w] = ~(supported | housed)


@compiled
def _drop_too_tempting(p: Problem, s: State, depth: int, start: int, count: int) -> int:
    """Drops each candidate whose offer beats, for too many agents outside it, every seat that they could still get."""
    words, colors, masks, ranks, lacks = s.free.shape[1], len(p.color_total), s.masks, s.ranks, s.lacks
    _find_placeless(p, s, depth, count)
    for w in range(words):
        best_of(ranks, p.stay, s.candidates, start, start + count, w)
        for i in range(depth):
            keep_better(ranks, 0, p.stay, s.chosen[i], w)
    kept = 0
    for position in range(count):
        shape = s.candidates[start + position]
        for w in range(words):
            masks[kept, w] = masks[position, w]
            s.sets[GROUP, w] = (~no_worse(ranks, 0, p.join, shape, w) & ~masks[kept, w]) | s.sets[UNPLACED, w]
        for color in range(colors):
            stranded = max(count_of_color(p, s.sets, GROUP, color), s.sure[depth, color])
            lacks[kept, color] = max(lacks[position, color], stranded)
        s.candidates[start + kept] = shape
        kept += _excess(s, depth, kept) <= 0
    return kept


@compiled
def _group_of(p: Problem, s: State, depth: int, agent: int) -> bool:
    """Makes the set of an unmatched agent and all whom it could displace. Says if a candidate contents any of them."""
    for w in range(s.free.shape[1]):
        s.sets[GROUP, w] = bit(agent) if w == agent >> 6 else NOBODY
    close(p, s, depth, GROUP, p.color_of[agent])
    supported = NOBODY
    for w in range(s.free.shape[1]):
        supported |= s.sets[GROUP, w] & s.sets[SUPPORTED, w]
    return supported != NOBODY


@compiled
def _count_sure(p: Problem, s: State, depth: int) -> int:
    """Counts by color the unmatched agents whose set has no candidate, and returns the fewest deviators in all."""
    total = 0
    for color in range(len(p.color_total)):
        sure = 0
        for w in range(p.color_words[color].start, p.color_words[color].stop):
            doubtful = s.free[depth, w] & ~s.sets[SUPPORTED, w] & p.color_agents[color, w]
            while doubtful:
                sure += not _group_of(p, s, depth, w * 64 + lowest_bit(doubtful))
                doubtful &= doubtful - ONE
        s.sure[depth, color] = max(s.sure[depth, color], sure)
        total += max(s.sure[depth, color], s.empty[depth, color])
    return total


@compiled
def _pick_group(p: Problem, s: State, depth: int, kept: int) -> int:
    """Finds the set of an unmatched agent with the fewest candidates, but some; returns how many it has."""
    words, best, fewest, culprit = s.free.shape[1], 1e300, kept, -1
    for word in range(words):
        unmatched = s.free[depth, word]
        while unmatched:
            agent = word * 64 + lowest_bit(unmatched)
            unmatched &= unmatched - ONE
            if s.support[0, agent] / s.blame[agent] >= best or not _group_of(p, s, depth, agent):
                continue
            count = touching(s, GROUP, kept, float(best * s.blame[agent]))
            if count / s.blame[agent] < best:
                best, fewest, culprit = count / s.blame[agent], count, agent
                for w in range(words):
                    s.sets[BRANCH, w] = s.sets[GROUP, w]
    return fewest if culprit >= 0 else -1


@compiled
def _blame_placeless(s: State, depth: int) -> None:
    for w in range(s.free.shape[1]):
        placeless = s.free[depth, w] & s.sets[UNPLACED, w]
        while placeless:
            s.blame[w * 64 + lowest_bit(placeless)] += 1
            placeless &= placeless - ONE


@compiled
def _expand(p: Problem, s: State, depth: int, first: int, last: int) -> bool:
    """Lists a level's candidates after those that it is given, branches first. False if it is a dead end."""
    kept = _filter(p, s, depth, first, last)
    before = 2 * kept
    while kept and 10 * kept < 9 * before:
        before = kept
        kept = _drop_too_tempting(p, s, depth, last, kept)
    if not kept:
        if p.learns and before:
            _blame_placeless(s, depth)
        return False
    _find_placeless(p, s, depth, kept)
    if _count_sure(p, s, depth) > s.status.budget:
        return False
    count_support(s, kept)
    branches = _pick_group(p, s, depth, kept)
    if branches < 0:
        # Only deviators are left to seat, and any candidate may take them.
        s.span[depth].next_branch = last
        s.span[depth].branches_end = s.span[depth].candidates_end = last + kept
        s.span[depth].goes_on = False
        return True
    s.span[depth].goes_on = not list_branches(p, s, depth, last, kept, branches)
    return True


@compiled
def advance(p: Problem, s: State, effort: int) -> int:
    """Searches on from where it stopped, for about so many tests of a candidate."""
    return descend(p, s, effort, _match_most, _expand)

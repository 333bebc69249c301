"""Branch and propagate, compiled."""

import numpy as np

from hdgmodel.machine.kernels import compiled

from .bits import count_bits, keep_better, lowest_bit, no_worse, tally
from .state import Problem, State

EXHAUSTED, PAUSED, SEATED, NEEDS_ROOM = range(4)
AVAILABLE, HOMELESS, GROUP, BRANCH = range(4)
NOBODY, ONE = np.uint64(0), np.uint64(1)


@compiled
def _base(depth: int) -> int:
    """Where a level's coalitions start in `content` and `seated`."""
    return depth * (depth - 1) // 2


@compiled
def _bit(agent: int) -> np.uint64:
    return ONE << np.uint64(agent & 63)


@compiled
def _shift_seats(s: State, depth: int, needy: int, taker: int, newcomer: int) -> None:
    """Seats the newcomer, and moves one agent along each link of the chain that leads back to the needy coalition."""
    base = _base(depth)
    s.free[depth, newcomer >> 6] ^= _bit(newcomer)
    s.seated[base + taker, newcomer >> 6] |= _bit(newcomer)
    while taker != needy:
        mover = s.links[taker].mover
        s.seated[base + taker, mover >> 6] ^= _bit(mover)
        taker = s.links[taker].taker
        s.seated[base + taker, mover >> 6] |= _bit(mover)


@compiled
def _augment(p: Problem, s: State, depth: int, needy: int, color: int) -> bool:
    """Finds one more agent of the color for a coalition, through a chain of agents who change seats."""
    base, low, high = _base(depth), p.color_words[color].start, p.color_words[color].stop
    for i in range(depth):
        s.links[i].taker = -1
    s.links[needy].taker = needy
    s.queue[0] = needy
    queued, position = 1, 0
    while position < queued:
        taker = s.queue[position]
        position += 1
        for w in range(low, high):
            unseated = s.content[base + taker, w] & p.color_agents[color, w] & s.free[depth, w]
            if unseated:
                _shift_seats(s, depth, needy, taker, w * 64 + lowest_bit(unseated))
                return True
        for giver in range(depth):
            for w in range(low, high):
                movable = s.content[base + taker, w] & p.color_agents[color, w] & s.seated[base + giver, w]
                if movable and s.links[giver].taker < 0:
                    s.links[giver].taker = taker
                    s.links[giver].mover = w * 64 + lowest_bit(movable)
                    s.queue[queued] = giver
                    queued += 1
    return False


@compiled
def _match(p: Problem, s: State, depth: int) -> bool:
    """Fills all chosen coalitions at once with agents who would stay, repairing the matching at hand."""
    base, words = _base(depth), s.free.shape[1]
    for i in range(base, base + depth):
        for w in range(words):
            s.free[depth, w] |= s.seated[i, w] & ~s.content[i, w]
            s.seated[i, w] &= s.content[i, w]
    for i in range(depth):
        shape = s.chosen[i]
        for part in range(p.part_start[shape], p.part_start[shape + 1]):
            color, lack = p.part_color[part], np.int64(p.part_heads[part])
            for w in range(p.color_words[color].start, p.color_words[color].stop):
                lack -= count_bits(s.seated[base + i, w] & p.color_agents[color, w])
            for _ in range(lack):
                if not _augment(p, s, depth, i, color):
                    return False
        for duty in range(p.duty_start[shape], p.duty_start[shape + 1]):
            vetoers = NOBODY
            for w in range(words):
                vetoers |= s.content[base + i, w] & p.duty_agents[duty, w]
            if not vetoers:
                return False
    return True


@compiled
def _add_coalition(p: Problem, s: State, depth: int, shape: int) -> None:
    """Makes level `depth` from the one before it and one more coalition."""
    base, before, words, colors = _base(depth), _base(depth - 1), s.free.shape[1], len(p.color_total)
    s.chosen[depth - 1] = shape
    for agent in range(s.worst.shape[1]):
        s.worst[depth, agent] = min(s.worst[depth - 1, agent], p.join[shape, agent])
    for w in range(words):
        for i in range(depth - 1):
            s.content[base + i, w] = s.content[before + i, w] & no_worse(p.stay, s.chosen[i], p.join, shape, w)
            s.seated[base + i, w] = s.seated[before + i, w]
        s.content[base + depth - 1, w] = no_worse(p.stay, shape, s.worst, depth - 1, w)
        s.seated[base + depth - 1, w] = NOBODY
        s.free[depth, w] = s.free[depth - 1, w]
    for color in range(colors):
        s.left[depth, color] = s.left[depth - 1, color]
    for part in range(p.part_start[shape], p.part_start[shape + 1]):
        s.left[depth, p.part_color[part]] -= p.part_heads[part]
    s.totals[depth].unseated = s.totals[depth - 1].unseated - p.size[shape]
    s.totals[depth].nontrivial = s.totals[depth - 1].nontrivial + (1 if p.size[shape] > 1 else 0)


@compiled
def _close(p: Problem, s: State, depth: int, group: int, color: int) -> None:
    """Adds to a set of agents everyone of the color whose seat one of them could take, until there is no one more."""
    base, low, high, grew = _base(depth), p.color_words[color].start, p.color_words[color].stop, True
    while grew:
        grew = False
        for i in range(base, base + depth):
            takers, outside = NOBODY, NOBODY
            for w in range(low, high):
                takers |= s.content[i, w] & s.sets[group, w] & p.color_agents[color, w]
                outside |= s.seated[i, w] & ~s.sets[group, w] & p.color_agents[color, w]
            if takers and outside:
                grew = True
                for w in range(low, high):
                    s.sets[group, w] |= s.seated[i, w] & p.color_agents[color, w]


@compiled
def _size_fits(p: Problem, agents: int, coalitions: int, nontrivial: int) -> bool:
    """Whether so many agents could sit in what is left after so many coalitions."""
    slots = p.limits.max_coalitions - coalitions
    large = min(slots, p.limits.max_nontrivial - nontrivial)
    return large >= 0 and (agents == 0 or p.limits.min_size <= agents <= large * p.limits.max_size + slots - large)


@compiled
def _filter(p: Problem, s: State, depth: int, first: int, last: int, start: int) -> int:
    """Copies to `start` the shapes that can be added here, and notes who would stay in each. Returns their number."""
    base, words, colors = _base(depth), s.free.shape[1], len(p.color_total)
    stay, join, masks, sets, left, content = p.stay, p.join, s.masks, s.sets, s.left, s.content
    part_start, part_color, part_heads, color_words, color_agents = (
        p.part_start, p.part_color, p.part_heads, p.color_words, p.color_agents
    )  # fmt: skip
    for w in range(words):
        sets[AVAILABLE, w] = s.free[depth, w]
    for color in range(colors):
        if left[depth, color]:
            _close(p, s, depth, AVAILABLE, color)
    kept, newest = 0, s.chosen[max(0, depth - 1)]
    divisible = p.divisible[newest] if depth else -1
    for position in range(first, last):
        shape = s.candidates[position]
        size = p.size[shape]
        nontrivial = s.totals[depth].nontrivial + (1 if size > 1 else 0)
        if not _size_fits(p, s.totals[depth].unseated - size, depth + 1, nontrivial):
            continue
        # Beside a one-color coalition, one of a multiple of its size could be split up without adding an offer.
        is_rival = divisible >= 0 and p.divisible[shape] == divisible and size != p.size[newest]
        if is_rival and max(size, p.size[newest]) % min(size, p.size[newest]) == 0:
            continue
        alive = True
        for part in range(part_start[shape], part_start[shape + 1]):
            alive &= part_heads[part] <= left[depth, part_color[part]]
        if not alive:
            continue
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
def _touching(s: State, group: int, kept: int, enough: float) -> int:
    """How many candidates content someone of the set, counted no further than needed."""
    count = 0
    for position in range(kept):
        shared = NOBODY
        for w in range(s.free.shape[1]):
            shared |= s.masks[position, w] & s.sets[group, w]
        count += shared != NOBODY
        if count > enough:
            break
    return count


@compiled
def _pick_group(p: Problem, s: State, depth: int, kept: int) -> int:
    """Finds the set of agents, one of whom needs a new coalition, that has the fewest; returns how many it has."""
    base, words = _base(depth), s.free.shape[1]
    best, fewest, culprit = 1e300, kept, -1
    for w in range(words):
        housed = NOBODY
        for i in range(base, base + depth):
            housed |= s.content[i, w]
        homeless = s.sets[HOMELESS, w] = s.free[depth, w] & ~housed
        while homeless:
            agent = w * 64 + lowest_bit(homeless)
            homeless &= homeless - ONE
            if s.support[0, agent] / s.blame[agent] < best:
                best, fewest, culprit = s.support[0, agent] / s.blame[agent], s.support[0, agent], agent
    for w in range(words):
        s.sets[BRANCH, w] = _bit(culprit) if w == culprit >> 6 else NOBODY
    # An agent with no seat in the matching, and all whom it could displace, are more than their seats (Hall).
    for word in range(words if fewest else 0):
        others = s.free[depth, word] & ~s.sets[HOMELESS, word]
        while others:
            agent = word * 64 + lowest_bit(others)
            others &= others - ONE
            if s.support[0, agent] / s.blame[agent] >= best:
                continue
            for w in range(words):
                s.sets[GROUP, w] = _bit(agent) if w == word else NOBODY
            _close(p, s, depth, GROUP, p.color_of[agent])
            count = _touching(s, GROUP, kept, float(best * s.blame[agent]))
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
    words = s.free.shape[1]
    kept = _filter(p, s, depth, first, last, last)
    before = 2 * kept
    while kept and 10 * kept < 9 * before:
        before = kept
        kept = _drop_too_tempting(p, s, depth, last, kept)
    for agent in range(s.support.shape[1]):
        s.support[0, agent] = 0
    for position in range(kept):
        for w in range(words):
            tally(s.support, 0, w, s.masks[position, w])
    branches = _pick_group(p, s, depth, kept)
    if not branches:
        return False
    # One of the coalitions to come has at least the average size, which is another set to branch on.
    average, large = -(-s.totals[depth].unseated // (p.limits.max_coalitions - depth)), 0
    for position in range(last, last + kept):
        large += p.size[s.candidates[position]] >= average
    ahead = behind = 0
    for position in range(kept):
        shape, shared = s.candidates[last + position], NOBODY
        for w in range(words):
            shared |= s.masks[position, w] & s.sets[BRANCH, w]
        is_branch = (p.size[shape] >= average) if large < branches else (shared != NOBODY)
        if is_branch:
            s.candidates[last + ahead] = shape
            ahead += 1
        else:
            s.spare[behind] = shape
            behind += 1
    for position in range(behind):
        s.candidates[last + ahead + position] = s.spare[position]
    s.span[depth].next_branch = last
    s.span[depth].branches_end = last + ahead
    s.span[depth].candidates_end = last + kept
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
        _add_coalition(p, s, depth + 1, s.candidates[position])
        if not _match(p, s, depth + 1):
            continue
        if not s.totals[depth + 1].unseated:
            return SEATED
        # Earlier siblings are left behind: every outcome with one of them has been seen.
        if _expand(p, s, depth + 1, position, last):
            depth += 1
    return EXHAUSTED

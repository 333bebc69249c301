"""What both compiled searches do at a level: add a coalition, repair the matching, list the branches, descend."""

from collections.abc import Callable

import numpy as np

from hdgmodel.machine.kernels import compiled, inlined
from hdgmodel.machine.words import count_bits, lowest_bit

from .bits import no_worse, tally
from .state import Problem, State

EXHAUSTED, PAUSED, SEATED, NEEDS_ROOM = range(4)
AVAILABLE, UNPLACED, SUPPORTED, GROUP, BRANCH, PUT_OFF = range(6)
NOBODY, ONE = np.uint64(0), np.uint64(1)
MOST_IN_A_BYTE = 255
unsigned = np.uint64
"""For innermost loops: an unsigned index spares the test for counting from the end."""


@compiled
def base_of(depth: int) -> int:
    """Where a level's coalitions start in `content` and `seated`."""
    return depth * (depth - 1) // 2


@compiled
def bit(agent: int) -> np.uint64:
    return ONE << np.uint64(agent & 63)


@inlined
def count_of_color(p: Problem, sets: np.ndarray, row: int, color: int) -> int:
    """Counts the agents of the color in one of the sets."""
    count = 0
    for w in range(p.color_words[color].start, p.color_words[color].stop):
        count += count_bits(sets[row, w] & p.color_agents[color, w])
    return count


@inlined
def lacks_vetoer(p: Problem, shape: int, sets: np.ndarray, row: int) -> bool:
    """Whether the shape owes a veto that nobody in one of the sets would cast."""
    for duty in range(p.duty_start[shape], p.duty_start[shape + 1]):
        vetoers = NOBODY
        for w in range(sets.shape[1]):
            vetoers |= sets[row, w] & p.duty_agents[duty, w]
        if not vetoers:
            return True
    return False


@compiled
def _shift_seats(s: State, depth: int, needy: int, taker: int, newcomer: int) -> None:
    """Seats the newcomer, and moves one agent along each link of the chain that leads back to the needy coalition."""
    base = base_of(depth)
    s.free[depth, newcomer >> 6] ^= bit(newcomer)
    s.seated[base + taker, newcomer >> 6] |= bit(newcomer)
    while taker != needy:
        mover = s.links[taker].mover
        s.seated[base + taker, mover >> 6] ^= bit(mover)
        taker = s.links[taker].taker
        s.seated[base + taker, mover >> 6] |= bit(mover)


@compiled
def augment(p: Problem, s: State, depth: int, needy: int, color: int) -> bool:
    """Finds one more agent of the color for a coalition, through a chain of agents who change seats."""
    base, low, high = base_of(depth), p.color_words[color].start, p.color_words[color].stop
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
def add_coalition(p: Problem, s: State, depth: int, shape: int) -> None:
    """Makes level `depth` from the one before it and one more coalition."""
    base, before, words, colors = base_of(depth), base_of(depth - 1), s.free.shape[1], len(p.color_total)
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
def close(p: Problem, s: State, depth: int, group: int, color: int) -> None:
    """Adds to a set of agents everyone of the color whose seat one of them could take, until there is no one more."""
    base, low, high, grew = base_of(depth), p.color_words[color].start, p.color_words[color].stop, True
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


@inlined
def _size_fits(p: Problem, agents: int, coalitions: int, nontrivial: int) -> bool:
    """Whether so many agents could sit in what is left after so many coalitions."""
    slots = p.limits.max_coalitions - coalitions
    large = min(slots, p.limits.max_nontrivial - nontrivial)
    pairs_missing = max(0, p.fewest.nontrivial - nontrivial)
    if agents < pairs_missing + max(pairs_missing, p.fewest.coalitions - coalitions):
        return False
    return large >= 0 and (agents == 0 or p.limits.min_size <= agents <= large * p.limits.max_size + slots - large)


@compiled
def touching(s: State, group: int, kept: int, enough: float) -> int:
    """How many candidates content someone of the set, counted no further than needed."""
    count = 0
    for position in range(unsigned(kept)):
        shared = NOBODY
        for w in range(unsigned(s.free.shape[1])):
            shared |= s.masks[position, w] & s.sets[group, w]
        count += shared != NOBODY
        if count > enough:
            break
    return count


@inlined
def can_be_added(p: Problem, s: State, depth: int, shape: int) -> bool:
    """Whether the shape fits the bounds and the agents who are left, whatever they prefer."""
    row, newest = unsigned(shape), unsigned(s.chosen[max(0, depth - 1)])
    size = p.size[row]
    nontrivial = s.totals[depth].nontrivial + (1 if size > 1 else 0)
    if not _size_fits(p, s.totals[depth].unseated - size, depth + 1, nontrivial):
        return False
    fits = True
    # Beside a one-color coalition, one of a multiple of its size could be split up without adding an offer.
    if p.divisible[row] >= 0 and depth and p.divisible[row] == p.divisible[newest] and size != p.size[newest]:
        fits &= max(size, p.size[newest]) % min(size, p.size[newest]) != 0
    for part in range(unsigned(p.part_start[row]), unsigned(p.part_start[row + ONE])):
        fits &= p.part_heads[part] <= s.left[depth, unsigned(p.part_color[part])]
    return fits


@compiled
def unseat_deviators(s: State, depth: int) -> None:
    """Frees the agents who would deviate from the seats that the matching gave them."""
    base = base_of(depth)
    for i in range(base, base + depth):
        for w in range(s.free.shape[1]):
            s.free[depth, w] |= s.seated[i, w] & ~s.content[i, w]
            s.seated[i, w] &= s.content[i, w]


@compiled
def find_available(p: Problem, s: State, depth: int) -> None:
    """The agents whom some largest matching leaves free."""
    for w in range(s.free.shape[1]):
        s.sets[AVAILABLE, w] = s.free[depth, w]
    for color in range(len(p.color_total)):
        if s.left[depth, color]:
            close(p, s, depth, AVAILABLE, color)


@compiled
def count_support(s: State, kept: int) -> None:
    """For each agent, the candidates in which it would stay."""
    for agent in range(s.support.shape[1]):
        s.support[0, agent] = 0
    # Counting in bytes takes a quarter of the vector instructions.
    for first in range(0, kept, MOST_IN_A_BYTE):
        for position in range(unsigned(first), unsigned(min(kept, first + MOST_IN_A_BYTE))):
            for w in range(unsigned(s.free.shape[1])):
                tally(s.recent_support, 0, w, s.masks[position, w])
        for agent in range(unsigned(s.support.shape[1])):
            s.support[0, agent] += s.recent_support[0, agent]
            s.recent_support[0, agent] = 0


@compiled
def list_branches(p: Problem, s: State, depth: int, last: int, kept: int, branches: int) -> bool:
    """Puts first the candidates that content the branching set, or the large ones if they are fewer; says if those."""
    words = s.free.shape[1]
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
    return large < branches


@inlined
def descend(p: Problem, s: State, effort: int, match: Callable[..., bool], expand: Callable[..., bool]) -> int:
    """Goes on depth first. It must be inlined: numba cannot cache a kernel that passes functions in a call."""
    depth = s.status.depth
    if not s.status.nodes:
        s.status.nodes = 1
        if not expand(p, s, depth, 0, len(p.size)):
            return EXHAUSTED
    while depth >= s.status.floor:
        s.status.depth = depth
        position, last = s.span[depth].next_branch, s.span[depth].candidates_end
        has_branches = position < s.span[depth].branches_end
        if not has_branches and not (s.span[depth].goes_on and position < last):
            depth -= 1
            continue
        if effort <= 0 or 2 * last - position > len(s.candidates):
            return PAUSED if effort <= 0 else NEEDS_ROOM
        s.status.nodes += 1
        effort -= (last - position + 20) * (1 + depth // 8)
        if not has_branches:
            # With a budget there is a last branch: none of the set's shapes is used, so one of its agents deviates.
            if not expand(p, s, depth, position, last):
                depth -= 1
            continue
        s.span[depth].next_branch += 1
        add_coalition(p, s, depth + 1, s.candidates[position])
        if not match(p, s, depth + 1):
            continue
        if not s.totals[depth + 1].unseated:
            return SEATED
        # Earlier siblings are left behind: every outcome with one of them has been seen.
        if expand(p, s, depth + 1, position, last):
            depth += 1
    return EXHAUSTED

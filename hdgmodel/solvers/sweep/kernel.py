"""The depth-first search over blocks. It is plain Python on whole numbers, which numba can also compile.

A block is all coalitions of one palette. A part is one of them, named by the multiple of the palette that it is.
Every share here is that of the color in question, so that one function serves both colors.
"""

from math import gcd
from typing import Any, NamedTuple

RED, BLUE = 0, 1
PAUSED, COMPLETE, EXHAUSTED = 0, 1, 2
SCALE = 2**20
"""Bounds on the next share are rounded up to multiples of 1 / SCALE. They only choose which blocks are looked at."""

# The columns of a block. Those that come in pairs have red first.
HEADS = 0  # The palette.
BEGIN = 2  # How many agents of the color sit in earlier blocks.
TAKEN = 4  # How many sit in this one.
LOWEST, HIGHEST = 6, 8  # The members with the lowest and the highest ideal share of their own color.
SIZE = 10  # The sum of the palette.
TIMES = 11  # How many times the block holds its palette.
LEAST_PART = 12  # The smallest part that min_size allows.
SPARING = 13  # The largest part whose offers tempt no member of the block.
CEILING = 14  # No next block after the earlier ones has a larger share of red than this, divided by SCALE.
MOST_RED = 15  # With as many blue agents as TAKEN says, the most red ones that are worth trying.
HAS_BANNED = 16  # Whether this block has ruled out a part of an earlier one.
COLUMNS = 17

# The cells of the status.
DEPTH, LANE, LANES, FIRST_BLOCKS, NODES = range(5)


class Problem(NamedTuple):
    """A game on the line. Agents are numbered red first, and within a color by their rising ideal share of red.

    Attributes:
        numerator, denominator: By agent, its ideal share of its own color.
        reds, blues: The agents of each color.
        min_size, max_size: The bounds on a coalition.
    """

    numerator: Any
    denominator: Any
    reds: int
    blues: int
    min_size: int
    max_size: int


class State(NamedTuple):
    """A path of blocks. The row after the path holds the candidate that was tried last.

    Attributes:
        blocks: By depth and column.
        banned: At `part_cell(block, part)`, 0 if the part is allowed, else 1 plus the depth that has ruled it out.
        sums: Room for `can_split`, with a cell for each number up to the agents.
        status: By the cells above. A search takes only the first blocks whose number is LANE modulo LANES.
    """

    blocks: Any
    banned: Any
    sums: Any
    status: Any


def part_cell(block: Any, part: int) -> int:
    """A block has no more parts than agents, so the cells of different blocks do not overlap."""
    return int(block[BEGIN + RED] + block[BEGIN + BLUE] + part)


def side_of_middle(problem: Problem, agent: int, heads: int, size: int, offered: int, joined: int) -> int:
    """Is positive if the agent's ideal is above the middle of two shares, negative if below, and 0 on it."""
    middle = (heads * joined + offered * size) * problem.denominator[agent]
    return int(2 * problem.numerator[agent] * size * joined - middle)


def tempts(problem: Problem, block: Any, color: int, other: Any, part: int, trusts_hosts: bool) -> bool:
    """Tells whether a part of another block makes an offer that a member of this color would take.

    With `trusts_hosts`, an offer passes if the member could itself sit in the part that makes it.
    """
    heads, size = block[HEADS + color], block[SIZE]
    if heads == 0:
        return False
    offered, joined = part * other[HEADS + color] + 1, part * other[SIZE] + 1
    if offered * size < heads * joined:
        return side_of_middle(problem, block[LOWEST + color], heads, size, offered, joined) < 0
    highest = block[HIGHEST + color]
    if offered * size == heads * joined or side_of_middle(problem, highest, heads, size, offered, joined) <= 0:
        return False
    if not trusts_hosts or not 0 < other[HEADS + color] * size < heads * other[SIZE]:
        return True
    least = block[LEAST_PART]
    return side_of_middle(problem, highest, other[HEADS + color], other[SIZE], least * heads + 1, least * size + 1) > 0


def tempts_either(problem: Problem, block: Any, other: Any, part: int, trusts_hosts: bool) -> bool:
    return tempts(problem, block, RED, other, part, trusts_hosts) or tempts(
        problem, block, BLUE, other, part, trusts_hosts
    )


def tempts_own(problem: Problem, block: Any, part: int, seats_per_head: int) -> bool:
    """Tells whether a part's offer tempts a member of its block, other than the keenest `seats_per_head` palettes."""
    for color in range(2):
        heads, size = block[HEADS + color], block[SIZE]
        if 0 < heads < size and seats_per_head < block[TIMES]:
            agent = block[HIGHEST + color] + (-1 if color == RED else 1) * seats_per_head * heads
            if side_of_middle(problem, agent, heads, size, part * heads + 1, part * size + 1) > 0:
                return True
    return False


def can_split(block: Any, banned: Any, sums: Any) -> bool:
    """Tells whether allowed parts add up to the block, with at most one that tempts its own members."""
    times, first_cell = block[TIMES], part_cell(block, 0)
    if banned[first_cell + times] == 0 or (block[SPARING] >= 1 and banned[first_cell + 1] == 0):
        return True
    sums[0] = 1
    for total in range(1, times + 1):
        sums[total] = 0
    for part in range(1, times):
        if banned[first_cell + part] == 0:
            if part <= block[SPARING]:
                for total in range(part, times + 1):
                    sums[total] |= sums[total - part]
            if sums[times - part]:
                return True
    return False


def describe(problem: Problem, block: Any) -> bool:
    """Works out a candidate's palette and extreme members, and tells whether nobody would rather be alone."""
    reds, blues = block[TAKEN + RED], block[TAKEN + BLUE]
    first_red, first_blue = block[BEGIN + RED], problem.reds + block[BEGIN + BLUE]
    block[LOWEST + RED], block[HIGHEST + RED] = first_red, first_red + reds - 1
    block[LOWEST + BLUE], block[HIGHEST + BLUE] = first_blue + blues - 1, first_blue
    if reds and blues:
        for color in range(2):
            if side_of_middle(problem, block[HIGHEST + color], block[TAKEN + color], reds + blues, 1, 1) > 0:
                return False
    times = gcd(reds, blues)
    block[HEADS + RED], block[HEADS + BLUE], block[TIMES] = reds // times, blues // times, times
    block[SIZE] = (reds + blues) // times
    block[LEAST_PART] = (problem.min_size + block[SIZE] - 1) // block[SIZE]
    return True


def list_parts(problem: Problem, state: State, depth: int) -> bool:
    """Marks the parts that the candidate may use beside the earlier blocks, and tells whether they are enough."""
    block, banned = state.blocks[depth], state.banned
    block[SPARING] = 0
    has_part = False
    for part in range(1, block[TIMES] + 1):
        is_allowed = problem.min_size <= part * block[SIZE] <= problem.max_size
        earlier = depth - 1
        while is_allowed and earlier >= 0:
            is_allowed = not tempts_either(problem, state.blocks[earlier], block, part, True)
            earlier -= 1
        if is_allowed and not tempts_own(problem, block, part, 0):
            block[SPARING] = part
        elif is_allowed:
            is_allowed = not tempts_own(problem, block, part, part)
        banned[part_cell(block, part)] = 0 if is_allowed else depth + 1
        has_part = has_part or is_allowed
    return has_part and can_split(block, banned, state.sums)


def ban_earlier_parts(problem: Problem, state: State, depth: int) -> bool:
    """Rules out the earlier parts that would tempt the candidate's members. Tells whether every block survives."""
    block, banned = state.blocks[depth], state.banned
    for earlier in range(depth - 1, -1, -1):
        other, has_lost = state.blocks[earlier], False
        for part in range(1, other[TIMES] + 1):
            if banned[part_cell(other, part)] == 0 and tempts_either(problem, block, other, part, True):
                if other[TIMES] == 1:
                    return False
                banned[part_cell(other, part)] = depth + 1
                block[HAS_BANNED], has_lost = 1, True
        if has_lost and not can_split(other, banned, state.sums):
            return False
    return True


def lift_bans(state: State, depth: int) -> None:
    """Allows the earlier parts again that the candidate at this depth has ruled out."""
    if state.blocks[depth][HAS_BANNED]:
        state.blocks[depth][HAS_BANNED] = 0
        for earlier in range(depth):
            other = state.blocks[earlier]
            for part in range(1, other[TIMES] + 1):
                if state.banned[part_cell(other, part)] == depth + 1:
                    state.banned[part_cell(other, part)] = 0


def ceiling_after(problem: Problem, state: State, depth: int) -> int:
    """Bounds the share of red in the block at this depth: its first agents must resist every earlier block."""
    block = state.blocks[depth]
    if block[BEGIN + RED] == problem.reds or block[BEGIN + BLUE] == problem.blues:
        return SCALE
    red, blue = block[BEGIN + RED], problem.reds + block[BEGIN + BLUE]
    # These are twice the ideal shares of red, rounded up.
    red_wish = 2 * SCALE * problem.numerator[red] // problem.denominator[red] + 1
    blue_wish = 2 * SCALE - 2 * SCALE * problem.numerator[blue] // problem.denominator[blue]
    ceiling = min(SCALE, blue_wish)
    for earlier in range(depth):
        other, kindest = state.blocks[earlier], -1
        for part in range(1, other[TIMES] + 1):
            if state.banned[part_cell(other, part)] == 0:
                reds, joined = part * other[HEADS + RED], part * other[SIZE] + 1
                to_red, to_blue = SCALE * (reds + 1) // joined, SCALE * reds // joined
                kindest = max(kindest, min(max(to_red + 1, red_wish - to_red), blue_wish - to_blue))
        ceiling = min(ceiling, kindest)
    return int(ceiling)


def has_enough_blues(problem: Problem, state: State, depth: int) -> bool:
    """Tells whether the blue agents who are left can dilute the red ones as far as those demand.

    Blocks that take many blue agents at a small share leave a gap of shares that no later block may offer them.
    A red agent who cannot sit above the gap must sit below it, among many blue agents.
    """
    block, last = state.blocks[depth], state.blocks[depth - 1]
    gap_end = 0
    for earlier in range(depth):
        other = state.blocks[earlier]
        blue = other[LOWEST + BLUE]
        wish = 2 * SCALE * (problem.denominator[blue] - problem.numerator[blue]) // problem.denominator[blue]
        gap_end = max(gap_end, wish - SCALE * other[HEADS + RED] // other[SIZE] - 1)
    below_gap = SCALE * last[HEADS + RED] // last[HEADS + BLUE] + 1
    nearest, farthest = SCALE, 0
    for part in range(1, last[TIMES] + 1):
        if state.banned[part_cell(last, part)] == 0:
            offer = SCALE * (part * last[HEADS + RED] + 1) // (part * last[SIZE] + 1)
            nearest, farthest = min(nearest, offer), max(farthest, offer + 1)
    spare = SCALE * (problem.blues - block[BEGIN + BLUE])
    for red in range(block[BEGIN + RED], problem.reds):
        share = max(farthest, 2 * SCALE * problem.numerator[red] // problem.denominator[red] + 1 - nearest)
        if share < gap_end:
            share = min(share, below_gap)
        if share >= SCALE or spare < 0:
            break
        spare -= SCALE * (SCALE - share) // share
    return bool(spare >= 0)


def next_candidate(problem: Problem, state: State, depth: int) -> bool:
    """Steps to the next head counts with a share above the last block's, and below the ceiling and the rest's."""
    block = state.blocks[depth]
    reds_left, blues_left = problem.reds - block[BEGIN + RED], problem.blues - block[BEGIN + BLUE]
    if blues_left == 0:
        is_first_try = block[TAKEN + RED] == 0
        block[TAKEN + RED] = reds_left
        return bool(is_first_try)
    block[TAKEN + RED] += 1
    while block[TAKEN + RED] > block[MOST_RED]:
        blues = block[TAKEN + BLUE] = block[TAKEN + BLUE] + 1
        if blues > blues_left:
            return False
        block[TAKEN + RED] = 0
        if depth:
            last = state.blocks[depth - 1]
            block[TAKEN + RED] = blues * last[HEADS + RED] // last[HEADS + BLUE] + 1
        block[MOST_RED] = reds_left if blues == blues_left else (blues * reds_left - 1) // blues_left
        if block[CEILING] < SCALE:
            block[MOST_RED] = min(block[MOST_RED], blues * block[CEILING] // (SCALE - block[CEILING]))
    return True


def open_depth(problem: Problem, state: State, depth: int) -> bool:
    """Starts the candidates that follow the path so far, and tells whether there can be any."""
    block = state.blocks[depth]
    for color in range(2):
        last = state.blocks[max(0, depth - 1)]
        block[BEGIN + color] = last[BEGIN + color] + last[TAKEN + color] if depth else 0
        block[TAKEN + color] = 0
    block[MOST_RED] = block[HAS_BANNED] = 0
    block[CEILING] = ceiling_after(problem, state, depth)
    if depth == 0:
        return True
    return block[CEILING] * last[SIZE] > SCALE * last[HEADS + RED] and has_enough_blues(problem, state, depth)


def advance(problem: Problem, state: State, effort: int) -> int:
    """Goes on for so many candidates at most. After COMPLETE, the blocks up to the DEPTH seat everyone."""
    status = state.status
    depth = status[DEPTH]
    if status[NODES] == 0:
        open_depth(problem, state, 0)
    for _ in range(effort):
        status[NODES] += 1
        lift_bans(state, depth)
        if not next_candidate(problem, state, depth):
            if depth == 0:
                return EXHAUSTED
            depth -= 1
            continue
        block = state.blocks[depth]
        if depth == 0:
            status[FIRST_BLOCKS] += 1
            if status[FIRST_BLOCKS] % status[LANES] != status[LANE]:
                continue
        if describe(problem, block) and list_parts(problem, state, depth) and ban_earlier_parts(problem, state, depth):
            if part_cell(block, block[TIMES] * block[SIZE]) == problem.reds + problem.blues:
                status[DEPTH] = depth
                return COMPLETE
            if open_depth(problem, state, depth + 1):
                depth += 1
    status[DEPTH] = depth
    return PAUSED

"""The depth-first search over blocks. It is plain Python on whole numbers, which numba can also compile.

"Rule 1" to "rule 6" are those of docs/methods/sweep.md, which proves them. A block is all coalitions of one palette. A
part is one of them, named by the multiple of the palette that it is. The candidate is the block that is tried next.

Rules 1 to 4 take every share to be that of the color in question, so that one function serves both colors. Rules 5
and 6 take shares of red, as multiples of 1 / SCALE. Every function that `advance` calls has to be in this module,
since those are the ones that get compiled.
"""

from math import gcd
from typing import Any, NamedTuple

RED, BLUE = 0, 1
PAUSED, COMPLETE, EXHAUSTED = range(3)
SCALE = 2**20
"""Rules 5 and 6 round to multiples of 1 / SCALE, always to the side that keeps a path."""

# The columns of a block. The first five come in pairs, such as HEADS + RED and HEADS + BLUE.
HEADS = 0  # The palette.
BEGIN = 2  # How many agents of the color sit in earlier blocks.
TAKEN = 4  # How many sit in this one.
LOWEST = 6  # The member with the lowest ideal share of its own color, which the rules call p.
HIGHEST = 8  # The member with the highest, which they call q.
SIZE = 10  # The sum of the palette.
TIMES = 11  # How many times the block holds its palette.
LEAST_PART = 12  # The smallest part that min_size allows.
LARGEST_HARMLESS = 13  # The largest allowed part whose offers tempt no member of the block, or 0.
CEILING = 14  # Rule 5: after the earlier blocks, no block can have a larger share of red than this.
MOST_RED = 15  # With as many blue agents as TAKEN says, the most red ones that are worth trying.
HAS_BANNED = 16  # Whether this block has ruled out a part of an earlier one.
COLUMNS = 17

# The cells of the status.
DEPTH, STRIPE, STRIPES, FIRST_BLOCKS, NODES = range(5)


class Problem(NamedTuple):
    """A game on the line. Agents are numbered red first, and within a color by their rising ideal share of red."""

    numerator: Any  # [agents] With the denominator, the agent's ideal share of its own color.
    denominator: Any  # [agents]
    reds: int
    blues: int
    min_size: int
    max_size: int


class BlockPath(NamedTuple):
    """A path of blocks. The row after the path holds the candidate that was tried last."""

    blocks: Any  # [depths, COLUMNS]
    banned: Any  # At `part_cell(block, part)`: 0 if the part is allowed, else 1 plus the depth that has ruled it out.
    sums: Any  # Room for `can_split`, with a cell for each number up to the agents.
    status: Any  # By the cells above. It takes only the first blocks whose number is STRIPE modulo STRIPES.


def part_cell(block: Any, part: int) -> int:
    """A block has no more parts than agents, so the cells of different blocks do not overlap."""
    seated_earlier = block[BEGIN + RED] + block[BEGIN + BLUE]
    return int(seated_earlier + part)


def side_of_middle(problem: Problem, agent: int, heads: int, size: int, offered: int, joined: int) -> int:
    """Compares the agent's ideal with the middle of the shares heads / size and offered / joined.

    The result is positive if the ideal is above the middle, so that the agent prefers the larger share. It is negative
    if the agent prefers the smaller share, and 0 if it likes both alike.
    """
    # Both are multiplied by 2 and by all three denominators.
    middle = (heads * joined + offered * size) * problem.denominator[agent]
    ideal = 2 * problem.numerator[agent] * size * joined
    return int(ideal - middle)


def tempts(problem: Problem, block: Any, color: int, other: Any, part: int, trusts_hosts: bool) -> bool:
    """Rules 1 to 3: whether a part of another block makes an offer that the block's members of this color would take.

    `trusts_hosts` grants the exception of rule 3: an offer passes if the member could sit in the part that makes it.
    """
    heads = block[HEADS + color]
    size = block[SIZE]
    if heads == 0:
        return False

    # The block's share is heads / size, and the offer is offered / joined.
    offered = part * other[HEADS + color] + 1
    joined = part * other[SIZE] + 1

    # Rule 1: an offer below the share must not tempt the member with the lowest ideal.
    if offered * size < heads * joined:
        lowest = block[LOWEST + color]
        return side_of_middle(problem, lowest, heads, size, offered, joined) < 0

    # Rules 2 and 3: an offer above the share matters only if it tempts the member with the highest ideal.
    highest = block[HIGHEST + color]
    if offered * size == heads * joined:
        return False
    if side_of_middle(problem, highest, heads, size, offered, joined) <= 0:
        return False

    # Rule 2: there is no excuse, unless the other block is a host. A host has this color, at a smaller share.
    if not trusts_hosts:
        return True
    host_heads = other[HEADS + color]
    host_size = other[SIZE]
    is_host = 0 < host_heads * size < heads * host_size
    if not is_host:
        return True

    # Rule 3: sitting in the host, the member has to resist the offer of this block's smallest part.
    least = block[LEAST_PART]
    own_offered = least * heads + 1
    own_joined = least * size + 1
    return side_of_middle(problem, highest, host_heads, host_size, own_offered, own_joined) > 0


def tempts_either(problem: Problem, block: Any, other: Any, part: int, trusts_hosts: bool) -> bool:
    """Rules 1 to 3 for both colors."""
    if tempts(problem, block, RED, other, part, trusts_hosts):
        return True
    return tempts(problem, block, BLUE, other, part, trusts_hosts)


def tempts_own(problem: Problem, block: Any, part: int, seats_per_head: int) -> bool:
    """Rule 4: whether a part tempts more members of its own block than `seats_per_head` times the palette.

    With 0 this asks whether it tempts any member, and with `part` whether it tempts more than it can seat.
    """
    for color in range(2):
        heads = block[HEADS + color]
        size = block[SIZE]
        if 0 < heads < size and seats_per_head < block[TIMES]:
            # The members with the highest ideals get the seats. The next one is tempted if any further one is.
            toward_lower_ideals = -1 if color == RED else 1
            first_unseated = block[HIGHEST + color] + toward_lower_ideals * seats_per_head * heads
            offered = part * heads + 1
            joined = part * size + 1
            if side_of_middle(problem, first_unseated, heads, size, offered, joined) > 0:
                return True
    return False


def can_split(block: Any, banned: Any, sums: Any) -> bool:
    """Rule 4: whether allowed parts add up to the block, with at most one that tempts the block's own members."""
    times = block[TIMES]
    first_cell = part_cell(block, 0)

    # Two splits are quick to see: one coalition for the whole block, or one for each copy of the palette.
    if banned[first_cell + times] == 0:
        return True
    if block[LARGEST_HARMLESS] >= 1 and banned[first_cell + 1] == 0:
        return True

    # `sums[total]` is 1 if the harmless parts so far can add up to the total, each used any number of times.
    sums[0] = 1
    for total in range(1, times + 1):
        sums[total] = 0
    for part in range(1, times):
        if banned[first_cell + part] == 0:
            if part <= block[LARGEST_HARMLESS]:
                for total in range(part, times + 1):
                    sums[total] |= sums[total - part]
            # Try this part as the largest, which alone may tempt.
            if sums[times - part]:
                return True
    return False


def describe(problem: Problem, block: Any) -> bool:
    """Works out a candidate's palette and extreme members, and tells whether nobody would rather be alone."""
    reds = block[TAKEN + RED]
    blues = block[TAKEN + BLUE]
    members = reds + blues

    # Agents are sorted by their ideal share of red, so the first blue member has the highest ideal share of blue.
    first_red = block[BEGIN + RED]
    first_blue = problem.reds + block[BEGIN + BLUE]
    block[LOWEST + RED] = first_red
    block[HIGHEST + RED] = first_red + reds - 1
    block[LOWEST + BLUE] = first_blue + blues - 1
    block[HIGHEST + BLUE] = first_blue

    # Rule 2: being alone, which is the share 1 / 1, must not tempt the member with the highest ideal.
    if reds and blues:
        for color in range(2):
            highest = block[HIGHEST + color]
            heads = block[TAKEN + color]
            if side_of_middle(problem, highest, heads, members, 1, 1) > 0:
                return False

    times = gcd(reds, blues)
    size = members // times
    block[HEADS + RED] = reds // times
    block[HEADS + BLUE] = blues // times
    block[TIMES] = times
    block[SIZE] = size
    block[LEAST_PART] = (problem.min_size + size - 1) // size  # Rounded up.
    return True


def list_parts(problem: Problem, state: BlockPath, depth: int) -> bool:
    """Marks the parts that the candidate may use beside the earlier blocks, and tells whether they are enough."""
    block = state.blocks[depth]
    banned = state.banned
    block[LARGEST_HARMLESS] = 0
    has_part = False
    for part in range(1, block[TIMES] + 1):
        members = part * block[SIZE]
        is_allowed = problem.min_size <= members <= problem.max_size

        # Rules 1 to 3: the part must not tempt the members of an earlier block.
        earlier = depth - 1
        while is_allowed and earlier >= 0:
            other = state.blocks[earlier]
            is_allowed = not tempts_either(problem, other, block, part, True)
            earlier -= 1

        # Rule 4: it tempts no member of its own block, or else has a seat for each whom it tempts.
        if is_allowed and not tempts_own(problem, block, part, 0):
            block[LARGEST_HARMLESS] = part
        elif is_allowed:
            is_allowed = not tempts_own(problem, block, part, part)

        cell = part_cell(block, part)
        banned[cell] = 0 if is_allowed else depth + 1
        has_part = has_part or is_allowed
    return has_part and can_split(block, banned, state.sums)


def ban_earlier_parts(problem: Problem, state: BlockPath, depth: int) -> bool:
    """Rules 1 to 3: bans the earlier parts that tempt the candidate's members. Tells whether every block survives."""
    block = state.blocks[depth]
    banned = state.banned
    for earlier in range(depth - 1, -1, -1):
        other = state.blocks[earlier]
        has_lost_a_part = False
        for part in range(1, other[TIMES] + 1):
            cell = part_cell(other, part)
            if banned[cell] == 0 and tempts_either(problem, block, other, part, True):
                if other[TIMES] == 1:
                    return False  # That was its only part.
                banned[cell] = depth + 1
                block[HAS_BANNED] = 1
                has_lost_a_part = True
        if has_lost_a_part and not can_split(other, banned, state.sums):
            return False
    return True


def lift_bans(state: BlockPath, depth: int) -> None:
    """Allows the earlier parts again that the candidate at this depth has ruled out."""
    if state.blocks[depth][HAS_BANNED]:
        state.blocks[depth][HAS_BANNED] = 0
        for earlier in range(depth):
            other = state.blocks[earlier]
            for part in range(1, other[TIMES] + 1):
                cell = part_cell(other, part)
                if state.banned[cell] == depth + 1:
                    state.banned[cell] = 0


def ceiling_after(problem: Problem, state: BlockPath, depth: int) -> int:
    """Rule 5: bounds the share of red in the block at this depth, whose first agents must resist every earlier one."""
    block = state.blocks[depth]
    if block[BEGIN + RED] == problem.reds or block[BEGIN + BLUE] == problem.blues:
        return SCALE

    # The next agent of each color, and twice its ideal share of red, rounded up: 2p and 2r.
    # An agent likes a share just as much as an offer if the two add up to twice its ideal.
    red = block[BEGIN + RED]
    blue = problem.reds + block[BEGIN + BLUE]
    twice_red_ideal = 2 * SCALE * problem.numerator[red] // problem.denominator[red] + 1
    twice_own_ideal = 2 * SCALE * problem.numerator[blue] // problem.denominator[blue]
    twice_blue_ideal = 2 * SCALE - twice_own_ideal

    # Being alone offers the blue agent the share 0.
    ceiling = min(SCALE, twice_blue_ideal)

    # An earlier block uses at least one of its allowed parts, so the part with the highest ceiling counts.
    for earlier in range(depth):
        other = state.blocks[earlier]
        block_ceiling = -1
        for part in range(1, other[TIMES] + 1):
            if state.banned[part_cell(other, part)] == 0:
                reds = part * other[HEADS + RED]
                joined = part * other[SIZE] + 1
                offer_to_red = SCALE * (reds + 1) // joined
                offer_to_blue = SCALE * reds // joined

                red_ceiling = max(offer_to_red + 1, twice_red_ideal - offer_to_red)  # z <= o, or z <= 2p - o.
                blue_ceiling = twice_blue_ideal - offer_to_blue  # z <= 2r - o.
                part_ceiling = min(red_ceiling, blue_ceiling)
                block_ceiling = max(block_ceiling, part_ceiling)
        ceiling = min(ceiling, block_ceiling)
    return int(ceiling)


def has_enough_blues(problem: Problem, state: BlockPath, depth: int) -> bool:
    """Rule 6: whether the blue agents who are left can dilute the red ones as far as those demand.

    Blocks that take many blue agents at a small share leave a gap of shares that no later block may offer them.
    A red agent who cannot sit above the gap must sit below it, among many blue agents.

    Every chosen block has blue agents here, since `open_depth` finds no room after an all-red one.
    Each `+ 1` after a division rounds up. Shares and blue agents are both counted in units of 1 / SCALE.
    """
    block = state.blocks[depth]  # Not chosen yet. Its BEGIN says how many agents are used up.
    last = state.blocks[depth - 1]

    # The gap ends at the largest 2r - x, for a chosen share x and the ideal share of red r of a blue member there.
    gap_end = 0
    for earlier in range(depth):
        other = state.blocks[earlier]
        blue = other[LOWEST + BLUE]  # The lowest ideal share of blue is the largest r.
        denominator = problem.denominator[blue]
        red_numerator = denominator - problem.numerator[blue]
        twice_blue_ideal = 2 * SCALE * red_numerator // denominator
        chosen_share = SCALE * other[HEADS + RED] // other[SIZE] + 1
        gap_end = max(gap_end, twice_blue_ideal - chosen_share)

    # A later share that is short of that end is at most y / (1 - y), for the last chosen share y.
    # That is the ratio of red to blue in the last block.
    below_gap = SCALE * last[HEADS + RED] // last[HEADS + BLUE] + 1

    # The last block's offers to red lie between these two, whichever parts it uses.
    lowest_offer = SCALE
    highest_offer = 0
    for part in range(1, last[TIMES] + 1):
        if state.banned[part_cell(last, part)] == 0:
            offered = part * last[HEADS + RED] + 1
            joined = part * last[SIZE] + 1
            offer = SCALE * offered // joined
            lowest_offer = min(lowest_offer, offer)
            highest_offer = max(highest_offer, offer + 1)

    # Each red agent who is left uses up (1 - z) / z blue ones, at the largest share z that rule 5 and the gap allow.
    spare_blues = SCALE * (problem.blues - block[BEGIN + BLUE])
    for red in range(block[BEGIN + RED], problem.reds):
        twice_red_ideal = 2 * SCALE * problem.numerator[red] // problem.denominator[red] + 1
        share = max(highest_offer, twice_red_ideal - lowest_offer)  # Rule 5: z <= o, or z <= 2p - o.
        if share < gap_end:
            share = min(share, below_gap)
        # The ideals rise, so after one agent who needs no blue ones, none does.
        if share >= SCALE or spare_blues < 0:
            break
        spare_blues -= SCALE * (SCALE - share) // share
    return bool(spare_blues >= 0)


def next_candidate(problem: Problem, state: BlockPath, depth: int) -> bool:
    """Steps to the next head counts in the wedge of rule 5, and tells whether there are any."""
    block = state.blocks[depth]
    reds_left = problem.reds - block[BEGIN + RED]
    blues_left = problem.blues - block[BEGIN + BLUE]

    # Red agents by themselves have just one palette, so the only candidate takes them all.
    if blues_left == 0:
        is_first_try = block[TAKEN + RED] == 0
        block[TAKEN + RED] = reds_left
        return bool(is_first_try)

    # Take one more red agent. Where that leaves the wedge, take one more blue agent, and start the red ones over.
    block[TAKEN + RED] += 1
    while block[TAKEN + RED] > block[MOST_RED]:
        blues = block[TAKEN + BLUE] + 1
        block[TAKEN + BLUE] = blues
        if blues > blues_left:
            return False

        # The fewest red agents: the share has to be above the last block's.
        block[TAKEN + RED] = 0
        if depth:
            last = state.blocks[depth - 1]
            reds_at_last_share = blues * last[HEADS + RED] // last[HEADS + BLUE]
            block[TAKEN + RED] = reds_at_last_share + 1

        # The most: unless the block takes all who are left, its share is below theirs. It is within the ceiling too.
        if blues == blues_left:
            block[MOST_RED] = reds_left
        else:
            block[MOST_RED] = (blues * reds_left - 1) // blues_left
        ceiling = block[CEILING]
        if ceiling < SCALE:
            reds_at_ceiling = blues * ceiling // (SCALE - ceiling)
            block[MOST_RED] = min(block[MOST_RED], reds_at_ceiling)
    return True


def open_depth(problem: Problem, state: BlockPath, depth: int) -> bool:
    """Starts the candidates that follow the path so far, and tells whether rules 5 and 6 leave any."""
    block = state.blocks[depth]
    last = state.blocks[max(0, depth - 1)]
    for color in range(2):
        if depth:
            block[BEGIN + color] = last[BEGIN + color] + last[TAKEN + color]
        else:
            block[BEGIN + color] = 0
        block[TAKEN + color] = 0
    block[MOST_RED] = 0
    block[HAS_BANNED] = 0
    block[CEILING] = ceiling_after(problem, state, depth)
    if depth == 0:
        return True

    # Shares rise along a path, so the ceiling has to be above the last one.
    has_room = block[CEILING] * last[SIZE] > SCALE * last[HEADS + RED]
    return has_room and has_enough_blues(problem, state, depth)


def advance(problem: Problem, state: BlockPath, effort: int) -> int:
    """Tries at most `effort` candidates. After COMPLETE, the blocks up to the DEPTH seat everyone."""
    status = state.status
    depth = status[DEPTH]
    if status[NODES] == 0:
        open_depth(problem, state, 0)

    for _ in range(effort):
        # Undo the last candidate at this depth and take the next one, or else go back.
        status[NODES] += 1
        lift_bans(state, depth)
        if not next_candidate(problem, state, depth):
            if depth == 0:
                return EXHAUSTED
            depth -= 1
            continue
        block = state.blocks[depth]

        # Leave the other stripes' first blocks to them.
        if depth == 0:
            status[FIRST_BLOCKS] += 1
            if status[FIRST_BLOCKS] % status[STRIPES] != status[STRIPE]:
                continue

        # Rules 1 to 4: against being alone, for the candidate's own offers, and for the earlier blocks' offers.
        if not describe(problem, block):
            continue
        if not list_parts(problem, state, depth):
            continue
        if not ban_earlier_parts(problem, state, depth):
            continue

        # The candidate joins the path. Go deeper if agents are left, and rules 5 and 6 allow it.
        seated_earlier = block[BEGIN + RED] + block[BEGIN + BLUE]
        seated = seated_earlier + block[TIMES] * block[SIZE]
        if seated == problem.reds + problem.blues:
            status[DEPTH] = depth
            return COMPLETE
        if open_depth(problem, state, depth + 1):
            depth += 1

    status[DEPTH] = depth
    return PAUSED

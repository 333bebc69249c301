"""Moves and swaps of single agents, with each agent's count of tempting offers kept up to date."""

from typing import Any

from hdgmodel.machine.kernels import compiled, inlined

from .cache import add_copies, keeps_bounds, wanted_slot
from .chance import below, most_acceptable, uniform
from .state import EMPTY, MISSING, RESPOND, Cache, Problem, Seats

NOBODY = -1
WORK_PER_STEP = 300

# How often annealing draws each kind of step.
CHANCE_OF_A_DEVIATOR = 0.5  # Otherwise any agent is moved.
CHANCE_OF_ITS_BEST_MOVE = 0.7  # Otherwise the deviator goes to any coalition.
CHANCE_OF_A_SWAP = 0.25


@compiled
def _count_offer(problem: Problem, cache: Cache, seats: Seats, row: int, change: int) -> None:
    """Adds `change` to the temptations of each agent whom this row tempts.

    It counts wrongly for the row's own members, who are counted anew afterwards.
    """
    if seats.slot_of[row] == EMPTY:
        return
    for color in range(len(problem.color_start) - 1):
        is_vetoed = seats.closed[row] >> color & 1
        if not is_vetoed:
            start = problem.color_start[color]
            stop = problem.color_start[color + 1]
            offer = cache.offer[seats.slot_of[row], start:stop]
            score = seats.score[start:stop]
            temptations = seats.temptations[start:stop]
            for agent in range(len(offer)):
                temptations[agent] += change if offer[agent] < score[agent] else 0


@inlined
def _is_open(seats: Seats, row: int, agent: int, color: int) -> Any:
    """Whether the row holds another coalition than the agent's own, in which nobody vetoes the agent's color."""
    return seats.slot_of[row] != EMPTY and row != seats.row_of[agent] and not seats.closed[row] >> color & 1


@compiled
def _count_deviators(problem: Problem, cache: Cache, seats: Seats, status: Any, first: int, second: int) -> None:
    """Counts the deviators after these two rows have changed. Their old offers have been taken back."""
    row_of = seats.row_of
    score = seats.score
    temptations = seats.temptations

    # Collect the vetoes of the two rows' members.
    seats.closed[first] = seats.closed[second] = 0
    if problem.individual:
        for agent in range(len(row_of)):
            row = row_of[agent]
            if row == first or row == second:  # noqa: SIM109
                seats.closed[row] |= cache.vetoes[seats.slot_of[row], agent]

    # The two rows make their new offers to everyone.
    _count_offer(problem, cache, seats, first, 1)
    if second != first:
        _count_offer(problem, cache, seats, second, 1)

    deviators = 0
    for agent in range(len(row_of)):
        # Their members have a new score, so they look at every offer again, beginning with being alone.
        if row_of[agent] == first or row_of[agent] == second:
            own_score = cache.stay[seats.slot_of[row_of[agent]], agent]
            color = problem.color_of[agent]
            tempting = int(cache.offer[EMPTY, agent] < own_score)
            for row in range(status.rows):
                if _is_open(seats, row, agent, color):
                    tempting += cache.offer[seats.slot_of[row], agent] < own_score
            score[agent] = own_score
            temptations[agent] = tempting
            status.work += 3 * status.rows
        deviators += temptations[agent] > 0
    status.deviators = deviators
    status.work += 4 * len(row_of)


@compiled
def begin_moving(problem: Problem, cache: Cache, seats: Seats, status: Any) -> None:
    # All rows start closed to every color, so each row's offer is counted once, when its turn comes.
    for row in range(len(seats.closed)):
        seats.closed[row] = -1
    for row in range(status.rows):
        _count_deviators(problem, cache, seats, status, row, row)


@compiled
def _reshape(
    problem: Problem, cache: Cache, seats: Seats, status: Any, rows: tuple[int, int], slots: tuple[int, int]
) -> None:
    """Gives two rows the shapes in these slots, and brings all counts up to date."""
    for side in range(2):
        row = rows[side]
        _count_offer(problem, cache, seats, row, -1)
        add_copies(cache, status, seats.slot_of[row], -1)
        add_copies(cache, status, slots[side], 1)
        seats.slot_of[row] = slots[side]
        status.rows = max(status.rows, row + 1)
    while seats.slot_of[status.rows - 1] == EMPTY:
        status.rows -= 1
    _count_deviators(problem, cache, seats, status, rows[0], rows[1])


@inlined
def _any_deviator(seats: Seats, status: Any) -> Any:
    deviators_to_skip = below(status, status.deviators)
    agent = -1
    while deviators_to_skip >= 0:
        agent += 1
        deviators_to_skip -= seats.temptations[agent] > 0
    return agent


@inlined
def _any_member(seats: Seats, status: Any, row: int, size: int) -> Any:
    members_to_skip = below(status, size)
    agent = -1
    while members_to_skip >= 0:
        agent += 1
        members_to_skip -= seats.row_of[agent] == row
    return agent


@inlined
def _empty_row(seats: Seats) -> Any:
    row = 0
    while seats.slot_of[row] != EMPTY:
        row += 1
    return row


@compiled
def _best_target(cache: Cache, seats: Seats, status: Any, agent: int, color: int) -> Any:
    """Draws one of the rows with the best offer. Returns the agent's own row if no offer is better than that."""
    target = seats.row_of[agent]
    best = seats.score[agent]
    ties = 0
    smallest = status.smallest_target if status.phase == RESPOND else 0

    # The offer of being alone.
    if cache.offer[EMPTY, agent] < best:
        target = _empty_row(seats)
        best = cache.offer[EMPTY, agent]
        ties = 1

    for row in range(status.rows):
        slot = seats.slot_of[row]
        if _is_open(seats, row, agent, color) and cache.size[slot] >= smallest:
            offer = cache.offer[slot, agent]
            if offer < best:
                target = row
                best = offer
                ties = 1
            elif ties and offer == best:
                # The k-th equal offer wins with the probability 1/k, which gives all the same chance.
                ties += 1
                if below(status, ties) == 0:
                    target = row
    return target


@compiled
def move_an_agent(problem: Problem, cache: Cache, seats: Seats, status: Any) -> bool:
    """Takes one step. Returns False if scores are missing, and then nothing has changed."""
    agents = len(seats.row_of)
    anneals = status.phase != RESPOND
    status.work += WORK_PER_STEP + agents

    # Draw the agent.
    deviates = not anneals or uniform(status) < CHANCE_OF_A_DEVIATOR
    agent = _any_deviator(seats, status) if deviates else below(status, agents)
    source = seats.row_of[agent]
    color = problem.color_of[agent]

    # Draw the row that it goes to.
    if deviates and (not anneals or uniform(status) < CHANCE_OF_ITS_BEST_MOVE):
        target = _best_target(cache, seats, status, agent, color)
    else:
        target = below(status, status.rows + 1)
        if target == status.rows:
            target = _empty_row(seats)

    # A move that a bound forbids becomes a swap, and so do some others.
    old_slots = seats.slot_of[source], seats.slot_of[target]
    partner = NOBODY
    may_move = keeps_bounds(problem.limits, status, cache.size[old_slots[0]], cache.size[old_slots[1]], 1, 1)
    if not may_move or (anneals and uniform(status) < CHANCE_OF_A_SWAP):
        if old_slots[1] == EMPTY:
            target = seats.row_of[below(status, agents)]
            old_slots = seats.slot_of[source], seats.slot_of[target]
        partner = _any_member(seats, status, target, cache.size[old_slots[1]])
    if source == target:
        return True

    # Look up the new shape of the source, and then that of the target. The second look-up spares the first's slot.
    source_slot = target_slot = EMPTY
    for side in range(2):
        gain = 2 * side - 1  # The source loses the agent, and the target gains it.
        for other in range(len(cache.wanted)):
            cache.wanted[other] = cache.heads[old_slots[side], other]
        cache.wanted[color] += gain
        if partner != NOBODY:
            cache.wanted[problem.color_of[partner]] -= gain
        source_slot = target_slot
        target_slot = wanted_slot(problem, cache, status, source_slot)
        if target_slot == MISSING:
            return False

    # Take the step.
    acceptable = most_acceptable(status) if anneals else agents
    seats.row_of[agent] = target
    if partner != NOBODY:
        seats.row_of[partner] = source
    _reshape(problem, cache, seats, status, (source, target), (source_slot, target_slot))

    # Undo it if it has made too many deviators.
    if status.deviators > acceptable:
        seats.row_of[agent] = source
        if partner != NOBODY:
            seats.row_of[partner] = target
        _reshape(problem, cache, seats, status, (source, target), old_slots)
    return True

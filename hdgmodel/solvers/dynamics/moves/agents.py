"""Moves and swaps of single agents, with each agent's count of tempting offers kept up to date."""

from typing import Any

from hdgmodel.machine.kernels import compiled, inlined

from .cache import add_copies, keeps_bounds, wanted_slot
from .chance import below, most_acceptable, uniform
from .state import EMPTY, MISSING, RESPOND, Cache, Problem, Seats

NOBODY = -1
WORK_PER_STEP = 300


@compiled
def _count_offer(problem: Problem, cache: Cache, seats: Seats, row: int, change: int) -> None:
    """This counts wrongly for the row's own members, who are counted anew afterwards."""
    if seats.slot_of[row] == EMPTY:
        return
    for color in range(len(problem.color_start) - 1):
        if not seats.closed[row] >> color & 1:
            start, stop = problem.color_start[color], problem.color_start[color + 1]
            offer, score = cache.offer[seats.slot_of[row], start:stop], seats.score[start:stop]
            temptations = seats.temptations[start:stop]
            for agent in range(len(offer)):
                temptations[agent] += change if offer[agent] < score[agent] else 0


@inlined
def _is_open(seats: Seats, row: int, agent: int, color: int) -> Any:
    return seats.slot_of[row] != EMPTY and row != seats.row_of[agent] and not seats.closed[row] >> color & 1


@compiled
def _judge(problem: Problem, cache: Cache, seats: Seats, status: Any, first: int, second: int) -> None:
    """Counts the deviators after these two rows have changed. Their old offers have been taken back."""
    row_of, score, temptations = seats.row_of, seats.score, seats.temptations
    seats.closed[first] = seats.closed[second] = 0
    if problem.individual:
        for agent in range(len(row_of)):
            row = row_of[agent]
            if row == first or row == second:  # noqa: SIM109
                seats.closed[row] |= cache.vetoes[seats.slot_of[row], agent]
    _count_offer(problem, cache, seats, first, 1)
    if second != first:
        _count_offer(problem, cache, seats, second, 1)
    deviators = 0
    for agent in range(len(row_of)):
        if row_of[agent] == first or row_of[agent] == second:
            own, color = cache.stay[seats.slot_of[row_of[agent]], agent], problem.color_of[agent]
            tempting = int(cache.offer[EMPTY, agent] < own)
            for row in range(status.rows):
                if _is_open(seats, row, agent, color):
                    tempting += cache.offer[seats.slot_of[row], agent] < own
            score[agent], temptations[agent] = own, tempting
            status.work += 3 * status.rows
        deviators += temptations[agent] > 0
    status.deviators = deviators
    status.work += 4 * len(row_of)


@compiled
def begin_moving(problem: Problem, cache: Cache, seats: Seats, status: Any) -> None:
    # Closed rows offer nothing, so each row's offer is counted from the moment when it is judged.
    for row in range(len(seats.closed)):
        seats.closed[row] = -1
    for row in range(status.rows):
        _judge(problem, cache, seats, status, row, row)


@compiled
def _reshape(
    problem: Problem, cache: Cache, seats: Seats, status: Any, rows: tuple[int, int], slots: tuple[int, int]
) -> None:
    for side in range(2):
        row = rows[side]
        _count_offer(problem, cache, seats, row, -1)
        add_copies(cache, status, seats.slot_of[row], -1)
        add_copies(cache, status, slots[side], 1)
        seats.slot_of[row] = slots[side]
        status.rows = max(status.rows, row + 1)
    while seats.slot_of[status.rows - 1] == EMPTY:
        status.rows -= 1
    _judge(problem, cache, seats, status, rows[0], rows[1])


@inlined
def _any_deviator(seats: Seats, status: Any) -> Any:
    agent, to_pass = -1, below(status, status.deviators)
    while to_pass >= 0:
        agent += 1
        to_pass -= seats.temptations[agent] > 0
    return agent


@inlined
def _any_member(seats: Seats, status: Any, row: int, size: int) -> Any:
    agent, to_pass = -1, below(status, size)
    while to_pass >= 0:
        agent += 1
        to_pass -= seats.row_of[agent] == row
    return agent


@inlined
def _empty_row(seats: Seats) -> Any:
    row = 0
    while seats.slot_of[row] != EMPTY:
        row += 1
    return row


@compiled
def _best_target(cache: Cache, seats: Seats, status: Any, agent: int, color: int) -> Any:
    """One of the best at random, or the agent's own row if none is better."""
    target, best, ties = seats.row_of[agent], seats.score[agent], 0
    smallest = status.smallest_target if status.phase == RESPOND else 0
    if cache.offer[EMPTY, agent] < best:
        target, best, ties = _empty_row(seats), cache.offer[EMPTY, agent], 1
    for row in range(status.rows):
        slot = seats.slot_of[row]
        if _is_open(seats, row, agent, color) and cache.size[slot] >= smallest:
            if cache.offer[slot, agent] < best:
                target, best, ties = row, cache.offer[slot, agent], 1
            elif ties and cache.offer[slot, agent] == best:
                ties += 1
                if below(status, ties) == 0:
                    target = row
    return target


@compiled
def move_an_agent(problem: Problem, cache: Cache, seats: Seats, status: Any) -> bool:
    """One step. A move that a bound forbids becomes a swap. False if scores are missing, and nothing has changed."""
    agents, anneals = len(seats.row_of), status.phase != RESPOND
    status.work += WORK_PER_STEP + agents
    deviates = not anneals or uniform(status) < 0.5
    agent = _any_deviator(seats, status) if deviates else below(status, agents)
    source, color = seats.row_of[agent], problem.color_of[agent]
    if deviates and (not anneals or uniform(status) < 0.7):
        target = _best_target(cache, seats, status, agent, color)
    else:
        target = below(status, status.rows + 1)
        if target == status.rows:
            target = _empty_row(seats)
    before = seats.slot_of[source], seats.slot_of[target]
    partner = NOBODY
    may_move = keeps_bounds(problem.limits, status, cache.size[before[0]], cache.size[before[1]], 1, 1)
    if not may_move or (anneals and uniform(status) < 0.25):
        if before[1] == EMPTY:
            target = seats.row_of[below(status, agents)]
            before = seats.slot_of[source], seats.slot_of[target]
        partner = _any_member(seats, status, target, cache.size[before[1]])
    if source == target:
        return True
    left = entered = EMPTY
    for side in range(2):
        gain = 2 * side - 1
        for other in range(len(cache.wanted)):
            cache.wanted[other] = cache.heads[before[side], other]
        cache.wanted[color] += gain
        if partner != NOBODY:
            cache.wanted[problem.color_of[partner]] -= gain
        left, entered = entered, wanted_slot(problem, cache, status, entered)
        if entered == MISSING:
            return False
    acceptable = most_acceptable(status) if anneals else agents
    seats.row_of[agent] = target
    if partner != NOBODY:
        seats.row_of[partner] = source
    _reshape(problem, cache, seats, status, (source, target), (left, entered))
    if status.deviators > acceptable:
        seats.row_of[agent] = source
        if partner != NOBODY:
            seats.row_of[partner] = target
        _reshape(problem, cache, seats, status, (source, target), before)
    return True

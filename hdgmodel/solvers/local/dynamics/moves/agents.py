"""Lowers the number of deviators by moves and swaps of agents. Each step touches two rows."""

from typing import Any

import numpy as np

from hdgmodel.machine.kernels import compiled, inlined

from ..annealer.chance import below, uniform
from ..annealer.seats import any_member, empty_row, keeps_bounds, list_members, send, settle
from ..annealer.state import Seats
from ..annealer.steps import any_agent, swap
from .cache import wanted_slot
from .state import EMPTY, MISSING, RESPOND, Climb

WORK_PER_STEP = 300

# How often annealing draws each kind of step.
CHANCE_OF_A_DEVIATOR = 0.5  # Otherwise any agent is moved.
CHANCE_OF_ITS_BEST_MOVE = 0.7  # Otherwise the deviator goes to any coalition.
CHANCE_OF_A_SWAP = 0.25


@compiled
def _count_offer(seats: Seats, climb: Climb, slot: int, closed: int, change: int) -> None:
    """Adds `change` to the new temptations of each agent whom a coalition of this shape tempts, its members too."""
    if slot == EMPTY:
        return
    for color in range(len(seats.color_start) - 1):
        is_vetoed = closed >> color & 1
        if not is_vetoed:
            start = seats.color_start[color]
            stop = seats.color_start[color + 1]
            offer = climb.cache.offer[slot, start:stop]
            score = climb.offers.score[start:stop]
            temptations = climb.offers.new_temptations[start:stop]
            for agent in range(len(offer)):
                temptations[agent] += change if offer[agent] < score[agent] else 0


@compiled
def _collect_vetoes(seats: Seats, climb: Climb, row: int) -> None:
    offers = climb.offers
    offers.new_closed[row] = 0
    if climb.problem.individual:
        for position in range(list_members(seats, row, True)):
            offers.new_closed[row] |= climb.cache.vetoes[offers.new_slot_of[row], seats.listed[position]]


@inlined
def _is_open(climb: Climb, row: int, color: int) -> Any:
    """Whether the row holds a coalition in which nobody vetoes the color, after the step on trial."""
    return climb.offers.new_slot_of[row] != EMPTY and not climb.offers.new_closed[row] >> color & 1


@compiled
def _adopt_temptations(seats: Seats, climb: Climb) -> int:
    """Makes the new temptations the present ones, lists the deviators, and returns their number."""
    offers = climb.offers
    deviators = 0
    for agent in range(len(seats.row_of)):
        offers.temptations[agent] = offers.new_temptations[agent]
        offers.deviators[deviators] = agent
        deviators += offers.temptations[agent] > 0
    return deviators


@compiled
def begin(seats: Seats, climb: Climb) -> None:
    cache = climb.cache
    offers = climb.offers
    for row in range(seats.status.coalitions):
        _collect_vetoes(seats, climb, row)
        offers.closed[row] = offers.new_closed[row]

    # Being alone is on offer. An agent's own coalition is not, so it is taken off beforehand.
    for agent in range(len(seats.row_of)):
        row = seats.row_of[agent]
        score = offers.score[agent] = cache.stay[offers.slot_of[row], agent]
        by_own = _is_open(climb, row, seats.color_of[agent]) and cache.offer[offers.slot_of[row], agent] < score
        offers.new_temptations[agent] = int(cache.offer[EMPTY, agent] < score) - int(by_own)
    for row in range(seats.status.coalitions):
        _count_offer(seats, climb, offers.slot_of[row], offers.closed[row], 1)
    seats.status.cost = _adopt_temptations(seats, climb)


@compiled
def _best_target(seats: Seats, climb: Climb, agent: int) -> Any:
    """Draws one of the rows with the best offer. Returns the agent's own row if no offer is better than that."""
    cache = climb.cache
    target = seats.row_of[agent]
    best = climb.offers.score[agent]
    ties = 0

    # The offer of being alone.
    if cache.offer[EMPTY, agent] < best:
        target = empty_row(seats)
        best = cache.offer[EMPTY, agent]
        ties = 1

    for place in range(seats.status.coalitions):
        row = seats.rows[place]
        is_large_enough = seats.size[row] >= climb.tally.smallest_target
        if row != seats.row_of[agent] and is_large_enough and _is_open(climb, row, seats.color_of[agent]):
            offer = cache.offer[climb.offers.slot_of[row], agent]
            if offer < best:
                target = row
                best = offer
                ties = 1
            elif ties and offer == best:
                # The k-th equal offer wins with the probability 1/k, which gives all the same chance.
                ties += 1
                if below(seats.status, ties) == 0:
                    target = row
    return target


@compiled
def propose(seats: Seats, climb: Climb) -> None:
    status = seats.status
    status.work += WORK_PER_STEP + 3 * status.coalitions
    anneals = climb.tally.phase != RESPOND
    if not anneals:
        climb.tally.responses_left -= 1
        if not climb.tally.responses_left:
            status.patience = 0

    # Draw the agent, and the row that it goes to. The place after the last coalition holds an empty row.
    deviates = not anneals or uniform(status) < CHANCE_OF_A_DEVIATOR
    agent = climb.offers.deviators[below(status, int(status.cost))] if deviates else any_agent(seats)
    if deviates and (not anneals or uniform(status) < CHANCE_OF_ITS_BEST_MOVE):
        target = _best_target(seats, climb, agent)
    else:
        target = seats.rows[below(status, status.coalitions + 1)]
    send(seats, agent, target)

    # A move that a bound forbids becomes a swap, and so do some others.
    if status.movers and (not keeps_bounds(seats) or (anneals and uniform(status) < CHANCE_OF_A_SWAP)):
        partner = any_member(seats, target) if seats.size[target] else any_agent(seats)
        settle(seats, False)
        swap(seats, agent, partner)


@compiled
def _recount(seats: Seats, climb: Climb, agent: int) -> Any:
    """Counts the offers that would tempt an agent after the step, which changes its own coalition."""
    cache = climb.cache
    slot_of = climb.offers.new_slot_of
    own_row = seats.new_row_of[agent]
    score = cache.stay[slot_of[own_row], agent]
    tempting = int(cache.offer[EMPTY, agent] < score)
    rows = seats.status.coalitions + seats.status.opened
    for place in range(rows):
        row = seats.rows[place]
        if row != own_row and _is_open(climb, row, seats.color_of[agent]):
            tempting += cache.offer[slot_of[row], agent] < score
    seats.status.work += 6 * rows
    return tempting


@compiled
def weigh(seats: Seats, climb: Climb) -> Any:
    cache = climb.cache
    offers = climb.offers
    rows = (seats.touched[0], seats.touched[1])

    # Look up the two new shapes. The second look-up spares the first's slot.
    for row in rows:
        for color in range(len(cache.wanted)):
            cache.wanted[color] = cache.heads[offers.slot_of[row], color]
        for position in range(seats.status.movers):
            mover = seats.movers[position]
            cache.wanted[seats.color_of[mover]] += 1 if seats.new_row_of[mover] == row else -1
        offers.new_slot_of[row] = wanted_slot(seats, climb, offers.new_slot_of[rows[0]])
        if offers.new_slot_of[row] == MISSING:
            return np.inf
        _collect_vetoes(seats, climb, row)

    # The two rows take their old offers back from everyone, and make new ones.
    for agent in range(len(seats.row_of)):
        offers.new_temptations[agent] = offers.temptations[agent]
    for row in rows:
        if offers.new_slot_of[row] != offers.slot_of[row] or offers.new_closed[row] != offers.closed[row]:
            _count_offer(seats, climb, offers.slot_of[row], offers.closed[row], -1)
            _count_offer(seats, climb, offers.new_slot_of[row], offers.new_closed[row], 1)

    # Their members have a new score, so they look at every offer again.
    for row in rows:
        for position in range(list_members(seats, row, True)):
            offers.new_temptations[seats.listed[position]] = _recount(seats, climb, seats.listed[position])

    deviators = 0
    for agent in range(len(seats.row_of)):
        deviators += offers.new_temptations[agent] > 0
    seats.status.work += 8 * len(seats.row_of)
    return deviators - seats.status.cost


@compiled
def commit(seats: Seats, climb: Climb, is_kept: bool) -> None:
    cache = climb.cache
    offers = climb.offers
    for row in (seats.touched[0], seats.touched[1]):
        if is_kept:
            cache.copies[offers.slot_of[row]] -= 1
            cache.copies[offers.new_slot_of[row]] += 1
            offers.slot_of[row] = offers.new_slot_of[row]
            offers.closed[row] = offers.new_closed[row]
            for position in range(list_members(seats, row, True)):
                offers.score[seats.listed[position]] = cache.stay[offers.slot_of[row], seats.listed[position]]
        offers.new_slot_of[row] = offers.slot_of[row]
        offers.new_closed[row] = offers.closed[row]
    if is_kept:
        _adopt_temptations(seats, climb)

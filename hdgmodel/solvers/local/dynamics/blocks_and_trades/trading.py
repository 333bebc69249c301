"""Lets agents trade seats, and anneals towards an outcome without swaps or without envy.

A *place* is one color of one shape. The *excess* of a place over another is the smaller of two numbers: its agents
who would gain in the other place, and the agents of the other who would agree to come over. For envy, all agree.
"""

from typing import NamedTuple

import numpy as np

from hdgmodel.machine.kernels import compiled
from hdgmodel.solvers.shared.arrays import Array

from .seats import Seats, below, draw_step, is_accepted, prepare, send, settle, stays
from .table import ABSENT, NEVER, Table

STEPS_PER_RAISE = 1000
"""At this interval, each pair of places with an excess gains a weight of 1."""
WANTED = 0.1
"""This share of the annealing steps looks for a trade that the agents want themselves."""


class Market(NamedTuple):
    """Holds the places, and what their agents think of the other places."""

    tolerance: int  # A partner agrees if its new rank is less than its old one plus this.
    place_of: Array  # [shapes, colors] The number of each place, or ABSENT if the bounds or the heads rule it out.
    shape: Array  # [places]
    heads: Array  # [places] The place's seats in one coalition.
    offers: Array  # [agents, places] The rank that the agent gets by replacing someone in the place.
    occupants: Array  # [places] The number of agents in the place.
    gainers: Array  # [places, places] The number of agents of the first place who would gain in the second.
    agreeing: Array  # [places, places] The number of those who would agree to go to the second.
    weights: Array  # [places, places] The factor of the excesses between two places. It is symmetric.
    order: Array  # [places] The places that the step on trial touches, and after them the other occupied ones.
    occupied: Array  # [places] It begins with the places that have agents.
    is_touched: Array  # [places] True while a step on trial changes the place's agents.


def make_market(table: Table, seats: Seats, tolerance: int) -> Market:
    """Lists the places and counts their agents' wishes."""
    # Each color of each shape within the bounds is a place.
    is_allowed = (table.size >= table.limits.min_size) & (table.size <= table.limits.max_size)
    shape, color = np.nonzero(table.heads * is_allowed[:, None])
    places = len(shape)
    place_of = np.full(table.heads.shape, ABSENT)
    place_of[shape, color] = np.arange(places)

    # The shape after an agent has replaced someone in a place. It is absent if the game has no further agent of
    # that color, so that none can come from another coalition.
    vacated = table.shrunk[shape, color]
    filled = table.grown[vacated][:, table.color_of]  # [places, agents]
    agents = np.arange(len(table.color_of))
    offers = np.ascontiguousarray(np.where(filled == ABSENT, NEVER, table.ranks[filled, agents]).T, np.int32)

    # Add up the agents' wishes by their own places.
    own = place_of[seats.shape_of[seats.row_of], table.color_of]
    stay = stays(table, seats)[:, None]
    gainers, agreeing = np.zeros((2, places, places), np.int32)
    np.add.at(gainers, own, (offers < stay).astype(np.int32))
    np.add.at(agreeing, own, (offers < stay + tolerance).astype(np.int32))

    order, occupied = np.zeros((2, places), np.int64)
    return Market(
        tolerance=tolerance,
        place_of=place_of,
        shape=np.ascontiguousarray(shape),
        heads=table.heads[shape, color],
        offers=offers,
        occupants=np.bincount(own, minlength=places),
        gainers=gainers,
        agreeing=agreeing,
        weights=np.ones((places, places), np.int32),
        order=order,
        occupied=occupied,
        is_touched=np.zeros(places, bool),
    )


@compiled
def _weigh(market: Market, order: Array, touched: int, listed: int, raise_by: int) -> int:
    """Sums the weighted excesses between each of the first `touched` places and those after it, up to `listed`.

    Pairs with an excess first gain the weight `raise_by`.
    """
    gainers = market.gainers
    agreeing = market.agreeing
    total = 0
    for position in range(touched):
        own = order[position]
        if not market.occupants[own]:
            continue
        # Nobody trades within a coalition, so a shape with only one copy does not trade with itself.
        single_shape = market.shape[own] if market.occupants[own] == market.heads[own] else ABSENT
        for later in range(position + 1, listed):
            other = order[later]
            outward = min(gainers[own, other], agreeing[other, own])
            inward = min(gainers[other, own], agreeing[own, other])
            excess = outward + inward
            if excess and market.shape[other] != single_shape:
                if raise_by:
                    market.weights[own, other] = market.weights[other, own] = market.weights[own, other] + raise_by
                total += excess * market.weights[own, other]
    return total


@compiled
def _count(table: Table, seats: Seats, market: Market, sign: int) -> None:
    """Moves the changed agents of the step on trial to their new places, or back if the sign is -1."""
    # Visit each agent twice: for the place that it leaves, and for the place that it enters.
    for position in range(2 * seats.tally.changed):
        agent = seats.changed[position // 2]
        enters = position % 2
        shape = seats.new_shape_of[seats.new_row_of[agent]] if enters else seats.shape_of[seats.row_of[agent]]
        place = market.place_of[shape, table.color_of[agent]]
        change = np.int32(sign if enters else -sign)
        stay = table.ranks[shape, agent]
        limit = np.int32(stay + market.tolerance)
        market.occupants[place] += change
        for other in range(len(market.occupants)):
            market.gainers[place, other] += change if market.offers[agent, other] < stay else 0
        for other in range(len(market.occupants)):
            market.agreeing[place, other] += change if market.offers[agent, other] < limit else 0


@compiled
def _list_occupied(occupants: Array, occupied: Array) -> int:
    """Writes the places that have agents into `occupied`, and returns their number."""
    length = 0
    for place in range(len(occupants)):
        if occupants[place]:
            occupied[length] = place
            length += 1
    return length


@compiled
def _partner(table: Table, seats: Seats, market: Market, agent: int) -> int:
    """Finds an agent with whom this one would trade, from a random point on. Returns `ABSENT` if there is none."""
    agents = len(seats.row_of)
    row = seats.row_of[agent]
    stay = table.ranks[seats.shape_of[row], agent]
    place = market.place_of[seats.shape_of[row], table.color_of[agent]]
    other = below(agents)
    for _ in range(agents):
        other = other + 1 if other + 1 < agents else 0
        shape = seats.shape_of[seats.row_of[other]]
        other_place = market.place_of[shape, table.color_of[other]]
        # The agent gains, the other agrees, and they sit apart.
        if (
            market.offers[agent, other_place] < stay
            and market.offers[other, place] < table.ranks[shape, other] + market.tolerance
            and seats.row_of[other] != row
        ):
            return other
    return ABSENT


@compiled
def trade(table: Table, seats: Seats, market: Market, is_plain: bool, steps: int, seed: int) -> int:
    """Takes up to `steps` steps, and returns the weighted sum of excesses. It stops as soon as that is 0.

    With `is_plain`, each step is a trade that both agents want, and is taken whatever comes of it.
    """
    np.random.seed(seed)
    order = market.order
    occupied = market.occupied
    is_touched = market.is_touched

    in_use = _list_occupied(market.occupants, occupied)
    total = _weigh(market, occupied, in_use, in_use, 0)
    for step in range(1, steps + 1):
        if not total:
            break

        # Now and then, each pair of places with an excess gains weight.
        if step % STEPS_PER_RAISE == 0 and not is_plain:
            total = _weigh(market, occupied, in_use, in_use, 1)

        # Draw a step: a trade that two agents want, or any other.
        agent = below(len(seats.row_of))
        if is_plain or np.random.random() < WANTED:
            partner = _partner(table, seats, market, agent)
            if partner == ABSENT:
                continue
            send(seats, agent, seats.row_of[partner])
            send(seats, partner, seats.row_of[agent])
        else:
            draw_step(table, seats, agent)

        is_taken = prepare(table, seats)
        if is_taken:
            # List the places that a changed agent leaves or enters.
            touched = 0
            for position in range(2 * seats.tally.changed):
                agent = seats.changed[position // 2]
                shape = seats.shape_of[seats.row_of[agent]]
                if position % 2:
                    shape = seats.new_shape_of[seats.new_row_of[agent]]
                place = market.place_of[shape, table.color_of[agent]]
                if not is_touched[place]:
                    is_touched[place] = True
                    order[touched] = place
                    touched += 1

            # After them, list the other occupied places.
            listed = touched
            for position in range(in_use):
                if not is_touched[occupied[position]]:
                    order[listed] = occupied[position]
                    listed += 1
            for position in range(touched):
                is_touched[order[position]] = False

            # Only the pairs with a touched place change, so weigh those before and after the step.
            rise = -_weigh(market, order, touched, listed, 0)
            _count(table, seats, market, 1)
            rise += _weigh(market, order, touched, listed, 0)
            is_taken = is_plain or is_accepted(rise)
            if is_taken:
                total += rise
                in_use = _list_occupied(market.occupants, occupied)
            else:
                _count(table, seats, market, -1)
        settle(seats, is_taken)
    return total

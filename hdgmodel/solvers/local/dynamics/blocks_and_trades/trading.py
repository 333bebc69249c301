"""The objective for the swaps and for envy: the weighted excesses between places.

A *place* is one color of one shape. The *excess* of a place over another is the smaller of two numbers: its agents
who would gain in the other place, and the agents of the other who would agree to come over. For envy, all agree.
"""

from typing import Any, NamedTuple

import numpy as np

from hdgmodel.machine.kernels import compiled
from hdgmodel.solvers.shared.arrays import Array

from ..annealer.annealing import anneal
from ..annealer.chance import uniform
from ..annealer.state import HEEDLESS, Seats
from ..annealer.steps import any_agent, swap
from .shapes import Shapes, adopt_new_shapes, draw_step, find_new_shapes, stays
from .table import ABSENT, NEVER

STEPS_PER_RAISE = 1000
"""At this interval, each pair of places with an excess gains a weight of 1."""
WANTED = 0.1
"""This share of the annealing steps looks for a trade that the agents want themselves."""


class Market(NamedTuple):
    """Holds the places, and what their agents think of the other places."""

    shapes: Shapes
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
    occupied: Array  # [places] The first `shapes.tally.occupied` are the places that have agents.
    is_touched: Array  # [places] True while a step on trial changes the place's agents.


def make_market(seats: Seats, shapes: Shapes, tolerance: int) -> Market:
    """Lists the places and counts their agents' wishes."""
    # Each color of each shape within the bounds is a place.
    table = shapes.table
    is_allowed = (table.size >= seats.limits.min_size) & (table.size <= seats.limits.max_size)
    shape, color = np.nonzero(table.heads * is_allowed[:, None])
    places = len(shape)
    place_of = np.full(table.heads.shape, ABSENT)
    place_of[shape, color] = np.arange(places)

    # The shape after an agent has replaced someone in a place. It is absent if the game has no further agent of
    # that color, so that none can come from another coalition.
    vacated = table.shrunk[shape, color]
    filled = table.grown[vacated][:, seats.color_of]  # [places, agents]
    agents = np.arange(len(seats.color_of))
    offers = np.ascontiguousarray(np.where(filled == ABSENT, NEVER, table.ranks[filled, agents]).T, np.int32)

    # Add up the agents' wishes by their own places.
    own = place_of[shapes.shape_of[seats.row_of], seats.color_of]
    stay = stays(seats, shapes)[:, None]
    gainers, agreeing = np.zeros((2, places, places), np.int32)
    np.add.at(gainers, own, (offers < stay).astype(np.int32))
    np.add.at(agreeing, own, (offers < stay + tolerance).astype(np.int32))

    order, occupied = np.zeros((2, places), np.int64)
    return Market(
        shapes=shapes,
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
def _total(market: Market, order: Array, touched: int, listed: int, raise_by: int) -> int:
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
def _shape_at(seats: Seats, shapes: Shapes, agent: int, after_the_step: int) -> Any:
    return shapes.new_shape_of[seats.new_row_of[agent]] if after_the_step else shapes.shape_of[seats.row_of[agent]]


@compiled
def _count(seats: Seats, market: Market, sign: int) -> None:
    """Moves the changed agents of the step on trial to their new places, or back if the sign is -1."""
    shapes = market.shapes
    # Visit each agent twice: for the place that it leaves, and for the place that it enters.
    for position in range(2 * shapes.tally.changed):
        agent = shapes.changed[position // 2]
        enters = position % 2
        shape = _shape_at(seats, shapes, agent, enters)
        place = market.place_of[shape, seats.color_of[agent]]
        change = np.int32(sign if enters else -sign)
        stay = shapes.table.ranks[shape, agent]
        limit = np.int32(stay + market.tolerance)
        market.occupants[place] += change
        for other in range(len(market.occupants)):
            market.gainers[place, other] += change if market.offers[agent, other] < stay else 0
        for other in range(len(market.occupants)):
            market.agreeing[place, other] += change if market.offers[agent, other] < limit else 0


@compiled
def _list_occupied(market: Market) -> None:
    length = 0
    for place in range(len(market.occupants)):
        if market.occupants[place]:
            market.occupied[length] = place
            length += 1
    market.shapes.tally.occupied = length


@compiled
def _trade(seats: Seats, market: Market, agent: int) -> None:
    """Looks, from a random point on, for an agent with whom this one would trade, and lets them do so."""
    ranks = market.shapes.table.ranks
    shape_of = market.shapes.shape_of
    agents = len(seats.row_of)
    row = seats.row_of[agent]
    stay = ranks[shape_of[row], agent]
    place = market.place_of[shape_of[row], seats.color_of[agent]]
    other = any_agent(seats)
    for _ in range(agents):
        other = other + 1 if other + 1 < agents else 0
        shape = shape_of[seats.row_of[other]]
        other_place = market.place_of[shape, seats.color_of[other]]
        # The agent gains, the other agrees, and they sit apart.
        if (
            market.offers[agent, other_place] < stay
            and market.offers[other, place] < ranks[shape, other] + market.tolerance
            and seats.row_of[other] != row
        ):
            swap(seats, agent, other)
            return


@compiled
def _propose(seats: Seats, market: Market) -> None:
    """Where every step is kept, it proposes only trades that the agents want."""
    status = seats.status
    is_plain = status.temperature == HEEDLESS

    # Now and then, each pair of places with an excess gains weight.
    if status.work % STEPS_PER_RAISE == 0 and not is_plain:
        in_use = market.shapes.tally.occupied
        status.cost = _total(market, market.occupied, in_use, in_use, 1)

    if is_plain or uniform(status) < WANTED:
        _trade(seats, market, any_agent(seats))
    else:
        draw_step(seats, market.shapes, any_agent(seats))


@compiled
def _weigh(seats: Seats, market: Market) -> Any:
    shapes = market.shapes
    order = market.order
    is_touched = market.is_touched
    find_new_shapes(seats, shapes)

    # List the places that a changed agent leaves or enters.
    touched = 0
    for position in range(2 * shapes.tally.changed):
        agent = shapes.changed[position // 2]
        place = market.place_of[_shape_at(seats, shapes, agent, position % 2), seats.color_of[agent]]
        if not is_touched[place]:
            is_touched[place] = True
            order[touched] = place
            touched += 1

    # After them, list the other occupied places.
    listed = touched
    for position in range(shapes.tally.occupied):
        if not is_touched[market.occupied[position]]:
            order[listed] = market.occupied[position]
            listed += 1
    for position in range(touched):
        is_touched[order[position]] = False

    # Only the pairs with a touched place change, so add those up before and after the step.
    before = _total(market, order, touched, listed, 0)
    _count(seats, market, 1)
    return _total(market, order, touched, listed, 0) - before


@compiled
def _commit(seats: Seats, market: Market, is_kept: bool) -> None:
    if is_kept:
        _list_occupied(market)
        adopt_new_shapes(seats, market.shapes)
    else:
        _count(seats, market, -1)


@compiled
def trade(seats: Seats, market: Market, steps: int) -> Any:
    _list_occupied(market)
    in_use = market.shapes.tally.occupied
    seats.status.cost = _total(market, market.occupied, in_use, in_use, 0)  # The caller may have changed the weights.
    return anneal(seats, market, steps, _propose, _weigh, _commit)

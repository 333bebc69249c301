"""What the constraints `together`, `apart` and `every` add to a step, and how many breaches it makes or mends."""

from typing import Any

import numpy as np

from hdgmodel.machine.kernels import compiled

from .chance import below
from .conditions import ALL_PARTS, ANY_PART, Conditions
from .seats import any_member, list_members, send
from .state import Seats

TRIES_FOR_AN_EXCHANGE = 6
"""In the first half of them, only an agent of the same color will do, which keeps the shapes."""


@compiled
def _send_one_in_exchange(seats: Seats, arrival: int, target: int) -> None:
    """Looks for a member of the target who is free to take the seat that the arrival leaves."""
    for attempt in range(TRIES_FOR_AN_EXCHANGE):
        member = any_member(seats, target)
        mate = seats.rules.next_mate[member]
        is_free = seats.new_row_of[member] == target and (mate == member or seats.row_of[mate] != target)
        if is_free and (seats.color_of[member] == seats.color_of[arrival] or 2 * attempt >= TRIES_FOR_AN_EXCHANGE):
            send(seats, member, seats.row_of[arrival])
            return


@compiled
def take_mates_along(seats: Seats) -> None:
    """Those who belong with a mover, and sit with it, follow it. In half of the steps, others leave in exchange."""
    next_mate = seats.rules.next_mate
    exchanges = below(seats.status, 2)
    for position in range(seats.status.movers):
        mover = seats.movers[position]
        target = seats.new_row_of[mover]
        mate = next_mate[mover]
        if seats.new_row_of[mate] == target:
            continue  # It has no mate, or this ring is dealt with from another of its agents.
        while mate != mover:
            if seats.row_of[mate] == seats.row_of[mover] and seats.new_row_of[mate] != target:
                send(seats, mate, target)
                if exchanges and seats.size[target]:
                    _send_one_in_exchange(seats, mate, target)
            mate = next_mate[mate]


@compiled
def _shortfall(table: Conditions, values: Any, most: int) -> int:
    """Estimates, up to `most`, how many agents must come or go to meet the condition. It is 0 exactly if that is met.

    `values` begins with the coalition's heads and its size, and has room for the nodes.
    """
    gap = 0
    for node in range(len(table.kind)):
        terms = range(table.start[node], table.start[node + 1])
        if table.kind[node] == ALL_PARTS:
            gap = 0
            for term in terms:
                gap = min(most, gap + values[table.source[term]])
        elif table.kind[node] == ANY_PART:
            gap = most
            for term in terms:
                gap = min(gap, values[table.source[term]])
        else:
            # One agent is taken to move the sum by its largest weight.
            total = table.constant[node]
            per_agent = 1.0
            for term in terms:
                value = values[table.source[term]]
                total += table.weight[term] * (value if table.source[term] < table.first_node else int(value == 0))
                per_agent = max(per_agent, abs(table.weight[term]))
            agents = min(most, max(1, np.ceil(abs(total) / per_agent)))
            gap = 0 if table.holds[node, 1 + (total > 0) - (total < 0)] else int(agents)
        values[table.first_node + node] = gap
    return gap


@compiled
def shortfall_of_row(seats: Seats, row: int, after_the_step: bool) -> Any:
    """Returns how far the coalition is from the condition of `every`."""
    table = seats.rules.conditions
    if len(table.kind) == 1:
        return 0  # The root has no parts.
    size = list_members(seats, row, after_the_step)
    for position in range(size):
        seats.values[seats.color_of[seats.listed[position]]] += 1
    seats.values[table.first_node - 1] = size
    gap = _shortfall(table, seats.values, len(seats.row_of)) if size else 0

    # There may be far more colors than members, so only theirs are cleared.
    for position in range(size):
        seats.values[seats.color_of[seats.listed[position]]] = 0
    return gap


@compiled
def shortfall_of_shape(seats: Seats, heads: Any) -> Any:
    """Is like `shortfall_of_row`, for a coalition with these head counts."""
    size = 0
    for color in range(len(heads)):
        seats.values[color] = heads[color]
        size += heads[color]
    seats.values[len(heads)] = size
    gap = _shortfall(seats.rules.conditions, seats.values, len(seats.row_of)) if size else 0
    for color in range(len(heads)):
        seats.values[color] = 0
    return gap


@compiled
def rise_in_breaches(seats: Seats) -> Any:
    """A breach is a pair of agents who sit otherwise than their bond wants, or one unit of a coalition's shortfall."""
    rules = seats.rules
    row_of = seats.row_of
    new_row_of = seats.new_row_of
    rise = 0
    for position in range(seats.status.movers):
        agent = seats.movers[position]
        for entry in range(rules.bond_start[agent], rules.bond_start[agent + 1]):
            bond = rules.bonds[entry]
            for place in range(rules.member_start[bond], rules.member_start[bond + 1]):
                # A pair of two movers counts only from the side of the later one.
                other = rules.members[place]
                if other < agent or new_row_of[other] == row_of[other]:
                    closer = (new_row_of[other] == new_row_of[agent]) - (row_of[other] == row_of[agent])
                    rise += -closer if rules.is_together[bond] else closer

    for position in range(seats.status.touched):
        rise += shortfall_of_row(seats, seats.touched[position], True)
        if seats.status.is_mending:  # Otherwise there was no breach before.
            rise -= shortfall_of_row(seats, seats.touched[position], False)
    return rise

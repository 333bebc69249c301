"""One phase of the search for Nash and individual stability, a slice at a time."""

from typing import Any

from hdgmodel.machine.kernels import compiled

from ..annealer.annealing import anneal
from ..annealer.seats import list_members
from ..annealer.state import Seats
from . import agents, shapes
from .cache import wanted_slot
from .state import CHANGE_SHAPES, EMPTY, MISSING, Climb


@compiled
def _find_shapes(seats: Seats, climb: Climb) -> bool:
    """Finds the slot of each row. It returns False if scores are missing, and the next call goes on from there."""
    cache = climb.cache
    offers = climb.offers
    for row in range(seats.status.coalitions):
        if offers.slot_of[row] != EMPTY:
            continue
        for color in range(len(cache.wanted)):
            cache.wanted[color] = 0
        for position in range(list_members(seats, row, False)):
            cache.wanted[seats.color_of[seats.listed[position]]] += 1

        slot = wanted_slot(seats, climb, climb.tally.last_filled)
        if slot == MISSING:
            return False
        offers.slot_of[row] = offers.new_slot_of[row] = slot
        cache.copies[slot] += 1
    return True


@compiled
def advance(seats: Seats, climb: Climb, work: int) -> Any:
    changes_shapes = climb.tally.phase == CHANGE_SHAPES

    # A phase begins by counting the deviators of its start.
    if not climb.tally.has_begun:
        if not _find_shapes(seats, climb):
            return False
        if changes_shapes:
            shapes.begin(seats, climb)
        else:
            agents.begin(seats, climb)
        climb.tally.has_begun = True

    if changes_shapes:
        return anneal(seats, climb, work, shapes.propose, shapes.weigh, shapes.commit)
    return anneal(seats, climb, work, agents.propose, agents.weigh, agents.commit)

"""One phase of local search, a slice at a time."""

from typing import Any

from hdgmodel.machine.kernels import compiled

from .agents import begin_moving, move_an_agent
from .cache import add_copies, wanted_slot
from .matching import write_rows
from .shapes import begin_changing, change_shapes
from .state import CHANGE_SHAPES, ENDED, MISSING, NEEDS_SCORES, PAUSED, RESPOND, Cache, Climb, Problem, Seats


@compiled
def _find_shapes(problem: Problem, cache: Cache, seats: Seats, status: Any) -> bool:
    """Finds the slot of each row. It returns False if scores are missing, and then resumes at row `status.rows`."""
    last_row = 0
    for row in seats.row_of:
        last_row = max(last_row, row)
    while status.rows <= last_row:
        # Count the row's heads.
        for color in range(len(cache.wanted)):
            cache.wanted[color] = 0
        for agent in range(len(seats.row_of)):
            if seats.row_of[agent] == status.rows:
                cache.wanted[problem.color_of[agent]] += 1

        slot = wanted_slot(problem, cache, status, status.last_filled)
        if slot == MISSING:
            return False
        seats.slot_of[status.rows] = slot
        add_copies(cache, status, slot, 1)
        status.rows += 1
    return True


@compiled
def advance(problem: Problem, state: Climb, work: int) -> int:
    """Goes on with the phase for about this much work, and returns why it has stopped."""
    status = state.status
    cache = state.cache
    seats = state.seats
    matching = state.matching
    pause_at = status.work + work

    # A phase begins by counting the deviators of its start.
    if not status.has_begun:
        if not _find_shapes(problem, cache, seats, status):
            return NEEDS_SCORES
        if status.phase == CHANGE_SHAPES:
            begin_changing(problem, cache, matching, status)
        else:
            begin_moving(problem, cache, seats, status)
        status.has_begun = True

    while True:
        # Remember the best partition.
        if status.deviators < status.fewest:
            status.fewest = status.deviators
            status.improved_at = status.work
            if status.phase == CHANGE_SHAPES:
                write_rows(problem, cache, matching, status.shapes, state.best)
            else:
                for agent in range(len(state.best)):
                    state.best[agent] = seats.row_of[agent]

        if not status.deviators or not status.responses_left or status.work > status.improved_at + status.patience:
            return ENDED
        if status.work >= pause_at:
            return PAUSED

        # Take one step. If it lacks scores, the generator is set back, so that the next call draws the same step.
        random = status.random
        if status.phase == CHANGE_SHAPES:
            has_scores = change_shapes(problem, cache, matching, status)
        else:
            has_scores = move_an_agent(problem, cache, seats, status)
        if not has_scores:
            status.random = random
            return NEEDS_SCORES
        if status.phase == RESPOND:
            status.responses_left -= 1

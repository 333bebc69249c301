"""Finds a seating that keeps the rules of a room, and then improves it: steps 7 and 8 of docs/methods/mixing.md."""

from collections.abc import Iterator
from math import inf
from time import monotonic

from hdgmodel.solvers.local.mixing.cooling import rounds
from hdgmodel.solvers.local.mixing.problem import Mix

from .room import Room
from .room_annealing import RoomAnnealer
from .room_program import Solved, solve_room

SWEEPS_TO_FIT = 300
SECONDS_FOR_A_PROOF = 2
PATIENCE_PER_PARTY = 100
"""Annealing has stalled when this number of sweeps, times the number of parties, has brought no improvement."""


def _table_counts(room: Room, preferred: int) -> Iterator[int]:
    """Yields the preferred number of tables, and then more and more of them, which leave more freedom."""
    tables = max(preferred, room.required)
    step = 1
    while tables < len(room.seats):
        yield tables
        tables += step
        step *= 2
    yield len(room.seats)


def _repair(annealer: RoomAnnealer, tables: int, sweeps: float, deadline: float) -> None:
    if annealer.start(tables):
        last = annealer.sweeps + sweeps
        while annealer.best is None and annealer.sweeps < last and monotonic() < deadline:
            annealer.cool(-1)  # It is hotter than a round's start, since only the sizes matter yet.


def fit(annealer: RoomAnnealer, preferred: int, deadline: float) -> Solved:
    """Step 7: gives the annealer a seating that keeps the rules, if one is found in time."""
    room = annealer.room
    began = monotonic()
    seconds = deadline - began

    # Annealing gets the first third of the time.
    for tables in _table_counts(room, preferred):
        _repair(annealer, tables, SWEEPS_TO_FIT, began + seconds / 3)
        if annealer.best is not None:
            return Solved(annealer.best)

    # The integer program gets the second. If it settles nothing, annealing goes on with all tables.
    solved = solve_room(room, began + 2 * seconds / 3 - monotonic())
    if solved.table_of is not None:
        annealer.take(solved.table_of, annealer.room.seats[: max(solved.table_of) + 1])
    elif not solved.is_impossible:
        _repair(annealer, len(room.seats), inf, began + seconds)
    return Solved(annealer.best, is_impossible=solved.is_impossible)


def improve(annealer: RoomAnnealer, mix: Mix, bound: int, deadline: float) -> Iterator[int]:
    """Step 8: anneals until it meets the bound, stalls or runs out of time.

    It yields the bound at the start and whenever the seating has improved. At the end, a small room may raise it.
    """
    yield bound
    least = annealer.least
    improved_at = annealer.sweeps
    for _ in rounds(annealer, bound, deadline):
        if annealer.least < least:
            least = annealer.least
            improved_at = annealer.sweeps
            yield bound
        if annealer.sweeps - improved_at > PATIENCE_PER_PARTY * len(annealer.room.parties):
            break
    if annealer.least <= bound:
        return
    solved = solve_room(annealer.room, min(deadline - monotonic(), SECONDS_FOR_A_PROOF), mix)
    if solved.table_of is not None:
        annealer.take(solved.table_of, annealer.room.seats[: max(solved.table_of) + 1])
    yield max(bound, solved.bound)

"""The arrays of the exact cover. Agents are numbered like their classes, and a set of agents is one word.

An agent's *list* has the rows that hold it, the best for it first. All lists stand in one array, and a *place* is a
position in that array.
"""

from typing import NamedTuple

import numpy as np

from hdgmodel.machine.memory import require_memory
from hdgmodel.solvers.shared.arrays import Array
from hdgmodel.solvers.shared.shapes.sizing import REMEDY
from hdgmodel.solvers.shared.shapes.table import ShapeTable


class Problem(NamedTuple):
    """The kernel reads these and never changes them, so all threads share one."""

    ranks: Array  # [rows, agents] for a member's seat, and for the offer to an outsider
    row_at: Array  # [places]
    members_at: Array  # [places] the members of that row
    list_start: Array  # [agents] the first place of each list
    list_end: Array  # [agents, ranks] the place after the agent's last row of this rank or a better one
    everyone: np.uint64
    max_coalitions: int
    max_nontrivial: int


class CoverStack(NamedTuple):
    """One thread's search. Level d holds the situation after d coalitions have been chosen."""

    depth: Array  # [1]
    chosen: Array  # [levels] the row that is being tried at the level
    seated: Array  # [levels] the members of the chosen rows
    nontrivial: Array  # [levels] the number of chosen rows with two or more members
    worst: Array  # [levels, agents] the rank of a seated agent's seat, and of the best offer to a free one
    next_place: Array  # [levels] the level's untried rows start here
    end_place: Array  # [levels] and end here


def make_problem(table: ShapeTable) -> Problem:
    game = table.game
    require_memory(10 * table.stay.size + 24 * int(table.sizes.sum()), "the search's tables", REMEDY)
    has = (table.stay < table.never).T.copy()  # [agents, rows]
    members = np.zeros(len(table), np.uint64)
    for agent, is_member in enumerate(has):
        members |= is_member.astype(np.uint64) << np.uint64(agent)

    lists = []
    list_start = np.zeros(game.size, np.int64)
    list_end = np.zeros((game.size, int(table.alone.max()) + 1), np.int64)
    start = 0
    for agent, is_member in enumerate(has):
        rows = np.flatnonzero(is_member).astype(np.int32)
        seats = table.stay[rows, agent]
        lists.append(rows[np.argsort(seats, kind="stable")])
        list_start[agent] = start
        list_end[agent] = start + np.bincount(seats, minlength=list_end.shape[1]).cumsum()
        start += len(rows)

    row_at = np.concatenate(lists)
    return Problem(
        ranks=np.minimum(table.stay, table.join).astype(np.int32),
        row_at=row_at,
        members_at=members[row_at],
        list_start=list_start,
        list_end=list_end,
        everyone=np.uint64(2**game.size - 1),
        max_coalitions=game.limits.max_coalitions,
        max_nontrivial=game.limits.max_nontrivial,
    )


def make_stack(alone: Array, places: range) -> CoverStack:
    """A search that tries the rows at these places as its first coalition."""
    levels = len(alone) + 1
    stack = CoverStack(
        depth=np.zeros(1, np.int64),
        chosen=np.zeros(levels, np.int64),
        seated=np.zeros(levels, np.uint64),
        nontrivial=np.zeros(levels, np.int64),
        worst=np.zeros((levels, len(alone)), np.int32),
        next_place=np.zeros(levels, np.int64),
        end_place=np.zeros(levels, np.int64),
    )
    stack.worst[0] = alone
    stack.next_place[0] = places.start
    stack.end_place[0] = places.stop
    return stack

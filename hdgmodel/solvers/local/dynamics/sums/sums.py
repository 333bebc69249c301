"""Says what a coalition is worth to an agent, and which coalition it would best move to.

In a *dense* game a table holds all such sums, and a step that is taken updates it. Otherwise they are added up from
the agent's own values when they are needed, so that memory grows only with the number of values.
"""

from typing import Any, NamedTuple

import numpy as np

from hdgmodel.machine.kernels import compiled, inlined
from hdgmodel.machine.memory import require_memory
from hdgmodel.solvers.shared.arrays import Array

from ..annealer.seats import empty_row
from ..annealer.state import NOBODY, Seats
from .matrices import Ties


class Worth(NamedTuple):
    """Holds the values. All threads share one."""

    is_fractional: bool
    is_dense: bool
    own: Array  # [agents] What each agent is worth to itself.
    matrix: Array  # [agents, agents] If it is dense: what the first is worth to the second.
    start: Array  # [agents + 1] Otherwise agent a has the values from entry a up to entry a + 1,
    other: Array  # with the agent whom each is about.
    value: Array


class Sums(NamedTuple):
    worth: Worth
    table: Array  # [rows, agents] In a dense game: what the members of the row are worth to the agent.
    gathered: Array  # [rows] Otherwise `best_move` adds up one column of it here, and leaves zeros.


def make_worth(ties: Ties, agents: int, is_fractional: bool, is_dense: bool) -> Worth:
    own = np.bincount(ties.judge, ties.value * (ties.judge == ties.other), agents).astype(float)
    width = agents if is_dense else 0
    require_memory(40 * width**2, "the table of sums")
    matrix = np.zeros((width, width))
    if is_dense:
        matrix[ties.other, ties.judge] = ties.value
    order = np.argsort(ties.judge, kind="stable")
    start = np.searchsorted(ties.judge[order], np.arange(agents + 1))
    return Worth(is_fractional, is_dense, own, matrix, start, ties.other[order], ties.value[order])


def sample_worth() -> Worth:
    return make_worth(Ties(np.zeros(1, np.int64), np.zeros(1, np.int64), np.zeros(1)), 1, False, True)


def make_sums(seats: Seats, worth: Worth) -> Sums:
    table = np.zeros((len(seats.size), len(worth.matrix)))
    for row, values in zip(seats.row_of.tolist(), worth.matrix):
        table[row] += values
    return Sums(worth, table, np.zeros(len(seats.size)))


@compiled
def worth_to(worth: Worth, other: int, agent: int) -> Any:
    """Returns what the other is worth to the agent."""
    if worth.is_dense:
        return worth.matrix[other, agent]
    for tie in range(worth.start[agent], worth.start[agent + 1]):
        if worth.other[tie] == other:
            return worth.value[tie]
    return 0.0


@compiled
def sum_in(seats: Seats, sums: Sums, row: int, agent: int) -> Any:
    """Returns what the members of the row are worth to the agent."""
    worth = sums.worth
    if worth.is_dense:
        return sums.table[row, agent]
    total = 0.0
    for tie in range(worth.start[agent], worth.start[agent + 1]):
        if seats.row_of[worth.other[tie]] == row:
            total += worth.value[tie]
    return total


@compiled
def shift(sums: Sums, agent: int, source: int, target: int) -> None:
    """Brings the table up to date after the agent has gone from one row to another."""
    matrix = sums.worth.matrix
    for other in range(len(matrix)):
        sums.table[source, other] -= matrix[agent, other]
    for other in range(len(matrix)):
        sums.table[target, other] += matrix[agent, other]


@compiled
def gain_of_row(is_fractional: bool, total: float, size: int, added: float, new_size: int) -> float:
    """Returns how much a row's total rises if this is added to it. In a fractional game, that is for each member."""
    if not is_fractional:
        return added
    return (total + added) / max(new_size, 1) - total / max(size, 1)


@inlined
def best_move(seats: Seats, sums: Sums, totals: Array, agent: int) -> tuple[int, float]:
    """Returns the row that gains most by the agent, of those that the bounds let it move to, and that gain.

    Where all `totals` are 0, the gain is the agent's own utility there. Without such a row it is minus infinity.
    """
    status = seats.status
    limits = seats.limits
    worth = sums.worth
    source = seats.row_of[agent]
    left = seats.size[source] - 1
    best_row = NOBODY
    best_gain = -np.inf
    if 0 < left < limits.min_size:
        return best_row, best_gain
    may_be_alone = left > 0 and limits.min_size == 1 and status.coalitions < limits.max_coalitions
    may_pair_up = left == 1 or status.nontrivial < limits.max_nontrivial
    if may_be_alone:
        best_row = empty_row(seats)
        best_gain = worth.own[agent]

    first_tie = worth.start[agent]
    ties = 0 if worth.is_dense else worth.start[agent + 1] - first_tie
    for tie in range(first_tie, first_tie + ties):
        sums.gathered[seats.row_of[worth.other[tie]]] += worth.value[tie]

    # A row of strangers adds nothing. So it is worth a look only for an agent who would rather be alone, but may not.
    looks_everywhere = worth.is_dense or (not may_be_alone and sums.gathered[source] < worth.own[agent])
    for candidate in range(status.coalitions if looks_everywhere else ties):
        row = seats.rows[candidate] if looks_everywhere else seats.row_of[worth.other[first_tie + candidate]]
        size = seats.size[row]
        added = worth.own[agent] + (sums.table[row, agent] if worth.is_dense else sums.gathered[row])
        gain = gain_of_row(worth.is_fractional, totals[row], size, added, size + 1)
        if gain > best_gain and row != source and size < limits.max_size and (size != 1 or may_pair_up):
            best_row = row
            best_gain = gain

    for tie in range(first_tie, first_tie + ties):
        sums.gathered[seats.row_of[worth.other[tie]]] = 0
    return best_row, best_gain

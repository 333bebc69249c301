"""Keeps a partition with the sums that judge it: what each coalition is worth to each agent."""

from typing import Any, NamedTuple

import numpy as np

from hdgmodel.machine.kernels import compiled, inlined
from hdgmodel.model.game import Limits
from hdgmodel.solvers.shared.arrays import Array

TALLY = np.dtype([("coalitions", np.int64), ("nontrivial", np.int64)], align=True)


class State(NamedTuple):
    """Holds a partition. Each coalition has a row, and at least one row is empty."""

    worth: Array  # [agents, agents] What the first is worth to the second. Whole numbers, so that sums do not drift.
    is_fractional: bool
    limits: Limits

    tally: Any  # One record of the type TALLY.
    row_of: Array  # [agents]
    size: Array  # [rows]
    sums: Array  # [rows, agents] What the members of the row are worth to the agent, added up.
    rows: Array  # [rows] All rows. The first `tally.coalitions` have members.
    place_of: Array  # [rows] Where the row stands in `rows`.


def make_state(worth: Array, is_fractional: bool, limits: Limits, row_of: Array) -> State:
    """Seats each agent in the given row. The rows in use must be numbered from 0, without a gap."""
    agents = len(row_of)
    size = np.bincount(row_of, minlength=agents + 1)
    sums = np.zeros((agents + 1, agents))
    for agent, row in enumerate(row_of.tolist()):
        sums[row] += worth[agent]

    tally = np.zeros(1, TALLY).view(np.recarray)[0]
    tally.coalitions = np.count_nonzero(size)
    tally.nontrivial = np.count_nonzero(size > 1)
    rows = np.arange(agents + 1)
    return State(worth, is_fractional, limits, tally, row_of.copy(), size, sums, rows, rows.copy())


@compiled
def below(stop: int) -> int:
    """Draws a whole number from 0 up to, but without, `stop`."""
    return int(np.random.random() * stop)


@compiled
def accepts(loss: float, temperature: float) -> bool:
    """The rule of annealing: the greater the loss, the less likely a step is kept."""
    return bool(loss <= 0 or np.random.random() < np.exp(-loss / temperature))


@inlined
def empty_row(state: State) -> int:
    return int(state.rows[state.tally.coalitions])


@compiled
def _put_row(state: State, row: int, place: int) -> None:
    """Lets the row change places with the one that stands there."""
    other = state.rows[place]
    state.rows[state.place_of[row]] = other
    state.place_of[other] = state.place_of[row]
    state.rows[place] = row
    state.place_of[row] = place


@compiled
def move(state: State, agent: int, target: int) -> None:
    """Moves the agent to another row, whatever the bounds say."""
    tally = state.tally
    source = state.row_of[agent]
    state.row_of[agent] = target

    state.size[target] += 1
    if state.size[target] == 1:
        _put_row(state, target, tally.coalitions)
        tally.coalitions += 1
    elif state.size[target] == 2:
        tally.nontrivial += 1

    state.size[source] -= 1
    if state.size[source] == 0:
        tally.coalitions -= 1
        _put_row(state, source, tally.coalitions)
    elif state.size[source] == 1:
        tally.nontrivial -= 1

    for other in range(len(state.row_of)):
        state.sums[source, other] -= state.worth[agent, other]
    for other in range(len(state.row_of)):
        state.sums[target, other] += state.worth[agent, other]

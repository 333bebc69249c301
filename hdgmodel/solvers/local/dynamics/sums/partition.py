"""Keeps a partition with the sums that judge it: what each coalition is worth to each agent."""

from typing import Any, NamedTuple

import numpy as np

from hdgmodel.machine.kernels import compiled, inlined
from hdgmodel.model.game import Limits
from hdgmodel.solvers.shared.arrays import Array

TALLY = np.dtype([("coalitions", np.int64), ("nontrivial", np.int64)], align=True)


class SummedPartition(NamedTuple):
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


def make_partition(worth: Array, is_fractional: bool, limits: Limits, row_of: Array) -> SummedPartition:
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
    return SummedPartition(worth, is_fractional, limits, tally, row_of.copy(), size, sums, rows, rows.copy())


@compiled
def below(stop: int) -> int:
    """Draws a whole number from 0 up to, but without, `stop`."""
    return int(np.random.random() * stop)


@compiled
def accepts(loss: float, temperature: float) -> bool:
    """The rule of annealing: the greater the loss, the less likely a step is kept."""
    return bool(loss <= 0 or np.random.random() < np.exp(-loss / temperature))


@inlined
def empty_row(partition: SummedPartition) -> int:
    return int(partition.rows[partition.tally.coalitions])


@compiled
def _put_row(partition: SummedPartition, row: int, place: int) -> None:
    """Lets the row change places with the one that stands there."""
    other = partition.rows[place]
    partition.rows[partition.place_of[row]] = other
    partition.place_of[other] = partition.place_of[row]
    partition.rows[place] = row
    partition.place_of[row] = place


@compiled
def move(partition: SummedPartition, agent: int, target: int) -> None:
    """Moves the agent to another row, whatever the bounds say."""
    tally = partition.tally
    source = partition.row_of[agent]
    partition.row_of[agent] = target

    partition.size[target] += 1
    if partition.size[target] == 1:
        _put_row(partition, target, tally.coalitions)
        tally.coalitions += 1
    elif partition.size[target] == 2:
        tally.nontrivial += 1

    partition.size[source] -= 1
    if partition.size[source] == 0:
        tally.coalitions -= 1
        _put_row(partition, source, tally.coalitions)
    elif partition.size[source] == 1:
        tally.nontrivial -= 1

    for other in range(len(partition.row_of)):
        partition.sums[source, other] -= partition.worth[agent, other]
    for other in range(len(partition.row_of)):
        partition.sums[target, other] += partition.worth[agent, other]

"""The kernel for welfare: annealing with moves and swaps, each judged in constant time.

Here `worth` is symmetric: it holds what two agents are worth to each other, both ways added up. Its diagonal holds
what an agent is worth to itself.
"""

from typing import Any, NamedTuple

import numpy as np

from hdgmodel.machine.kernels import compiled, inlined
from hdgmodel.solvers.shared.arrays import Array

from .partition import SummedPartition, accepts, below, move

SCORE = np.dtype(
    [
        ("welfare", np.float64),
        ("best", np.float64),
        ("losses", np.float64),  # The number of steps that would have lost welfare at the temperature 0,
        ("log_losses", np.float64),  # and the sum of the logarithms of their losses.
    ],
    align=True,
)
NOBODY = -1
PARTNERS = 6
"""The agents that are drawn for a swap. The one with the best gain becomes the partner."""


class Account(NamedTuple):
    """Holds the welfare of a partition, and the best partition of the run."""

    score: Any  # One record of the type SCORE.
    totals: Array  # [rows] The sum of all values within the row, before any division by its size.
    best_row_of: Array  # [agents]


def make_account(partition: SummedPartition) -> Account:
    agents = np.arange(len(partition.row_of))
    # The sums count each pair twice, and each agent's own value once.
    halves = (partition.sums[partition.row_of, agents] + partition.worth.diagonal()) / 2
    totals = np.bincount(partition.row_of, halves, minlength=len(partition.size))
    divisors = np.maximum(partition.size, 1) if partition.is_fractional else 1

    score = np.zeros(1, SCORE).view(np.recarray)[0]
    score.welfare = score.best = (totals / divisors).sum()
    return Account(score, totals, partition.row_of.copy())


@compiled
def _gain(is_fractional: bool, total: float, size: int, added: float, new_size: int) -> float:
    """The welfare that a coalition gains if this is added to its total."""
    if not is_fractional:
        return added
    return (total + added) / max(new_size, 1) - total / max(size, 1)


@inlined
def _best_move(partition: SummedPartition, account: Account, agent: int) -> tuple[int, float]:
    """Returns the best row that the bounds let the agent move to, and the gain. It is minus infinity without one."""
    limits = partition.limits
    source = partition.row_of[agent]
    left = partition.size[source] - 1
    best_row = NOBODY
    best_gain = -np.inf
    if 0 < left < limits.min_size:
        return best_row, best_gain

    # The first empty row stands for being alone.
    coalitions = partition.tally.coalitions
    may_be_alone = left > 0 and limits.min_size == 1 and coalitions < limits.max_coalitions
    may_pair_up = left == 1 or partition.tally.nontrivial < limits.max_nontrivial
    own = partition.worth[agent, agent]
    for place in range(coalitions + may_be_alone):
        row = partition.rows[place]
        size = partition.size[row]
        gain = _gain(partition.is_fractional, account.totals[row], size, partition.sums[row, agent] + own, size + 1)
        if gain > best_gain and row != source and size < limits.max_size and (size != 1 or may_pair_up):
            best_row = row
            best_gain = gain
    by_leaving = _gain(partition.is_fractional, account.totals[source], left + 1, -partition.sums[source, agent], left)
    return best_row, best_gain + by_leaving


@inlined
def _gain_by_replacing(partition: SummedPartition, account: Account, leaver: int, joiner: int) -> float:
    row = partition.row_of[leaver]
    brought = partition.sums[row, joiner] + partition.worth[joiner, joiner] - partition.worth[leaver, joiner]
    added = brought - partition.sums[row, leaver]
    return float(_gain(partition.is_fractional, account.totals[row], partition.size[row], added, partition.size[row]))


@inlined
def _best_swap(partition: SummedPartition, account: Account, agent: int) -> tuple[int, float]:
    """Returns the best of some random partners, and the gain. It is minus infinity if all share the agent's row."""
    best_partner = NOBODY
    best_gain = -np.inf
    for _ in range(PARTNERS):
        partner = below(len(partition.row_of))
        if partition.row_of[partner] == partition.row_of[agent]:
            continue
        gain = _gain_by_replacing(partition, account, agent, partner) + _gain_by_replacing(
            partition, account, partner, agent
        )
        if gain > best_gain:
            best_partner = partner
            best_gain = gain
    return best_partner, best_gain


@compiled
def _move_with_totals(partition: SummedPartition, account: Account, agent: int, target: int) -> None:
    source = partition.row_of[agent]
    account.totals[source] -= partition.sums[source, agent]
    move(partition, agent, target)
    account.totals[target] += partition.sums[target, agent]


@compiled
def raise_welfare(
    partition: SummedPartition, account: Account, steps: int, temperature: float, swaps: float, seed: int
) -> None:
    """Anneals at one temperature. `swaps` is the share of the steps that are swaps."""
    np.random.seed(seed)
    score = account.score
    agents = len(partition.row_of)
    for step in range(steps):
        # Find a good step for the next agent.
        agent = step % agents
        partner = NOBODY
        if np.random.random() < swaps:
            partner, gain = _best_swap(partition, account, agent)
            target = partition.row_of[partner]
        else:
            target, gain = _best_move(partition, account, agent)
        if gain == -np.inf:
            continue

        # Without heat, the losses are noted. They set the temperatures of later runs.
        if temperature == 0 and gain < -1:
            score.losses += 1
            score.log_losses += np.log(-gain)
        if not accepts(-gain, temperature):
            continue

        # Take the step, and keep the best partition.
        if partner != NOBODY:
            _move_with_totals(partition, account, partner, partition.row_of[agent])
        _move_with_totals(partition, account, agent, target)
        score.welfare += gain
        if score.welfare > score.best:
            score.best = score.welfare
            for member in range(agents):
                account.best_row_of[member] = partition.row_of[member]

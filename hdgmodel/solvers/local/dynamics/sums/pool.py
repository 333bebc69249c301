"""Keeps the pool: coalitions that have blocked at some time, each with a weight, and which of them block now.

Each agent's offers from the pool are sorted. When its utility changes, only those between the old and the new one
need a look.
"""

from typing import Any, NamedTuple

import numpy as np

from hdgmodel.machine.kernels import compiled, inlined
from hdgmodel.solvers.shared.arrays import Array

from ..annealer.state import record_of
from .sums import Sums, Worth

TALLY = np.dtype(
    [
        ("listed", np.int64),  # The coalitions in `members`.
        ("entered", np.int64),  # Those of them whose offers have been entered.
        ("blocking", np.int64),
        ("cost", np.int64),  # The sum of the weights of those that block.
    ],
    align=True,
)
MOST_COALITIONS = 30_000
MOST_CELLS = 6_000_000
"""The most coalitions times agents."""


class Pool(NamedTuple):
    tally: Any  # One record of the type TALLY.
    members: Array  # [coalitions, agents]
    weight: Array  # [coalitions]
    refusals: Array  # [coalitions] The members who would not gain. A coalition without any blocks.
    blocking: Array  # [coalitions] The first `tally.blocking` are the coalitions that block.
    place_of: Array  # [coalitions] Where a coalition stands in `blocking`.

    utility: Array  # [agents] The utility with which the offers were last compared.
    offers: Array  # [agents, coalitions] The utilities that the agent's coalitions offer it, in rising order.
    offered_by: Array  # [agents, coalitions] The coalition behind each offer.
    offer_count: Array  # [agents]
    refused: Array  # [agents] The number of offers that are no better than `utility`.


def make_pool(agents: int) -> Pool:
    room = min(MOST_COALITIONS, MOST_CELLS // agents)
    return Pool(
        tally=record_of(TALLY),
        members=np.zeros((room, agents), bool),
        weight=np.ones(room, np.int64),
        refusals=np.zeros(room, np.int64),
        blocking=np.zeros(room, np.int64),
        place_of=np.zeros(room, np.int64),
        utility=np.zeros(agents),
        offers=np.zeros((agents, room)),
        offered_by=np.zeros((agents, room), np.int32),
        offer_count=np.zeros(agents, np.int64),
        refused=np.zeros(agents, np.int64),
    )


@inlined
def margin(worth: Worth) -> float:
    """Rounding the values changes a sum by less than this, so a smaller gain is left to the checker."""
    return 4.0 * len(worth.own)


@compiled
def _start_blocking(pool: Pool, coalition: int) -> None:
    pool.place_of[coalition] = pool.tally.blocking
    pool.blocking[pool.tally.blocking] = coalition
    pool.tally.blocking += 1
    pool.tally.cost += pool.weight[coalition]


@compiled
def _stop_blocking(pool: Pool, coalition: int) -> None:
    pool.tally.blocking -= 1
    pool.tally.cost -= pool.weight[coalition]
    last = pool.blocking[pool.tally.blocking]
    pool.blocking[pool.place_of[coalition]] = last
    pool.place_of[last] = pool.place_of[coalition]


@compiled
def _set_utility(pool: Pool, agent: int, utility: float) -> None:
    pool.utility[agent] = utility
    refused = pool.refused[agent]
    while refused < pool.offer_count[agent] and pool.offers[agent, refused] <= utility:
        coalition = pool.offered_by[agent, refused]
        pool.refusals[coalition] += 1
        if pool.refusals[coalition] == 1:
            _stop_blocking(pool, coalition)
        refused += 1
    while refused > 0 and pool.offers[agent, refused - 1] > utility:
        refused -= 1
        coalition = pool.offered_by[agent, refused]
        pool.refusals[coalition] -= 1
        if pool.refusals[coalition] == 0:
            _start_blocking(pool, coalition)
    pool.refused[agent] = refused


@inlined
def utility_in(sums: Sums, row: int, size: int, agent: int) -> float:
    """Returns the utility of a member of this row."""
    return float(sums.table[row, agent] / size if sums.worth.is_fractional else sums.table[row, agent])


@compiled
def update_blocking(pool: Pool, sums: Sums, row_of: Array, size: Array) -> None:
    """Works out which of the pool's coalitions block the partition that the sums are of."""
    for agent in range(len(row_of)):
        utility = utility_in(sums, row_of[agent], size[row_of[agent]], agent)
        if utility != pool.utility[agent]:
            _set_utility(pool, agent, utility)


@compiled
def _enter_offer(pool: Pool, agent: int, offer: float, coalition: int) -> None:
    place = pool.offer_count[agent]
    pool.offer_count[agent] += 1
    while place > 0 and pool.offers[agent, place - 1] > offer:
        pool.offers[agent, place] = pool.offers[agent, place - 1]
        pool.offered_by[agent, place] = pool.offered_by[agent, place - 1]
        place -= 1
    pool.offers[agent, place] = offer
    pool.offered_by[agent, place] = coalition


@compiled
def enter_new_coalitions(pool: Pool, worth: Worth) -> None:
    """Enters the offers of the coalitions that were newly listed. They must block the partition."""
    agents = len(worth.own)
    for coalition in range(pool.tally.entered, pool.tally.listed):
        for agent in range(agents):
            if not pool.members[coalition, agent]:
                continue
            total = 0.0
            size = 0
            for other in range(agents):
                if pool.members[coalition, other]:
                    total += worth.matrix[other, agent]
                    size += 1
            utility = total / size if worth.is_fractional else total

            # A tie must not look like a gain. And a gain that only the checker can see must still count as one.
            offer = max(utility - margin(worth) / 2, np.nextafter(pool.utility[agent], np.inf))
            _enter_offer(pool, agent, offer, coalition)
        _start_blocking(pool, coalition)
    pool.tally.entered = pool.tally.listed


@compiled
def raise_weights(pool: Pool) -> None:
    """Each coalition that blocks gains weight."""
    for place in range(pool.tally.blocking):
        pool.weight[pool.blocking[place]] += 1
    pool.tally.cost += pool.tally.blocking


@compiled
def lower_weights(pool: Pool) -> None:
    """All coalitions lose weight, so that old trouble is forgotten."""
    for coalition in range(pool.tally.entered):
        if pool.weight[coalition] > 1:
            pool.weight[coalition] -= 1
            if pool.refusals[coalition] == 0:
                pool.tally.cost -= 1

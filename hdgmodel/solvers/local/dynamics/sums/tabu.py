"""Looks for a blocking coalition by tabu search. It is quick, and may miss one.

Agents are flipped into and out of a coalition, so as to lessen what its members lack for a gain. An agent who was
just flipped is tabu for some steps.
"""

from typing import Any, NamedTuple

import numpy as np

from hdgmodel.machine.kernels import compiled
from hdgmodel.solvers.shared.arrays import Array

from ..annealer.chance import below
from .pool import Pool, enter_new_coalitions, margin
from .sums import Worth

FIRST_LENGTH = 30
"""The steps of each try in the first round. Each round that finds nothing is followed by one four times as long."""
TRIES = 10
SHORTEST_TABU = 3
TABU_SPREAD = 6
TABU_LACK = 1e30
"""It is more than any coalition lacks."""


class Tabu(NamedTuple):
    fewest: int  # The sizes that a blocking coalition may have.
    most: int
    longest: int  # The most steps of a try.
    weights: Array  # [agents, agents] What the second adds to the surplus of the first.
    alone: Array  # [agents] The surplus of the agent by itself.
    surplus: Array  # [agents] As a member, the agent would gain if this is at least 0.
    sign: Array  # [agents] -1 for a member, and 1 for the others: what a flip adds to the size.
    lack: Array  # [agents] What all members would lack after a flip of this agent.
    tabu_until: Array  # [agents]


def make_tabu(agents: int, fewest: int, most: int, longest: int) -> Tabu:
    return Tabu(
        fewest,
        most,
        longest,
        weights=np.zeros((agents, agents)),
        alone=np.zeros(agents),
        surplus=np.zeros(agents),
        sign=np.ones(agents),
        lack=np.zeros(agents),
        tabu_until=np.zeros(agents, np.int64),
    )


@compiled
def _set_weights(tabu: Tabu, worth: Worth, pool: Pool) -> None:
    agents = len(worth.own)
    for agent in range(agents):
        needed = pool.utility[agent] + margin(worth)
        # A mean reaches a level exactly if the differences from that level add up to at least 0.
        level = needed if worth.is_fractional else 0.0
        for other in range(agents):
            tabu.weights[agent, other] = worth.matrix[other, agent] - level
        tabu.weights[agent, agent] = 0
        tabu.alone[agent] = worth.matrix[agent, agent] - needed


@compiled
def _weigh_flips(tabu: Tabu) -> None:
    agents = len(tabu.sign)
    for agent in range(agents):
        tabu.lack[agent] = tabu.sign[agent] * max(0.0, -tabu.surplus[agent])
    for member in range(agents):
        if tabu.sign[member] < 0:
            shortfall = -tabu.surplus[member]
            for agent in range(agents):
                lack = shortfall - tabu.sign[agent] * tabu.weights[member, agent]
                tabu.lack[agent] += lack if lack > 0 else 0.0


@compiled
def _try_from(tabu: Tabu, status: Any, first: int, steps: int) -> bool:
    """Tells whether it has found a blocking coalition, whose members then have the sign -1."""
    agents = len(tabu.sign)
    for agent in range(agents):
        tabu.surplus[agent] = tabu.alone[agent]
        tabu.sign[agent] = 1
        tabu.tabu_until[agent] = 0
    smallest = max(1, min(max(2, tabu.fewest), tabu.most - 1))

    size = 0
    chosen = first
    for step in range(1, steps + 1):
        # Flip the chosen agent, and see whether all members gain.
        sign = tabu.sign[chosen]
        size += int(sign)
        tabu.sign[chosen] = -sign
        tabu.tabu_until[chosen] = step + SHORTEST_TABU + below(status, TABU_SPREAD)
        all_gain = True
        for agent in range(agents):
            tabu.surplus[agent] += sign * tabu.weights[agent, chosen]
            if tabu.sign[agent] < 0 and tabu.surplus[agent] < 0:
                all_gain = False
        if all_gain and size >= tabu.fewest:
            return True

        # Choose the flip that leaves the least lack for each member.
        _weigh_flips(tabu)
        least = np.inf
        for agent in range(agents):
            new_size = size + tabu.sign[agent]
            is_allowed = new_size <= tabu.most if tabu.sign[agent] > 0 else new_size >= smallest
            # All allowed flips may be tabu. Then the one is taken whose tabu ends first.
            is_tabu = tabu.tabu_until[agent] >= step and tabu.lack[agent] > 0
            lack = TABU_LACK * tabu.tabu_until[agent] if is_tabu else tabu.lack[agent] / max(new_size, 1.0)
            if is_allowed and lack < least:
                least = lack
                chosen = agent
        if least == np.inf:
            break
    return False


@compiled
def _list_if_new(tabu: Tabu, pool: Pool) -> None:
    """Lists the coalition that was found, unless the pool is full or an earlier try has found it too."""
    agents = len(tabu.sign)
    for coalition in range(pool.tally.entered, pool.tally.listed):
        differences = 0
        for agent in range(agents):
            differences += pool.members[coalition, agent] != (tabu.sign[agent] < 0)
        if differences == 0:
            return
    if pool.tally.listed < len(pool.members):
        for agent in range(agents):
            pool.members[pool.tally.listed, agent] = tabu.sign[agent] < 0
        pool.tally.listed += 1


@compiled
def add_blockers(tabu: Tabu, worth: Worth, pool: Pool, status: Any) -> int:
    """Adds to the pool some coalitions that block the partition, if it finds any. Returns the most steps it took."""
    _set_weights(tabu, worth, pool)
    agents = len(worth.own)
    steps = 0
    length = FIRST_LENGTH
    while length <= tabu.longest and pool.tally.listed == pool.tally.entered:
        for _ in range(TRIES):
            if _try_from(tabu, status, below(status, agents), length):
                _list_if_new(tabu, pool)
        steps += TRIES * length
        length *= 4
    enter_new_coalitions(pool, worth)
    return steps

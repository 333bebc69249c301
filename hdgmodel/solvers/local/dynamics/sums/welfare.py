"""The objective for welfare, whose cost is minus the sum of all utilities.

Here the values are symmetric: they hold what two agents are worth to each other, both ways added up.
"""

from typing import Any, NamedTuple

import numpy as np

from hdgmodel.machine.kernels import compiled, inlined
from hdgmodel.solvers.shared.arrays import Array

from ..annealer.annealing import anneal
from ..annealer.chance import below, uniform
from ..annealer.seats import send
from ..annealer.state import NOBODY, Seats, record_of
from ..annealer.steps import any_agent, swap
from .sums import Sums, Worth, best_move, gain_of_row, make_sums, shift, sum_in, worth_to

TALLY = np.dtype(
    [
        ("agent", np.int64),  # The one whose turn it was last.
        ("losses", np.float64),  # The number of steps that would have lost welfare at the temperature 0,
        ("log_losses", np.float64),  # and the sum of the logarithms of their losses.
    ],
    align=True,
)
PARTNERS = 6
"""The agents that are drawn for a swap. The one with the best gain becomes the partner."""
BLIND_STEPS = 4
"""Under constraints the best step may be forbidden again and again, so one in this number is drawn blindly."""


class Welfare(NamedTuple):
    tally: Any  # One record of the type TALLY.
    sums: Sums
    swaps: float  # The share of the steps that are swaps.
    totals: Array  # [rows] The sum of all values within the row, before any division by its size.
    added: Array  # [rows] What the step on trial adds to that.


def make_welfare(seats: Seats, worth: Worth, swaps: float) -> Welfare:
    seats.status.goal = -np.inf
    return Welfare(record_of(TALLY), make_sums(seats, worth), swaps, *np.zeros((2, len(seats.size))))


@inlined
def _gain(seats: Seats, welfare: Welfare, row: int, added: float, new_size: int) -> float:
    return float(gain_of_row(welfare.sums.worth.is_fractional, welfare.totals[row], seats.size[row], added, new_size))


@inlined
def _gain_by_replacing(seats: Seats, welfare: Welfare, leaver: int, joiner: int) -> float:
    sums = welfare.sums
    row = seats.row_of[leaver]
    brought = sum_in(seats, sums, row, joiner) + sums.worth.own[joiner] - worth_to(sums.worth, leaver, joiner)
    return float(_gain(seats, welfare, row, brought - sum_in(seats, sums, row, leaver), seats.size[row]))


@inlined
def _best_swap(seats: Seats, welfare: Welfare, agent: int) -> tuple[int, float]:
    """Returns the best of some random partners, and the gain. It is minus infinity if all share the agent's row."""
    best_partner = NOBODY
    best_gain = -np.inf
    for _ in range(PARTNERS):
        partner = any_agent(seats)
        if seats.row_of[partner] == seats.row_of[agent]:
            continue
        gain = _gain_by_replacing(seats, welfare, agent, partner) + _gain_by_replacing(seats, welfare, partner, agent)
        if gain > best_gain:
            best_partner = partner
            best_gain = gain
    return best_partner, best_gain


@compiled
def _propose(seats: Seats, welfare: Welfare) -> None:
    """Finds a good step for the next agent."""
    status = seats.status
    tally = welfare.tally
    agent = tally.agent = tally.agent + 1 if tally.agent + 1 < len(seats.row_of) else 0
    swaps = uniform(status) < welfare.swaps
    if seats.rules.exist and below(status, BLIND_STEPS) == 0:
        if swaps:
            swap(seats, agent, any_agent(seats))
        else:
            send(seats, agent, seats.row_of[any_agent(seats)])
        return

    if swaps:
        choice, gain = _best_swap(seats, welfare, agent)
    else:
        source = seats.row_of[agent]
        choice, gain = best_move(seats, welfare.sums, welfare.totals, agent)
        gain += _gain(seats, welfare, source, -sum_in(seats, welfare.sums, source, agent), seats.size[source] - 1)
    if choice == NOBODY:
        return

    # Without heat, the losses are noted. They set the temperatures of later runs.
    if status.temperature == 0 and gain < -1:
        tally.losses += 1
        tally.log_losses += np.log(-gain)

    # This gain leaves out the mates whom an agent takes along, so only without mates does it rule the step out.
    if -gain > status.allowance and seats.rules.next_mate[agent] == agent:
        return
    if swaps:
        swap(seats, agent, choice)
    else:
        send(seats, agent, choice)


@compiled
def _weigh(seats: Seats, welfare: Welfare) -> float:
    status = seats.status
    sums = welfare.sums
    added = welfare.added
    for position in range(status.touched):
        added[seats.touched[position]] = 0

    # The movers go one after another. The sums still count the earlier ones in their old rows.
    for position in range(status.movers):
        agent = seats.movers[position]
        source = seats.row_of[agent]
        target = seats.new_row_of[agent]
        added[source] -= sum_in(seats, sums, source, agent)
        added[target] += sum_in(seats, sums, target, agent) + sums.worth.own[agent]
        for earlier in seats.movers[:position]:
            pair = worth_to(sums.worth, earlier, agent)
            added[source] -= pair * ((seats.new_row_of[earlier] == source) - (seats.row_of[earlier] == source))
            added[target] += pair * ((seats.new_row_of[earlier] == target) - (seats.row_of[earlier] == target))

    gain = 0.0
    for position in range(status.touched):
        row = seats.touched[position]
        gain += _gain(seats, welfare, row, added[row], seats.new_size[row])
    return -gain


@compiled
def _commit(seats: Seats, welfare: Welfare, is_kept: bool) -> None:
    if not is_kept:
        return
    for position in range(seats.status.movers):
        agent = seats.movers[position]
        shift(welfare.sums, agent, seats.row_of[agent], seats.new_row_of[agent])
    for position in range(seats.status.touched):
        welfare.totals[seats.touched[position]] += welfare.added[seats.touched[position]]


@compiled
def raise_welfare(seats: Seats, welfare: Welfare, steps: int) -> Any:
    sums = welfare.sums
    if not seats.status.work:
        # The sums count each pair twice, and each agent's own value once.
        for agent in range(len(seats.row_of)):
            row = seats.row_of[agent]
            welfare.totals[row] += (sum_in(seats, sums, row, agent) + sums.worth.own[agent]) / 2
        for row in range(seats.status.coalitions):
            seats.status.cost -= gain_of_row(sums.worth.is_fractional, 0.0, 0, welfare.totals[row], seats.size[row])
    return anneal(seats, welfare, steps, _propose, _weigh, _commit)

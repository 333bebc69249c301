"""Annealing by swaps, in many pairs of coalitions at once: steps 2 to 4 of docs/methods/mixing.md.

It is plain numpy, so a first run compiles nothing.
"""

from collections.abc import Iterator
from math import inf
from time import monotonic
from typing import Protocol

import numpy as np

from hdgmodel.solvers.shared.arrays import Array

from .problem import Mix

SEATS_COMPARED = 8  # in each coalition of a pair
HOT = 0.22  # the temperature at the start of a round, in heads
COLD = 0.04  # and at its end
NOISE_OFFSETS = 2**16  # Noise is drawn once, and each sweep reads it from one of these offsets.

# The lengths of rounds, in sweeps.
FIRST_SWEEPS = 50
GROWTH = 4
LONGEST_ROUND = 200_000
LONGEST_UNTIMED_ROUND = 20_000
SPARE_SECONDS = 0.1  # left over after the last round


def temperature_at(progress: float) -> float:
    return float(HOT * (COLD / HOT) ** progress)


class Cooling(Protocol):
    """What `rounds` needs of an annealer."""

    @property
    def least(self) -> float: ...

    def cool(self, progress: float) -> None: ...


def rounds(annealer: Cooling, bound: int, deadline: float) -> Iterator[None]:
    """Step 4: cools in ever longer rounds, and pauses after each so that the caller can report."""
    sweeps = FIRST_SWEEPS
    seconds_per_sweep = 0.0
    seconds_to_report = 0.0
    while annealer.least > bound and monotonic() < deadline:
        if deadline == inf and sweeps >= LONGEST_UNTIMED_ROUND:
            return

        # If this round and the next do not both fit, this one takes all the time that is left.
        began = monotonic()
        seconds_left = deadline - began - 2 * seconds_to_report - SPARE_SECONDS
        seconds_for_two = (1 + GROWTH) * sweeps * seconds_per_sweep
        is_last = 0 < seconds_left < seconds_for_two

        # The last round cools by the clock, and the others by their count of sweeps.
        done = 0
        progress = 0.0
        while progress < 1 and annealer.least > bound:
            annealer.cool(progress)
            done += 1
            progress = (monotonic() - began) / seconds_left if is_last else done / sweeps
            if monotonic() > deadline:
                break
        ended = monotonic()
        yield

        # Plan the next round by what this one and its report took.
        seconds_per_sweep = (ended - began) / done
        seconds_to_report = max(seconds_to_report, monotonic() - ended)
        sweeps = min(GROWTH * sweeps, LONGEST_ROUND)


class Annealer:
    """Keeps a partition as one row of seats, in which the coalitions follow each other."""

    def __init__(self, mix: Mix, sizes: dict[int, int], seed: int) -> None:
        """`sizes` has the number of coalitions of each size."""
        self.mix = mix
        self.random = np.random.default_rng(seed)
        self.sizes = np.repeat(list(sizes), list(sizes.values()))  # [coalition]
        self.starts = np.cumsum(self.sizes) - self.sizes  # [coalition]: its first seat
        self.agents = self._deal()  # [seat]
        self.surplus = self._count_surplus()  # [coalition, value], times the scale

        # The least cost so far, and the agents by seat that had it.
        self.least = self._cost()
        self.best = self.agents.copy()

        picks = min(SEATS_COMPARED, self.sizes.max())
        self.window = np.arange(picks)[:, None]  # [pick, 1]
        noise_per_sweep = picks**2 * len(self.sizes)
        self.noise = self.random.gumbel(size=NOISE_OFFSETS + noise_per_sweep).astype(np.float32)

    def _deal(self) -> Array:
        """Step 2: returns the agent in each seat."""
        # Sort the agents by their values. Ties and the order of the values are drawn, so that seeds differ.
        shuffled = self.random.permutation(self.mix.game.size)
        place_of_value = self.random.permutation(len(self.mix.shares))
        keys = place_of_value[self.mix.values[::-1, shuffled]]  # [trait, agent]; lexsort reads the last trait first
        in_order = shuffled[np.lexsort(keys)]

        # A seat's turn is its place within its coalition, as a share of the size. So large coalitions get more turns.
        place_within = np.arange(len(in_order)) - np.repeat(self.starts, self.sizes)
        turns = (place_within + 0.5) / np.repeat(self.sizes, self.sizes)
        seats_by_turn = np.argsort(turns, kind="stable")

        agents = np.empty_like(in_order)
        agents[seats_by_turn] = in_order
        return agents

    def _count_surplus(self) -> Array:
        coalition_of_seat = np.repeat(np.arange(len(self.sizes)), self.sizes)
        values_of_seat = self.mix.values[:, self.agents]  # [trait, seat]

        # Start each value at minus its fair heads, and count the agents in.
        surplus = -np.outer(self.sizes, self.mix.shares)
        np.add.at(surplus, (coalition_of_seat, values_of_seat), self.mix.scale)
        return surplus

    def _cost(self) -> int:
        return int(np.abs(self.surplus).sum())

    def _pick_seats(self, coalitions: Array) -> Array:
        """Returns [pick, coalition]: neighboring seats from a random one on. In a small coalition they repeat."""
        sizes = self.sizes[coalitions]
        fractions = self.random.random(len(coalitions))
        offsets = (fractions * sizes).astype(np.int64)
        return self.starts[coalitions] + (offsets + self.window) % sizes

    def _surplus_in_heads(self, coalitions: Array) -> Array:
        return (self.surplus[coalitions] / self.mix.scale).astype(np.float32)

    def _added_costs(self, first: Array, second: Array, leaving: Array, coming: Array) -> Array:
        """Step 3.2: returns [pick in first, pick in second, pair], what each swap adds to the cost, in heads.

        `leaving` and `coming` are [trait, pick, pair]: the values of the agents picked in `first` and in `second`.
        """
        here = self._surplus_in_heads(first)  # [pair, value]
        there = self._surplus_in_heads(second)

        # What it adds if one head of a value leaves the first coalition for the second, or comes the other way.
        cost_now = np.abs(here) + np.abs(there)
        if_leaves = np.abs(here - 1) + np.abs(there + 1) - cost_now  # [pair, value]
        if_comes = np.abs(here + 1) + np.abs(there - 1) - cost_now

        # Look that up for the picked agents. `take` reads an array as one flat row.
        row_starts = np.arange(len(first)) * len(self.mix.shares)
        leaving_cells = leaving + row_starts
        cost_of_leaving = if_leaves.take(leaving_cells)  # [trait, pick, pair]
        cost_of_coming = if_comes.take(coming + row_starts)

        # A swap is one agent leaving and one coming, summed over the traits.
        added: Array = cost_of_leaving.sum(axis=0)[:, None] + cost_of_coming.sum(axis=0)

        # A value that both agents have stays where it is, so take back what was counted for it.
        is_shared = leaving[:, :, None] == coming[:, None]  # [trait, pick in first, pick in second, pair]
        round_trips = cost_of_leaving + if_comes.take(leaving_cells)
        added -= (is_shared * round_trips[:, :, None]).sum(axis=0)
        return added

    def _draw_swaps(self, added: Array, temperature: float) -> tuple[Array, Array]:
        """Step 3.3: given the added costs as [swap, pair], returns the pairs that swap, and the swap of each."""
        pairs = added.shape[1]
        offset = self.random.integers(NOISE_OFFSETS)
        gumbel = self.noise[offset : offset + added.size + pairs]
        noise = gumbel.reshape(-1, pairs) * -temperature

        # The first row of the noise is for making no swap, which adds no cost.
        without_swap = noise[0]
        with_swap = added + noise[1:]
        (swapping,) = np.nonzero(with_swap.min(axis=0) < without_swap)
        return swapping, with_swap.argmin(axis=0)[swapping]

    def _update_surplus(self, coalitions: Array, *, gone: Array, come: Array) -> None:
        """Each of the coalitions has lost one agent and gained another."""
        values = self.mix.values
        self.surplus[coalitions, values[:, gone]] -= self.mix.scale
        self.surplus[coalitions, values[:, come]] += self.mix.scale

    def _sweep(self, temperature: float) -> None:
        # Step 3.1: pair up the coalitions, and pick seats in each. With an odd number, one coalition sits out.
        order = self.random.permutation(len(self.sizes))
        pairs = len(order) // 2
        first = order[:pairs]
        second = order[pairs : 2 * pairs]
        first_seats = self._pick_seats(first)  # [pick, pair]
        second_seats = self._pick_seats(second)

        # Steps 3.2 and 3.3: weigh all swaps of the picked agents, and draw among them.
        leaving = self.mix.values.take(self.agents[first_seats], axis=1)
        coming = self.mix.values.take(self.agents[second_seats], axis=1)
        added = self._added_costs(first, second, leaving, coming)
        swapping, swaps = self._draw_swaps(added.reshape(-1, pairs), temperature)

        # A swap's number stands for a pick in each coalition.
        first_pick, second_pick = np.divmod(swaps, len(self.window))
        first_seat = first_seats[first_pick, swapping]
        second_seat = second_seats[second_pick, swapping]

        # Step 3.4: make the swaps.
        first_agent = self.agents[first_seat]
        second_agent = self.agents[second_seat]
        self.agents[first_seat] = second_agent
        self.agents[second_seat] = first_agent
        self._update_surplus(first[swapping], gone=first_agent, come=second_agent)
        self._update_surplus(second[swapping], gone=second_agent, come=first_agent)

    def cool(self, progress: float) -> None:
        """Makes one sweep. `progress` runs from 0 to 1 within a round, and sets the temperature."""
        if len(self.sizes) > 1:
            self._sweep(temperature_at(progress))
        cost = self._cost()
        if cost < self.least:
            self.least = cost
            self.best = self.agents.copy()

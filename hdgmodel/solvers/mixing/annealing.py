"""Annealing by swaps, in many pairs of coalitions at once. It is plain numpy, so a first run compiles nothing."""

from collections.abc import Iterator
from math import inf
from time import monotonic
from typing import Protocol

import numpy as np

from ..shapes.ranks import Array
from .problem import Mix

SEATS_COMPARED = 8
HOT, COLD = 0.22, 0.04
"""Temperatures, in heads."""
FIRST_SWEEPS = 50
GROWTH = 4
LONGEST_ROUND = 200_000
LONGEST_UNTIMED_ROUND = 20_000


def temperature_at(progress: float) -> float:
    return float(HOT * (COLD / HOT) ** progress)


class Cooling(Protocol):
    @property
    def least(self) -> float: ...

    def cool(self, progress: float) -> None: ...


def rounds(annealer: Cooling, bound: int, deadline: float) -> Iterator[None]:
    """Pauses after each round. Rounds grow longer, and the last takes what time is left."""
    sweeps, seconds_per_sweep, seconds_to_report = FIRST_SWEEPS, 0.0, 0.0
    while annealer.least > bound and monotonic() < deadline and (deadline < inf or sweeps < LONGEST_UNTIMED_ROUND):
        began = monotonic()
        seconds_left = deadline - began - 2 * seconds_to_report - 0.1
        is_last = 0 < seconds_left < (1 + GROWTH) * sweeps * seconds_per_sweep
        done, progress = 0, 0.0
        while progress < 1 and annealer.least > bound:
            annealer.cool(progress)
            done += 1
            progress = (monotonic() - began) / seconds_left if is_last else done / sweeps
            if monotonic() > deadline:
                break
        ended = monotonic()
        yield
        seconds_per_sweep, seconds_to_report = (ended - began) / done, max(seconds_to_report, monotonic() - ended)
        sweeps = min(GROWTH * sweeps, LONGEST_ROUND)


class Annealer:
    def __init__(self, mix: Mix, sizes: dict[int, int], seed: int) -> None:
        self.mix, self.random = mix, np.random.default_rng(seed)
        self.sizes = np.repeat(list(sizes), list(sizes.values()))
        self.starts = np.cumsum(self.sizes) - self.sizes
        self.agents = self._dealt()
        """The coalitions one after the other."""
        self.surplus = -np.outer(self.sizes, mix.shares)
        """By coalition and value: the heads above the fair share, times the scale of the mix."""
        coalition_at = np.repeat(np.arange(len(self.sizes)), self.sizes)
        np.add.at(self.surplus, (coalition_at, mix.values[:, self.agents]), mix.scale)
        self.least, self.best = self._cost(), self.agents.copy()
        self.window = np.arange(min(SEATS_COMPARED, self.sizes.max()))[:, None]
        self.noise = self.random.gumbel(size=2**16 + len(self.window) ** 2 * len(self.sizes)).astype(np.float32)

    def _dealt(self) -> Array:
        """Sorted by their values, and dealt out like cards. The order of the values is drawn, so that seeds differ."""
        shuffled = self.random.permutation(self.mix.game.size)
        places = self.random.permutation(len(self.mix.shares))
        in_order = shuffled[np.lexsort(places[self.mix.values[::-1, shuffled]])]
        # A seat's turn is its place within its coalition, as a share of the size.
        turns = (np.arange(len(in_order)) - np.repeat(self.starts, self.sizes) + 0.5) / np.repeat(
            self.sizes, self.sizes
        )
        agents = np.empty_like(in_order)
        agents[np.argsort(turns, kind="stable")] = in_order
        return agents

    def _cost(self) -> int:
        return int(np.abs(self.surplus).sum())

    def _some_seats(self, coalitions: Array) -> Array:
        sizes = self.sizes[coalitions]
        offsets = (self.random.random(len(coalitions)) * sizes).astype(np.int64)
        return self.starts[coalitions] + (offsets + self.window) % sizes

    def _changes(self, first: Array, second: Array, leaving: Array, coming: Array) -> Array:
        """By seat in the first coalition, seat in the second and pair: what the swap adds to the cost, in heads."""
        here, there = ((self.surplus[side] / self.mix.scale).astype(np.float32) for side in (first, second))
        now = np.abs(here) + np.abs(there)
        of_going = (np.abs(here - 1) + np.abs(there + 1) - now).ravel()
        of_coming = (np.abs(here + 1) + np.abs(there - 1) - now).ravel()
        rows = np.arange(len(first)) * len(self.mix.shares)
        going = of_going.take(leaving + rows)
        changes = going.sum(axis=0)[:, None] + of_coming.take(coming + rows).sum(axis=0)
        # A value that both agents have stays where it is.
        round_trips = going + of_coming.take(leaving + rows)
        changes -= ((leaving[:, :, None] == coming[:, None]) * round_trips[:, :, None]).sum(axis=0)
        return np.asarray(changes)

    def _sweep(self, temperature: float) -> None:
        """Pairs the coalitions at random. Each pair draws one swap, or none, with a weight that favors low cost."""
        order, pairs, values = self.random.permutation(len(self.sizes)), len(self.sizes) // 2, self.mix.values
        first, second = order[:pairs], order[pairs : 2 * pairs]
        seats, other_seats = self._some_seats(first), self._some_seats(second)
        leaving, coming = values.take(self.agents[seats], axis=1), values.take(self.agents[other_seats], axis=1)
        changes = self._changes(first, second, leaving, coming).reshape(-1, pairs)
        noise = self.noise[self.random.integers(2**16) :][: changes.size + pairs].reshape(-1, pairs) * -temperature
        changes += noise[1:]
        (swapping,) = np.nonzero(changes.min(axis=0) < noise[0])
        seat, other_seat = np.divmod(changes.argmin(axis=0)[swapping], len(self.window))
        seat, other_seat = seats[seat, swapping], other_seats[other_seat, swapping]
        agent, other = self.agents[seat], self.agents[other_seat]
        self.agents[seat], self.agents[other_seat] = other, agent
        for coalitions, gone, come in ((first[swapping], agent, other), (second[swapping], other, agent)):
            self.surplus[coalitions, values[:, gone]] -= self.mix.scale
            self.surplus[coalitions, values[:, come]] += self.mix.scale

    def cool(self, progress: float) -> None:
        """One sweep, at the temperature of a round that has come so far, from 0 to 1."""
        if len(self.sizes) > 1:
            self._sweep(temperature_at(progress))
        if (cost := self._cost()) < self.least:
            self.least, self.best = cost, self.agents.copy()

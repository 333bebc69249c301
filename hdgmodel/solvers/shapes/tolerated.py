"""Lists the *tolerated* coalitions of a game given by values: those that no member would leave to be alone."""

from typing import NamedTuple

import numpy as np

from hdgmodel.errors import NotApplicable
from hdgmodel.model.game import Game
from hdgmodel.model.sizes import largest_size
from hdgmodel.model.values import values_of

from .gains import gains_of
from .ranks import Array, never
from .sizing import REMEDY

MOST_COALITIONS = 2_000_000
MOST_STEPS = 100_000_000
"""A step looks at one partial coalition. Some games need very many of them for each coalition that is listed."""
BLOCK = 2**14
"""The partial coalitions that are extended at once. They fit the processor's cache."""
SAMPLE = 2000
"""The partial coalitions that stand for all, when their number is estimated."""


class Coalitions(NamedTuple):
    """Holds coalitions, or partial ones, for which only the first agents have been taken in or left out."""

    has: Array  # [agents, coalitions] whether the agent is a member
    sums: Array  # [agents, coalitions] the agent's gains from the members

    @property
    def number(self) -> int:
        return int(self.has.shape[1])

    def at(self, positions: Array) -> "Coalitions":
        return Coalitions(self.has.take(positions, axis=1), self.sums.take(positions, axis=1))


def _joined(parts: list[Coalitions]) -> Coalitions:
    has = np.concatenate([part.has for part in parts], axis=1)
    sums = np.concatenate([part.sums for part in parts], axis=1)
    return Coalitions(has, sums)


class Gains:
    """Holds the gains of all agents, and lists and ranks coalitions by them. The job must pass `lists_tolerated`."""

    def __init__(self, game: Game) -> None:
        rows = values_of(game)
        gains = [gains_of(agent, row) for agent, row in enumerate(rows)]
        largest_sum = max(sum(map(abs, row)) for row in gains)
        narrowest = np.min_scalar_type(-largest_sum - 1)
        self.matrix = np.array(gains, narrowest)  # [agents, agents] the gain of the first from the second
        self.is_fractional = np.array([row.is_fractional for row in rows])
        self.agents = game.size
        self.largest = largest_size(game)

    def _nobody(self) -> Coalitions:
        return Coalitions(np.zeros((self.agents, 1), bool), np.zeros((self.agents, 1), self.matrix.dtype))

    def _extended(self, partial: Coalitions, agent: int) -> Coalitions:
        """Takes the next agent in, and leaves it out. Keeps what could still become a tolerated coalition."""
        decided = agent + 1
        with_agent = Coalitions(partial.has.copy(), partial.sums + self.matrix[:, [agent]])
        with_agent.has[agent] = True
        both = _joined([with_agent, partial])

        # At best, a member gets all the later agents that it likes.
        hope = np.maximum(self.matrix[:decided, decided:], 0).sum(axis=1, keepdims=True, dtype=self.matrix.dtype)
        would_leave = both.has[:decided] & (both.sums[:decided] < -hope)
        is_kept = ~would_leave.any(axis=0)
        if decided > self.largest:
            is_kept &= both.has.sum(axis=0, dtype=np.uint8) <= self.largest
        return both.at(np.flatnonzero(is_kept))

    def _refuse_by_estimate(self) -> None:
        """Follows a random sample of the partial coalitions, so that a hopeless game is refused at once."""
        random = np.random.default_rng(0)
        sample = self._nobody()
        weight = 1.0  # the partial coalitions that each one in the sample stands for
        steps = 0.0
        for agent in range(self.agents):
            steps += weight * sample.number
            sample = self._extended(sample, agent)
            if sample.number > SAMPLE:
                weight *= sample.number / SAMPLE
                sample = sample.at(random.choice(sample.number, SAMPLE, replace=False))

        # The estimate is rough, so a close case is left to the listing.
        _refuse_too_many(weight * sample.number / 2, steps / 2)

    def tolerated(self) -> Coalitions:
        """Lists the tolerated coalitions up to the largest size, or refuses if they are too many."""
        self._refuse_by_estimate()
        complete = []
        found = steps = 0
        waiting = [(0, self._nobody())]
        while waiting:
            agent, partial = waiting.pop()
            if agent == self.agents:
                complete.append(partial.at(np.flatnonzero(partial.has.any(axis=0))))
                found += complete[-1].number
            elif partial.number > BLOCK:
                halves = np.array_split(np.arange(partial.number), 2)
                waiting += [(agent, partial.at(half)) for half in halves]
            else:
                steps += partial.number
                waiting.append((agent + 1, self._extended(partial, agent)))
            _refuse_too_many(found, steps)
        return _joined(complete)

    def ranks(self, coalitions: Coalitions) -> tuple[Array, Array]:
        """Returns the rank of sitting in or joining each coalition [coalitions, agents], and that of being alone.

        Whatever is worse than being alone has the rank `never`.
        """
        sizes = coalitions.has.sum(axis=0, dtype=np.int64)
        ranks = np.empty(coalitions.has.shape, np.int32)
        alone = np.empty(self.agents, np.int32)
        for agent, sums in enumerate(coalitions.sums):
            is_acceptable = sums >= 0
            utilities = sums[is_acceptable].astype(np.int64)
            if self.is_fractional[agent]:
                # Different fractions with denominators up to n differ by at least 1/n², so this floor keeps them apart.
                sizes_with_agent = (sizes + ~coalitions.has[agent])[is_acceptable]
                utilities = utilities * self.agents**2 // sizes_with_agent
            distinct, places = np.unique(-utilities, return_inverse=True)
            ranks[agent] = never(ranks)
            ranks[agent, is_acceptable] = places
            alone[agent] = np.count_nonzero(distinct)

        dtype = np.int16 if alone.max() < 2**15 - 3 else np.int32
        np.minimum(ranks, np.iinfo(dtype).max, out=ranks)
        return ranks.T.astype(dtype, order="C"), alone.astype(dtype)

    def would_lose(self, coalitions: Coalitions, newcomer: int) -> Array:
        """Tells by coalition and agent who, as a member, would lose if the newcomer joined."""
        gains = self.matrix[:, newcomer].astype(np.int64)
        sizes = coalitions.has.sum(axis=0, dtype=np.int64)
        lowers_the_mean = gains * sizes[:, None] < coalitions.sums.T
        return np.where(self.is_fractional, lowers_the_mean, gains < 0)


def _refuse_too_many(coalitions: float, steps: float) -> None:
    what = "coalitions that nobody would leave to be alone"
    if coalitions > MOST_COALITIONS:
        raise NotApplicable(f"there are over {MOST_COALITIONS:,} {what}; {REMEDY}")
    if steps > MOST_STEPS:
        raise NotApplicable(f"listing the {what} would take over {MOST_STEPS:,} steps; {REMEDY}")

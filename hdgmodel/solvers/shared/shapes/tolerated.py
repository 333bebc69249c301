"""Lists the *tolerated* coalitions of a game given by values: those that no member would leave to be alone."""

from typing import Annotated, NamedTuple

import numpy as np

from hdgmodel.errors import NotApplicable
from hdgmodel.lowering import Lowered
from hdgmodel.machine.memory import require_memory
from hdgmodel.model.game import Game
from hdgmodel.model.integers import fits_64_bits
from hdgmodel.model.rank_table import never
from hdgmodel.model.sizes import largest_size
from hdgmodel.model.values import Values, values_of
from hdgmodel.solvers.shared.arrays import Array

from .sizing import REMEDY

MOST_COALITIONS = 2_000_000
MOST_STEPS = 100_000_000
"""A step looks at one partial coalition. Some games need very many of them for each coalition that is listed."""
BLOCK: Annotated[int, Lowered(4)] = 2**14
"""The partial coalitions that are extended at once. They fit the processor's cache."""
SAMPLE: Annotated[int, Lowered(4)] = 2000
"""The partial coalitions that stand for all, when their number is estimated."""
ROUNDED_SPAN: Annotated[int, Lowered(2)] = 2**14
"""Gains that do not fit 64 bits are listed in rounded form. Each agent's then add up to about this, without signs."""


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


def _gains_of(agent: int, row: Values) -> list[int]:
    """Returns what each member adds to the agent's sum, counted so that being alone has the sum 0."""
    # A mean is compared with the agent's own worth. In a sum, that worth is the same everywhere.
    baseline = row.dense[agent] if row.is_fractional else 0
    gains = [value - baseline for value in row.dense]
    gains[agent] = 0
    return gains


class Gains:
    """Holds the gains of all agents, and lists and ranks coalitions by them. The job must pass `lists_tolerated`."""

    def __init__(self, game: Game) -> None:
        rows = values_of(game)
        gains = np.array([_gains_of(agent, row) for agent, row in enumerate(rows)], object)
        spans = np.abs(gains).sum(axis=1, keepdims=True)
        self.is_rounded = not fits_64_bits(spans.max() * game.size**2)  # Means are compared at this scale.
        self.exact = gains if self.is_rounded else gains.astype(np.int64)  # [agent, from whom]

        # The listing reads `matrix`. It is rounded up, so no tolerated coalition is lost.
        if self.is_rounded:
            gains = -(-gains // (spans // ROUNDED_SPAN + 1))
        largest_sum = np.abs(gains).sum(axis=1).max()
        self.matrix = gains.astype(np.min_scalar_type(-largest_sum - 1))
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
        listed = _joined(complete)
        return self._tolerated_among(listed.has) if self.is_rounded else listed

    def _tolerated_among(self, has: Array) -> Coalitions:
        """Adds up the exact gains, and drops the coalitions that only the rounding has let pass."""
        bytes_of_a_sum = 64 + np.abs(self.exact).max().bit_length() // 7
        require_memory(2 * bytes_of_a_sum * has.size, "the exact sums of these values", "round them")

        # Python's integers are slow, so eight agents are added at once, from the sums of all their subsets.
        subsets = np.unpackbits(np.arange(256, dtype=np.uint8)[None], axis=0).astype(object)  # [8, subsets]
        sums = np.zeros(has.shape, object)
        for first, subset in zip(range(0, self.agents, 8), np.packbits(has, axis=0)):
            gains = self.exact[:, first : first + 8]
            sums_of_subsets = gains @ subsets[: gains.shape[1]]
            sums += sums_of_subsets[:, subset]

        would_leave = has & (sums < 0)
        return Coalitions(has, sums).at(np.flatnonzero(~would_leave.any(axis=0)))

    def ranks(self, coalitions: Coalitions) -> tuple[Array, Array]:
        """Returns the rank of sitting in or joining each coalition [coalitions, agents], and that of being alone.

        Whatever is worse than being alone has the rank `never`.
        """
        sizes = coalitions.has.sum(axis=0, dtype=np.int64)
        ranks = np.empty(coalitions.has.shape, np.int32)
        alone = np.empty(self.agents, np.int32)
        for agent, sums in enumerate(coalitions.sums):
            is_acceptable = sums >= 0
            utilities = sums[is_acceptable].astype(self.exact.dtype)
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
        gains = self.exact[:, newcomer]
        sizes = coalitions.has.sum(axis=0, dtype=np.int64)
        lowers_the_mean = gains * sizes[:, None] < coalitions.sums.T
        return np.where(self.is_fractional, lowers_the_mean, gains < 0)


def _refuse_too_many(coalitions: float, steps: float) -> None:
    what = "coalitions that nobody would leave to be alone"
    if coalitions > MOST_COALITIONS:
        raise NotApplicable(f"there are over {MOST_COALITIONS:,} {what}; {REMEDY}")
    if steps > MOST_STEPS:
        raise NotApplicable(f"listing the {what} would take over {MOST_STEPS:,} steps; {REMEDY}")

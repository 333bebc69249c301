"""Annealing under seating rules. Tables exchange whole parties, and no step breaks a pin or joins two rivals."""

from math import inf, sqrt

import numpy as np

from hdgmodel.errors import NotApplicable

from ..shapes.ranks import Array
from .annealing import temperature_at
from .problem import MOST_CELLS, Mix
from .room import Room

OFFERED = 6
BUNDLES = [(), (0,), (1,), (2,), (3,), (4,), (5,), (0, 1), (2, 3), (4, 5), (0, 1, 2), (2, 3, 4, 5)]
"""The parties of a table are shuffled, and these sets of the first ones may leave together."""
IN_BUNDLE = np.array([[slot in bundle for slot in range(OFFERED)] for bundle in BUNDLES], np.float32)
CELLS_IN_A_SWEEP = 2 * 10**6
MOST_RIVALS = 20_000
COST_OF_A_MISFIT = 1000
"""In heads, for each agent that a table has too many or too few."""
WEIGHT_OF_SCORES = 0.5
EVEN_ENOUGH = 0.25
"""A table's mean score is free within this part of its standard deviation by chance, so that plans still tie."""


class PartyAnnealer:
    """Makes the total cost small, plus a charge for each table whose mean score is far from the mean of all.

    Attributes:
        least: The smallest such sum so far, times the scale of the mix, among the seatings that keep all rules.
        best: The table of each party in that seating.
    """

    def __init__(self, room: Room, mix: Mix, scores: list[list[float]], seed: int) -> None:
        """Each list of `scores` has one for each agent, with mean 0 and standard deviation 1."""
        self.room, self.scale, self.random = room, mix.scale, np.random.default_rng(seed)
        self.nobody = len(room.parties)  # One more party, without members, fills up short rows.
        self.heads = np.array([*map(len, room.parties), 0])
        self.is_pinned = np.isin(np.arange(self.nobody + 1), list(room.pins))
        self.surplus = self._surplus_of_parties(mix, scores)
        self.tolerance = np.zeros(self.surplus.shape[1], np.float32)
        self.tolerance[len(mix.shares) :] = WEIGHT_OF_SCORES * EVEN_ENOUGH * sqrt(mix.game.size / room.required)
        self.rival_row, self.are_rivals = self._rivalries()
        self.most_pairs = max(1, CELLS_IN_A_SWEEP // (len(BUNDLES) ** 2 * len(self.tolerance)))
        self.noise = self.random.gumbel(size=2**16 + len(BUNDLES) ** 2 * self.most_pairs).astype(np.float32)
        self.least, self.sweeps = inf, 0
        self.best: list[int] | None = None

    def _surplus_of_parties(self, mix: Mix, scores: list[list[float]]) -> Array:
        """Returns each party's heads above their fair share, by value, and then its sums of scores."""
        values = len(mix.shares)
        if self.nobody * values > MOST_CELLS:
            raise NotApplicable(f"{values:,} different values are too many for so many people under rules")
        party_of = np.empty(mix.game.size, np.int64)
        party_of[np.concatenate(self.room.parties)] = np.repeat(np.arange(self.nobody + 1), self.heads)
        surplus = np.zeros((self.nobody + 1, values + len(scores)))
        surplus[:, :values] = -np.outer(self.heads, mix.shares / mix.scale)
        np.add.at(surplus, (party_of, mix.values), 1)
        for column, by_agent in enumerate(scores, values):
            surplus[:-1, column] = WEIGHT_OF_SCORES * np.bincount(party_of, by_agent)
        return surplus

    def _rivalries(self) -> tuple[Array, Array]:
        """Returns a row for each party, and a matrix over those rows. All parties without a rival have row 0."""
        parties = sorted({party for group in self.room.rivals for party in group})
        if len(parties) > MOST_RIVALS:
            raise NotApplicable(f"at most {MOST_RIVALS:,} people can be kept apart from others")
        row, matrix = np.zeros(self.nobody + 1, np.int64), np.zeros((len(parties) + 1,) * 2, bool)
        row[parties] = np.arange(1, len(parties) + 1)
        for group in self.room.rivals:
            matrix[np.ix_(row[group], row[group])] = True
        return row, matrix

    def start(self, tables: int) -> bool:
        """Seats everyone at so many tables, perhaps in wrong numbers. It fails if a party has rivals at all of them."""
        fewest, most = np.array(self.room.seats[:tables]).T
        table_of, load = np.full(self.nobody + 1, -1), np.zeros(tables, np.int64)
        tied, shuffled = self.room.tied, self.random.permutation(self.nobody).tolist()
        hard = [party for party in shuffled if party in tied or self.heads[party] > 1]
        table_of_row = np.full(len(self.are_rivals), -1)
        for party in sorted(hard, key=lambda p: (p not in self.room.pins, -self.heads[p])):
            free = np.append(most - load + self.random.random(tables), -inf)  # Unseated rivals count at the end.
            free[table_of_row[self.are_rivals[self.rival_row[party]]]] = -inf
            if free.max() == -inf:
                return False
            table = table_of[party] = table_of_row[self.rival_row[party]] = self.room.pins.get(party, free.argmax())
            load[table] += self.heads[party]
        # The others get the seats that are needed most.
        open_seats = [(seat - fewest[t], t) for t in range(tables) for seat in range(load[t], most[t])]
        for party, (_, table) in zip((party for party in shuffled if table_of[party] < 0), sorted(open_seats)):
            table_of[party] = table
        self.take(table_of[:-1].tolist(), tables)
        return True

    def take(self, table_of: list[int], tables: int) -> None:
        """Goes on from this seating, which keeps the pins and has no rivals at one table."""
        self.table_of = np.array([*table_of, 0])
        self.fewest, self.most = np.array(self.room.seats[:tables]).T
        self.load = np.bincount(self.table_of, self.heads, tables).astype(np.int64)
        self.totals = np.zeros((tables, len(self.tolerance)))
        np.add.at(self.totals, self.table_of, self.surplus)
        self._keep_if_best()

    def _keep_if_best(self) -> None:
        if ((self.fewest <= self.load) & (self.load <= self.most)).all():
            cost = round(self.scale * np.maximum(np.abs(self.totals) - self.tolerance, 0).sum())
            if cost < self.least:
                self.least, self.best = cost, self.table_of[:-1].tolist()

    def _parties_at(self, tables: Array) -> Array:
        """Returns a row for each of these tables, with its parties in a random order."""
        order = np.argsort(self.table_of[:-1] + self.random.random(self.nobody))
        counts = np.bincount(self.table_of[:-1], minlength=len(self.load))
        starts, slots = np.cumsum(counts) - counts, np.arange(max(OFFERED, counts[tables].max()))
        return np.where(
            slots < counts[tables, None], order.take(starts[tables, None] + slots, mode="clip"), self.nobody
        )

    def _costs(self, tables: Array, surplus: Array, heads: Array) -> Array:
        """Returns what the tables cost after they gain these, up to a constant; by table and two bundles."""
        off = np.abs(surplus + self.totals[tables, None, None].astype(np.float32))
        load = self.load[tables, None, None] + heads
        misfits = np.maximum(self.fewest[tables, None, None] - load, load - self.most[tables, None, None])
        mixing = np.maximum(off, self.tolerance, out=off) @ np.ones_like(self.tolerance)
        return np.asarray(mixing + COST_OF_A_MISFIT * np.maximum(misfits, 0))

    def _is_forbidden(self, here: Array, there: Array) -> Array:
        """Tells which exchanges break a rule; by pair of tables, bundle that leaves and bundle that comes."""
        leaving, coming = (self.is_pinned[side[:, :OFFERED]].astype(np.float32) for side in (here, there))
        rivals = self.are_rivals[self.rival_row[here][:, :, None], self.rival_row[there][:, None]].astype(np.float32)
        leaving += rivals[:, :OFFERED].sum(axis=2)
        coming += rivals[:, :, :OFFERED].sum(axis=1)
        # Two rivals who both move do not meet.
        passing = IN_BUNDLE @ rivals[:, :OFFERED, :OFFERED] @ IN_BUNDLE.T
        return np.asarray((leaving @ IN_BUNDLE.T)[:, :, None] + (coming @ IN_BUNDLE.T)[:, None] > 2 * passing)

    def _sweep(self, temperature: float) -> None:
        """Pairs the tables at random. Each pair draws one exchange, or none, with a weight that favors low cost."""
        pairs = min(len(self.load) // 2, self.most_pairs)
        tables = self.random.permutation(len(self.load))[: 2 * pairs]
        first, second, parties = tables[:pairs], tables[pairs:], self._parties_at(tables)
        offered = parties[:, :OFFERED]
        surplus, heads = IN_BUNDLE @ self.surplus[offered], (self.heads[offered] @ IN_BUNDLE.T).astype(np.float32)
        rough = surplus.astype(np.float32)
        gain, growth = rough[pairs:, None] - rough[:pairs, :, None], heads[pairs:, None] - heads[:pairs, :, None]
        costs = self._costs(first, gain, growth) + self._costs(second, -gain, -growth)
        costs[self._is_forbidden(parties[:pairs], parties[pairs:])] = inf
        noise = self.noise[self.random.integers(2**16) :][: costs.size].reshape(pairs, -1)
        bundles = np.concatenate(
            np.divmod((costs.reshape(pairs, -1) - temperature * noise).argmin(axis=1), len(BUNDLES))
        )
        partners, rows = np.concatenate((second, first)), np.arange(2 * pairs)
        row, slot = np.nonzero(IN_BUNDLE[bundles])
        self.table_of[offered[row, slot]] = partners[row]
        for sums, moved in ((self.totals, surplus[rows, bundles]), (self.load, heads[rows, bundles].astype(np.int64))):
            sums[tables] -= moved
            sums[partners] += moved

    def cool(self, progress: float) -> None:
        """Makes one sweep, at the temperature of a round that has come so far, from 0 to 1."""
        self.sweeps += 1
        if len(self.load) > 1:
            self._sweep(temperature_at(progress))
            self._keep_if_best()

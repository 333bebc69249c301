"""Annealing in which many pairs of tables exchange parties at once: step 3 of docs/methods/mixing.md.

A *table* is a coalition with its fewest and its most seats. It is plain numpy, so a first run compiles nothing.
"""

from collections.abc import Sequence
from math import inf

import numpy as np

from hdgmodel.solvers.shared.arrays import Array

from .parties import Parties

HOT = 0.3  # the temperature at the start of a round, in heads
COLD = 0.04  # and at its end
OFFERED = 6  # parties at each table, in one sweep
CELLS_IN_A_SWEEP = 2 * 10**6  # the most entries of [pair, bundle, bundle, column]
COST_OF_A_MISFIT = 1000  # in heads
NOISE_OFFSETS = 2**16  # Noise is drawn once, and each sweep reads it from one of these offsets.


class PartyAnnealer:
    """Makes the total cost small.

    Attributes:
        least: The smallest cost so far, times the scale, among the seatings without a misfit.
        best: The table of each party in that seating.
    """

    BUNDLES: Sequence[tuple[int, ...]] = ((), (0,), (1,), (2,), (3,), (4,), (5,))
    """The parties of a table are shuffled into slots. The parties in each of these sets of slots may leave together."""

    def __init__(self, parties: Parties, scale: int, seed: int) -> None:
        self.parties = parties
        self.scale = scale
        self.columns = len(parties.offset)

        # [bundle, slot]: 1 or 0. A product with it sums over the parties of each bundle.
        self.in_bundle = np.array([np.isin(range(OFFERED), bundle) for bundle in self.BUNDLES], np.float32)
        self.exchanges = len(self.BUNDLES) ** 2  # for one pair of tables
        self.most_pairs = max(1, CELLS_IN_A_SWEEP // (self.exchanges * self.columns))

        self.random = np.random.default_rng(seed)
        noise_per_sweep = self.exchanges * self.most_pairs
        self.noise = self.random.gumbel(size=NOISE_OFFSETS + noise_per_sweep).astype(np.float32)

        self.sweeps = 0
        self.least = inf
        self.best: list[int] | None = None

    def take(self, table_of: list[int], seats: list[tuple[int, int]]) -> None:
        """Goes on from this table for each party. `seats` has the fewest and the most agents at each table."""
        tables = len(seats)
        self.table_of = np.array([*table_of, 0])  # [party]; the last entry is for `nobody`, and means nothing
        self.fewest, self.most = np.array(seats).T  # [table]
        self.load = np.bincount(self.table_of, self.parties.heads, tables).astype(np.int64)  # [table]
        self.surplus = np.tile(self.parties.offset, (tables, 1))  # [table, column]
        np.add.at(self.surplus, self.table_of, self.parties.surplus)
        self._keep_if_best()

    def _keep_if_best(self) -> None:
        fits = (self.fewest <= self.load) & (self.load <= self.most)
        if not fits.all():
            return
        cost_if_empty = len(self.load) * np.abs(self.parties.offset).sum()
        cost = round(self.scale * (np.abs(self.surplus).sum() - cost_if_empty))
        if cost < self.least:
            self.least = cost
            self.best = self.table_of[:-1].tolist()

    def _shuffled_parties_at(self, tables: Array) -> Array:
        """Returns [table, slot]: all parties at each of these tables in a random order, and then `nobody`."""
        # Sort the parties by table. A random fraction shuffles those of one table.
        table_of = self.table_of[:-1]
        by_table = np.argsort(table_of + self.random.random(len(table_of)))
        counts = np.bincount(table_of, minlength=len(self.load))
        starts = np.cumsum(counts) - counts

        # Cut out rows of one length, and blank what runs over into the next table.
        slots = np.arange(max(OFFERED, counts[tables].max()))
        rows = by_table.take(starts[tables, None] + slots, mode="clip")
        is_filled = slots < counts[tables, None]
        return np.where(is_filled, rows, self.parties.nobody)

    def _costs_of_mix(self, first: Array, second: Array, bundle_surplus: Array) -> Array:
        """Step 3.3: returns [pair, bundle of first, bundle of second], what both tables cost after the exchange.

        Surpluses of m + d and m - d cost 2 * max(|m|, |d|) together, and an exchange leaves their mean m as it is.
        """
        # With the pairs along the last axis, numpy's loops are long. Single precision is enough to choose by.
        mean = ((self.surplus[first] + self.surplus[second]).T / 2).astype(np.float32, order="C")  # [column, pair]
        lead = ((self.surplus[first] - self.surplus[second]).T / 2).astype(np.float32, order="C")
        leaving = bundle_surplus[: len(first)].T.astype(np.float32, order="C")  # [column, bundle, pair]
        coming = bundle_surplus[len(first) :].T.astype(np.float32, order="C")

        # The first table loses its own bundle, and gains that of the second.
        lead_after = (lead[:, None] - leaving)[:, :, None] + coming[:, None]  # [column, bundle, bundle, pair]
        half_costs = np.abs(lead_after, out=lead_after)
        np.maximum(half_costs, np.abs(mean)[:, None, None], out=half_costs)
        return np.moveaxis(2 * half_costs.sum(axis=0), -1, 0)

    def _misfits(self, tables: Array, heads_gained: Array) -> Array:
        """Returns [pair, bundle, bundle]: how many agents one table of each pair has too many or too few."""
        needed = (self.fewest - self.load)[tables, None, None].astype(np.float32)
        free = (self.most - self.load)[tables, None, None].astype(np.float32)
        return np.maximum(np.maximum(needed - heads_gained, heads_gained - free), 0)

    def _strike_out(self, costs: Array, at_first: Array, at_second: Array) -> None:
        """Step 3.4: makes the costs of forbidden exchanges infinite. Without rules, there are none."""

    def _draw_bundles(self, costs: Array, temperature: float) -> Array:
        """Step 3.5: returns the bundle that each table gives away, for the first tables and then the second."""
        offset = self.random.integers(NOISE_OFFSETS)
        noise = self.noise[offset : offset + costs.size].reshape(-1, self.exchanges)
        noisy_costs = costs.reshape(-1, self.exchanges) - temperature * noise  # [pair, exchange]
        exchanges = noisy_costs.argmin(axis=1)

        # An exchange's number stands for a bundle of each table.
        of_first, of_second = np.divmod(exchanges, len(self.BUNDLES))
        return np.concatenate((of_first, of_second))

    def _sweep(self, temperature: float) -> None:
        """Step 3: draws and makes one exchange for each pair of tables.

        A slot is a place in a table's shuffled list of parties. Spare slots hold `nobody`, a party without people.
        """
        # Step 3.1: pair up the tables. Below, a row is a position in `tables`: all first tables, then all second.
        # `load` has an entry for each table. `most_pairs` limits the memory, so some tables may sit this sweep out.
        pairs = min(len(self.load) // 2, self.most_pairs)
        tables = self.random.permutation(len(self.load))[: 2 * pairs]
        first = tables[:pairs]
        second = tables[pairs:]
        partners = np.concatenate((second, first))  # [row]: the other table of the pair
        seated = self._shuffled_parties_at(tables)  # [row, slot]

        # Step 3.2: add up what each bundle would take with it.
        offered = seated[:, :OFFERED]
        bundle_surplus = self.in_bundle @ self.parties.surplus.take(offered, axis=0)  # [row, bundle, column]
        bundle_heads = (self.parties.heads[offered] @ self.in_bundle.T).astype(np.float32)  # [row, bundle]

        # Steps 3.3 to 3.5: weigh all exchanges, and draw among those that keep the rules.
        # Exchanging the empty bundles is never forbidden, so each pair has a choice.
        heads_gained = bundle_heads[pairs:, None] - bundle_heads[:pairs, :, None]  # by the first table
        misfits = self._misfits(first, heads_gained) + self._misfits(second, -heads_gained)
        costs = COST_OF_A_MISFIT * misfits + self._costs_of_mix(first, second, bundle_surplus)
        self._strike_out(costs, seated[:pairs], seated[pairs:])

        # Spare slots repeat the empty bundle. If the repeats counted, small tables would hardly ever exchange.
        is_repeat = (bundle_heads == 0) & self.in_bundle.any(axis=1)  # [row, bundle]
        costs[is_repeat[:pairs, :, None] | is_repeat[pairs:, None]] = inf
        given = self._draw_bundles(costs, temperature)  # [row]: the bundle that the table gives away

        # Step 3.6: the parties of each drawn bundle go to the other table.
        moving_rows, moving_slots = np.nonzero(self.in_bundle[given])
        moving_parties = offered[moving_rows, moving_slots]
        self.table_of[moving_parties] = partners[moving_rows]

        # Their surplus and their heads go with them. No table is in two pairs, so no index repeats in an update.
        rows = np.arange(len(tables))
        moved_surplus = bundle_surplus[rows, given]
        self.surplus[tables] -= moved_surplus
        self.surplus[partners] += moved_surplus
        moved_heads = bundle_heads[rows, given].astype(np.int64)
        self.load[tables] -= moved_heads
        self.load[partners] += moved_heads

    def cool(self, progress: float) -> None:
        """Makes one sweep. `progress` runs from 0 to 1 within a round, and sets the temperature."""
        self.sweeps += 1
        if len(self.load) > 1:
            self._sweep(HOT * (COLD / HOT) ** progress)
            self._keep_if_best()

"""Annealing under seating rules, in which tables exchange whole parties: step 6 of docs/methods/mixing.md."""

from math import inf

import numpy as np

from hdgmodel.solvers.shared.arrays import Array

from .annealing import NOISE_OFFSETS, temperature_at
from .parties import Parties
from .problem import Mix
from .room import Room

OFFERED = 6
BUNDLES = [(), (0,), (1,), (2,), (3,), (4,), (5,), (0, 1), (2, 3), (4, 5), (0, 1, 2), (2, 3, 4, 5)]
"""The parties of a table are shuffled into slots. The parties in each of these sets of slots may leave together."""
IN_BUNDLE = np.array([[slot in bundle for slot in range(OFFERED)] for bundle in BUNDLES], np.float32)
"""[bundle, slot]: 1 or 0. A product with it sums over the parties of each bundle."""
EXCHANGES = len(BUNDLES) ** 2  # for one pair of tables
CELLS_IN_A_SWEEP = 2 * 10**6  # the most entries of [pair, bundle, bundle, column]
COST_OF_A_MISFIT = 1000  # in heads


class PartyAnnealer:
    """Makes the total cost small, plus a charge for each table whose mean score is far from the mean of all.

    Attributes:
        least: The smallest such sum so far, times the scale of the mix, among the seatings that keep all rules.
        best: The table of each party in that seating.
    """

    def __init__(self, room: Room, mix: Mix, scores: list[list[float]], seed: int) -> None:
        """Each list of `scores` has one for each agent, with mean 0 and standard deviation 1."""
        self.room = room
        self.scale = mix.scale
        self.parties = Parties(room, mix, scores)
        self.columns = len(self.parties.tolerance)
        self.most_pairs = max(1, CELLS_IN_A_SWEEP // (EXCHANGES * self.columns))

        self.random = np.random.default_rng(seed)
        noise_per_sweep = EXCHANGES * self.most_pairs
        self.noise = self.random.gumbel(size=NOISE_OFFSETS + noise_per_sweep).astype(np.float32)

        self.sweeps = 0
        self.least = inf
        self.best: list[int] | None = None

    def start(self, tables: int) -> bool:
        """Seats everyone, perhaps with misfits. It fails if a party has rivals at all tables."""
        table_of = self.parties.first_seating(tables, self.random)
        if table_of is None:
            return False
        self.take(table_of, tables)
        return True

    def take(self, table_of: list[int], tables: int) -> None:
        """Goes on from this seating, which keeps the pins and has no rivals at one table."""
        self.table_of = np.array([*table_of, 0])  # [party]; the last entry is for `nobody`, and means nothing
        self.fewest, self.most = np.array(self.room.seats[:tables]).T  # [table]
        self.load = np.bincount(self.table_of, self.parties.heads, tables).astype(np.int64)  # [table]
        self.surplus = np.zeros((tables, self.columns))  # [table, column]
        np.add.at(self.surplus, self.table_of, self.parties.surplus)
        self._keep_if_best()

    def _keep_if_best(self) -> None:
        fits = (self.fewest <= self.load) & (self.load <= self.most)
        if not fits.all():
            return
        charged = np.maximum(np.abs(self.surplus) - self.parties.tolerance, 0)
        cost = round(self.scale * charged.sum())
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

    def _costs_after(self, tables: Array, surplus_gained: Array, heads_gained: Array) -> Array:
        """Returns [pair, bundle, bundle]: what one table of each pair costs after each exchange, up to a constant."""
        # Raising a distance to its tolerance charges only what is beyond, plus a constant.
        tolerance = self.parties.tolerance
        surplus_now = self.surplus[tables, None, None].astype(np.float32)
        distance = np.abs(surplus_gained + surplus_now)  # [pair, bundle, bundle, column]
        np.maximum(distance, tolerance, out=distance)
        cost_of_mix = distance @ np.ones_like(tolerance)  # the sum over the columns

        load = self.load[tables, None, None] + heads_gained
        too_few = self.fewest[tables, None, None] - load
        too_many = load - self.most[tables, None, None]
        misfits = np.maximum(np.maximum(too_few, too_many), 0)
        return np.asarray(cost_of_mix + COST_OF_A_MISFIT * misfits)

    def _exchange_costs(self, first: Array, second: Array, bundle_surplus: Array, bundle_heads: Array) -> Array:
        """Step 6.3: returns [pair, bundle of first, bundle of second], what both tables cost after the exchange."""
        pairs = len(first)
        surplus = bundle_surplus.astype(np.float32)  # Single precision is enough to choose by.

        # The first table gains the second's bundle and loses its own. The second gains the opposite.
        surplus_gained = surplus[pairs:, None] - surplus[:pairs, :, None]
        heads_gained = bundle_heads[pairs:, None] - bundle_heads[:pairs, :, None]
        cost_of_first = self._costs_after(first, surplus_gained, heads_gained)
        cost_of_second = self._costs_after(second, -surplus_gained, -heads_gained)
        return np.asarray(cost_of_first + cost_of_second)

    def _breaks_a_rule(self, at_first: Array, at_second: Array) -> Array:
        """Step 6.4: given the parties as [pair, slot], returns [pair, bundle of first, bundle of second]."""
        parties = self.parties
        first_rows = parties.rival_row[at_first]
        second_rows = parties.rival_row[at_second]
        rivals = parties.are_rivals[first_rows[:, :, None], second_rows[:, None]]
        rivals = rivals.astype(np.float32)  # [pair, slot at first, slot at second]

        # Count the obstacles to moving each offered party: its pin, and its rivals at the other table.
        first_obstacles = parties.is_pinned[at_first[:, :OFFERED]].astype(np.float32)  # [pair, slot]
        first_obstacles += rivals[:, :OFFERED].sum(axis=2)
        second_obstacles = parties.is_pinned[at_second[:, :OFFERED]].astype(np.float32)
        second_obstacles += rivals[:, :, :OFFERED].sum(axis=1)

        # Add them up for each bundle, and then for each exchange.
        of_first_bundle = first_obstacles @ IN_BUNDLE.T  # [pair, bundle]
        of_second_bundle = second_obstacles @ IN_BUNDLE.T
        obstacles = of_first_bundle[:, :, None] + of_second_bundle[:, None]

        # Two rivals who both move do not meet. They were counted twice, once from each side.
        passing = IN_BUNDLE @ rivals[:, :OFFERED, :OFFERED] @ IN_BUNDLE.T
        return np.asarray(obstacles > 2 * passing)

    def _draw_bundles(self, costs: Array, temperature: float) -> Array:
        """Step 6.5: returns the bundle that each table gives away, for the first tables and then the second."""
        offset = self.random.integers(NOISE_OFFSETS)
        noise = self.noise[offset : offset + costs.size].reshape(-1, EXCHANGES)
        noisy_costs = costs.reshape(-1, EXCHANGES) - temperature * noise  # [pair, exchange]
        exchanges = noisy_costs.argmin(axis=1)

        # An exchange's number stands for a bundle of each table.
        of_first, of_second = np.divmod(exchanges, len(BUNDLES))
        return np.concatenate((of_first, of_second))

    def _sweep(self, temperature: float) -> None:
        """Step 6: draws and makes one exchange for each pair of tables.

        A slot is a place in a table's shuffled list of parties. Spare slots hold `nobody`, a party without people.
        A column is one term of the cost: the surplus of a value, or of a score whose mean is to be spread.
        """
        # Step 6.1: pair up the tables. Below, a row is a position in `tables`: all first tables, then all second.
        # `load` has an entry for each table. `most_pairs` limits the memory, so some tables may sit this sweep out.
        pairs = min(len(self.load) // 2, self.most_pairs)
        tables = self.random.permutation(len(self.load))[: 2 * pairs]
        first = tables[:pairs]
        second = tables[pairs:]
        partners = np.concatenate((second, first))  # [row]: the other table of the pair
        seated = self._shuffled_parties_at(tables)  # [row, slot]

        # Step 6.2: add up what each bundle would take with it.
        offered = seated[:, :OFFERED]
        bundle_surplus = IN_BUNDLE @ self.parties.surplus[offered]  # [row, bundle, column]
        bundle_heads = (self.parties.heads[offered] @ IN_BUNDLE.T).astype(np.float32)  # [row, bundle]

        # Steps 6.3 to 6.5: weigh all exchanges, and draw among those that keep the rules.
        # Exchanging the empty bundles is never forbidden, so each pair has a choice.
        costs = self._exchange_costs(first, second, bundle_surplus, bundle_heads)
        is_forbidden = self._breaks_a_rule(seated[:pairs], seated[pairs:])
        costs[is_forbidden] = inf
        given = self._draw_bundles(costs, temperature)  # [row]: the bundle that the table gives away

        # Step 6.6: the parties of each drawn bundle go to the other table.
        moving_rows, moving_slots = np.nonzero(IN_BUNDLE[given])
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
            self._sweep(temperature_at(progress))
            self._keep_if_best()

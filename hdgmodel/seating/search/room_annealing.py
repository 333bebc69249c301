"""What rules add to annealing: scores, pins and rivals. These are steps 5 and 6 of docs/methods/mixing.md."""

from math import inf, sqrt

import numpy as np

from hdgmodel.errors import NotApplicable
from hdgmodel.solvers.local.mixing.annealing import OFFERED, PartyAnnealer
from hdgmodel.solvers.local.mixing.parties import Parties
from hdgmodel.solvers.local.mixing.problem import Mix
from hdgmodel.solvers.shared.arrays import Array

from .room import Room

MOST_RIVALS = 20_000
WEIGHT_OF_SCORES = 0.5
EVEN_ENOUGH = 0.25
"""A table's mean score is free within this part of its standard deviation by chance, so that plans still tie."""
UNSEATED = -1


def _parties_of(room: Room, mix: Mix, scores: list[list[float]]) -> Parties:
    """Returns the parties, with columns for the scores after those of the values."""
    party_of = np.empty(mix.game.size, np.int64)  # [agent]
    for party, agents in enumerate(room.parties):
        party_of[agents] = party
    heads, surplus, offset = Parties.of(mix, party_of)

    # Scores have the mean 0, so their sum is a surplus as it stands. By chance, it varies by the root of the load.
    sums = [np.bincount(party_of, by_agent, len(heads)) for by_agent in scores]
    tolerance = EVEN_ENOUGH * sqrt(mix.game.size / room.required)

    # A sum s is charged for what lies beyond the tolerance t. That is (|s + t| + |s - t|) / 2 - t: two columns.
    weight = WEIGHT_OF_SCORES / 2
    columns = [weight * column for column in sums for _ in range(2)]
    offsets = [weight * tolerance, -weight * tolerance] * len(scores)
    return Parties(heads, np.column_stack((surplus, *columns)), np.append(offset, offsets))


class RoomAnnealer(PartyAnnealer):
    """Keeps the rules of a room, and charges each table whose mean score is far from the mean of all."""

    # Several parties may leave together, so that a large one can pass small ones.
    BUNDLES = (*PartyAnnealer.BUNDLES, (0, 1), (2, 3), (4, 5), (0, 1, 2), (2, 3, 4, 5))

    def __init__(self, room: Room, mix: Mix, scores: list[list[float]], seed: int) -> None:
        """Each list of `scores` has one for each agent, with mean 0 and standard deviation 1."""
        super().__init__(_parties_of(room, mix, scores), mix.scale, seed)
        self.room = room
        self.is_pinned = np.isin(np.arange(len(self.parties.heads)), list(room.pins))  # [party]
        self.rival_row, self.are_rivals = self._rivalries()

    def _rivalries(self) -> tuple[Array, Array]:
        """Returns the row of each party, and [row, row]: whether two are rivals."""
        with_rivals = sorted({party for group in self.room.rivals for party in group})
        if len(with_rivals) > MOST_RIVALS:
            raise NotApplicable(f"at most {MOST_RIVALS:,} people can be kept apart from others")

        # All parties without a rival share row 0, which keeps the matrix small.
        rows = len(with_rivals) + 1
        row_of = np.zeros(len(self.parties.heads), np.int64)
        row_of[with_rivals] = np.arange(1, rows)

        are_rivals = np.zeros((rows, rows), bool)
        for group in self.room.rivals:
            group_rows = row_of[group]
            are_rivals[np.ix_(group_rows, group_rows)] = True
        return row_of, are_rivals

    def start(self, tables: int) -> bool:
        """Step 5: seats everyone, perhaps with misfits. It fails if a party has rivals at all tables."""
        pins = self.room.pins
        tied = self.room.tied
        heads = self.parties.heads
        fewest, most = np.array(self.room.seats[:tables]).T
        load = np.zeros(tables, np.int64)
        table_of = np.full(len(self.room.parties), UNSEATED)
        table_of_row = np.full(len(self.are_rivals), UNSEATED)

        # Those who are hard to seat come first: the pinned, and then the largest.
        shuffled = self.random.permutation(len(self.room.parties)).tolist()
        hard = [party for party in shuffled if party in tied or heads[party] > 1]
        hard.sort(key=lambda party: (party not in pins, -heads[party]))
        for party in hard:
            # Count the free seats, with a random fraction to break ties. The extra entry is where UNSEATED points.
            free = np.append(most - load + self.random.random(tables), -inf)
            row = self.rival_row[party]
            tables_of_rivals = table_of_row[self.are_rivals[row]]
            free[tables_of_rivals] = -inf
            if free.max() == -inf:
                return False

            table = pins.get(party, free.argmax())
            table_of[party] = table
            table_of_row[row] = table
            load[table] += heads[party]

        # The others get the seats that are needed most: those furthest below their table's least load.
        open_seats = []
        for table in range(tables):
            for seat in range(load[table], most[table]):
                open_seats.append((seat - fewest[table], table))
        others = [party for party in shuffled if table_of[party] == UNSEATED]
        for party, (_, table) in zip(others, sorted(open_seats)):
            table_of[party] = table
        self.take(table_of.tolist(), self.room.seats[:tables])
        return True

    def _strike_out(self, costs: Array, at_first: Array, at_second: Array) -> None:
        """Step 6: `costs` are [pair, bundle of first, bundle of second], and the parties are [pair, slot]."""
        first_rows = self.rival_row[at_first]
        second_rows = self.rival_row[at_second]
        rivals = self.are_rivals[first_rows[:, :, None], second_rows[:, None]]
        rivals = rivals.astype(np.float32)  # [pair, slot at first, slot at second]

        # Count the obstacles to moving each offered party: its pin, and its rivals at the other table.
        first_obstacles = self.is_pinned[at_first[:, :OFFERED]].astype(np.float32)  # [pair, slot]
        first_obstacles += rivals[:, :OFFERED].sum(axis=2)
        second_obstacles = self.is_pinned[at_second[:, :OFFERED]].astype(np.float32)
        second_obstacles += rivals[:, :, :OFFERED].sum(axis=1)

        # Add them up for each bundle, and then for each exchange.
        of_first_bundle = first_obstacles @ self.in_bundle.T  # [pair, bundle]
        of_second_bundle = second_obstacles @ self.in_bundle.T
        obstacles = of_first_bundle[:, :, None] + of_second_bundle[:, None]

        # Two rivals who both move do not meet. They were counted twice, once from each side.
        passing = self.in_bundle @ rivals[:, :OFFERED, :OFFERED] @ self.in_bundle.T
        costs[obstacles > 2 * passing] = inf

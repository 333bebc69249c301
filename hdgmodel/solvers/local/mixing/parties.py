"""The parties of a room as arrays, and their first seating: step 5 of docs/methods/mixing.md."""

from math import inf, sqrt

import numpy as np

from hdgmodel.errors import NotApplicable
from hdgmodel.solvers.shared.arrays import Array

from .problem import MOST_SURPLUSES, Mix
from .room import Room

MOST_RIVALS = 20_000
WEIGHT_OF_SCORES = 0.5
EVEN_ENOUGH = 0.25
"""A table's mean score is free within this part of its standard deviation by chance, so that plans still tie."""
UNSEATED = -1


class Parties:
    """What annealing needs to know of each party. None of it changes.

    A *column* is a value of a trait, or after those a score. The arrays end with one more party, `nobody`, which has
    no members and fills up short rows.
    """

    def __init__(self, room: Room, mix: Mix, scores: list[list[float]]) -> None:
        self.room = room
        self.count = len(room.parties)
        self.nobody = self.count
        self.heads = np.array([*map(len, room.parties), 0])  # [party]
        self.is_pinned = np.isin(np.arange(self.count + 1), list(room.pins))  # [party]
        self.surplus = self._count_surplus(mix, scores)  # [party, column], in heads
        self.rival_row, self.are_rivals = self._rivalries()

        # How far a table's sum may be from 0 for free. By chance, a sum of scores varies by the root of the load.
        mean_load = mix.game.size / room.required
        self.tolerance = np.zeros(self.surplus.shape[1], np.float32)  # [column]
        self.tolerance[len(mix.shares) :] = WEIGHT_OF_SCORES * EVEN_ENOUGH * sqrt(mean_load)

    def _count_surplus(self, mix: Mix, scores: list[list[float]]) -> Array:
        values = len(mix.shares)
        if self.count * values > MOST_SURPLUSES:
            raise NotApplicable(f"{values:,} different values are too many for so many people under rules")
        agents_by_party = np.concatenate(self.room.parties)
        party_of = np.empty(mix.game.size, np.int64)  # [agent]
        party_of[agents_by_party] = np.repeat(np.arange(self.count + 1), self.heads)

        # Start each value at minus its fair heads, and count the members in.
        surplus = np.zeros((self.count + 1, values + len(scores)))
        surplus[:, :values] = -np.outer(self.heads, mix.shares / mix.scale)
        np.add.at(surplus, (party_of, mix.values), 1)

        # Scores have the mean 0, so their sum is a surplus as it stands.
        for column, by_agent in enumerate(scores, values):
            surplus[:-1, column] = WEIGHT_OF_SCORES * np.bincount(party_of, by_agent)
        return surplus

    def _rivalries(self) -> tuple[Array, Array]:
        """Returns the row of each party, and [row, row]: whether two are rivals."""
        with_rivals = sorted({party for group in self.room.rivals for party in group})
        if len(with_rivals) > MOST_RIVALS:
            raise NotApplicable(f"at most {MOST_RIVALS:,} people can be kept apart from others")

        # All parties without a rival share row 0, which keeps the matrix small.
        rows = len(with_rivals) + 1
        row_of = np.zeros(self.count + 1, np.int64)
        row_of[with_rivals] = np.arange(1, rows)

        are_rivals = np.zeros((rows, rows), bool)
        for group in self.room.rivals:
            group_rows = row_of[group]
            are_rivals[np.ix_(group_rows, group_rows)] = True
        return row_of, are_rivals

    def first_seating(self, tables: int, random: np.random.Generator) -> list[int] | None:
        """Step 5: returns the table of each party, or None if a party has rivals at all tables."""
        pins = self.room.pins
        tied = self.room.tied
        fewest, most = np.array(self.room.seats[:tables]).T
        load = np.zeros(tables, np.int64)
        table_of = np.full(self.count, UNSEATED)
        table_of_row = np.full(len(self.are_rivals), UNSEATED)

        # Those who are hard to seat come first: the pinned, and then the largest.
        shuffled = random.permutation(self.count).tolist()
        hard = [party for party in shuffled if party in tied or self.heads[party] > 1]
        hard.sort(key=lambda party: (party not in pins, -self.heads[party]))
        for party in hard:
            # Count the free seats, with a random fraction to break ties. The extra entry is where UNSEATED points.
            free = np.append(most - load + random.random(tables), -inf)
            row = self.rival_row[party]
            tables_of_rivals = table_of_row[self.are_rivals[row]]
            free[tables_of_rivals] = -inf
            if free.max() == -inf:
                return None

            table = pins.get(party, free.argmax())
            table_of[party] = table
            table_of_row[row] = table
            load[table] += self.heads[party]

        # The others get the seats that are needed most: those furthest below their table's least load.
        open_seats = []
        for table in range(tables):
            for seat in range(load[table], most[table]):
                open_seats.append((seat - fewest[table], table))
        others = [party for party in shuffled if table_of[party] == UNSEATED]
        for party, (_, table) in zip(others, sorted(open_seats)):
            table_of[party] = table
        return list(table_of.tolist())

"""The variables of the shape formulation, and its constraints (S1) to (S7) of docs/methods/formulations.md.

As on that page, k is the position of a row, g is a class, and c is a color.
"""

import json
from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from functools import partial

from hdgmodel.model.game import Game
from hdgmodel.model.outcome import Seating
from hdgmodel.model.question import Question
from hdgmodel.solvers.shared.shapes.columns import Column, deal_columns
from hdgmodel.solvers.shared.shapes.pools import Pool, seatings
from hdgmodel.solvers.shared.shapes.rows import Row, costs_in, named_heads
from hdgmodel.solvers.shared.shapes.sizing import REMEDY
from hdgmodel.solvers.shared.shapes.vetoes import Role, crews

from ..builder import TRUE, Builder, Charge, Encoding, Literal
from ..expressions import Compiler, Place, add_expressions
from ..linear import Number, Sum, Terms, total

CONSTRAINTS_PER_SEAT = 8


class Seats:
    """Seats model the partitions into given rows that keep the bounds and cast the vetoes, stable or not.

    The constructor adds all these constraints to the builder.

    Attributes:
        rows: `rows[position]` is a shape with the classes that may sit in it. Several rows may have one shape.
        columns: The seats that several rows share. Their positions follow those of the rows, in the next four lists.
        stay: `stay[position][index]` is the class's rank there.
        room: `room[position][index]` is the most seats that the class can take in all copies of the row.
        seats: `seats[position][index]` is the number of the class's agents in all copies of the row. Only classes
            that may sit there are keys.
        seats_of: `seats_of[index][position]` is the same number, by class first.
        copies: `copies[position]` is the number of coalitions of the row.
        crews: `crews[position]` pairs each crew with the number of copies that rely on it. Only rows that owe vetoes
            and may have several copies are keys.
    """

    def __init__(self, builder: Builder, game: Game, rows: list[Row], columns: Sequence[Column] = ()) -> None:
        self.builder = builder
        self.game = game
        self.rows = rows
        self.columns = columns
        self._pooled = {(position, column.color) for column in columns for position in column.positions}
        self._rows_and_columns = [*rows, *(column.row for column in columns)]
        self.stay = [row.stay for row in self._rows_and_columns]
        self.room = [*map(self._room_in, rows), *map(self._room_in_column, columns)]
        self._reserve()
        self.copies = [builder.number(row.most, ("copies", position)) for position, row in enumerate(rows)]
        self.seats: list[dict[int, Number]] = [{} for _ in self.stay]
        self.seats_of: list[dict[int, Number]] = [{} for _ in game.classes]
        self.crews: dict[int, list[tuple[tuple[Role, ...], Number]]] = {}

        self.fill_coalitions()
        self.fill_columns()
        self.seat_everyone()
        self.count_heads()
        self.keep_bounds()
        self.cast_vetoes()
        self.break_symmetry()

    def x(self, k: int) -> Sum:
        """Returns x_k, the copies of a row."""
        return Sum([(1, self.copies[k])])

    def y(self, g: int, k: int) -> Sum:
        """Returns y_gk, the seats of a class in all copies of a row, or in a column."""
        return Sum([(1, self.seats[k][g])])

    def fill_coalitions(self) -> None:
        """(S1) The seats of each color fill the copies of a row, or leave the rest to a column."""
        x, y, require = self.x, self.y, self.builder.require
        for k, row in enumerate(self.rows):
            for c, classes, heads in self._parts(row):
                if (k, c) in self._pooled:
                    self._make_seats(k, classes)
                    require(total(y(g, k) for g in classes) <= heads * x(k))
                elif len(classes) == heads == 1:  # y_gk = x_k, so one variable serves as both.
                    self.seats[k][classes[0]] = self.seats_of[classes[0]][k] = self.copies[k]
                else:
                    self._make_seats(k, classes)
                    require(total(y(g, k) for g in classes) == heads * x(k))

    def fill_columns(self) -> None:
        """(S2) The seats of a column fill what the seats of its rows leave empty."""
        x, y, require = self.x, self.y, self.builder.require
        colors = self.game.class_colors
        for position, column in enumerate(self.columns, len(self.rows)):
            self._make_column_seats(position, column)
            c = column.color
            seats = total(y(g, k) for k in (position, *column.positions) for g in self.seats[k] if colors[g] == c)
            heads = total(dict(self.rows[k].heads)[c] * x(k) for k in column.positions)
            require(seats == heads, cap=self._capacity(column))

    def seat_everyone(self) -> None:
        """(S3) Each class takes as many seats as it has agents."""
        for g, group in enumerate(self.game.classes):
            self.builder.require(total(self.y(g, k) for k in self.seats_of[g]) == group.agents)

    def count_heads(self) -> None:
        """(S4) The copies hold all agents of each color. That is implied, but only by a pigeonhole argument."""
        heads_in: list[dict[int, int]] = [{} for _ in self.game.heads]  # by color, and then by row
        for k, row in enumerate(self.rows):
            for c, heads in row.heads:
                heads_in[c][k] = heads
        for c, agents in enumerate(self.game.heads.values()):
            if agents > 1:
                self.builder.require(total(heads * self.x(k) for k, heads in heads_in[c].items()) == agents)

    def keep_bounds(self) -> None:
        """(S5) The two bounds on the number of coalitions hold. The rows keep the bounds on sizes already."""
        limits = self.game.limits
        if limits.max_coalitions < self.game.size // limits.min_size:
            self.builder.require(self.coalitions() <= limits.max_coalitions)
        if limits.max_nontrivial < min(limits.max_coalitions, self.game.size // 2):
            self.builder.require(self.coalitions(least_size=2) <= limits.max_nontrivial)

    def cast_vetoes(self) -> None:
        """(S6) Each copy of a row holds its own vetoers."""
        for k, row in enumerate(self.rows):
            for vetoers in row.owed:
                self.builder.implies([self.used(k)], *(self.seated(k, g) for g in vetoers))
            if row.owed and row.most != 1:
                self._staff_crews(k, row)

    def _staff_crews(self, k: int, row: Row) -> None:
        """(S6) for several copies: each relies on one crew, and each role has a seat for every copy that needs it."""
        x, y, require = self.x, self.y, self.builder.require
        heads = dict(row.heads)
        self.crews[k] = [(crew, self.builder.number(row.most)) for crew in crews(self.game, heads, row.owed)]
        require(total(Sum.of(copies) for _, copies in self.crews[k]) == x(k))

        needing: defaultdict[Role, list[Number]] = defaultdict(list)
        for crew, copies in self.crews[k]:
            for role in crew:
                needing[role].append(copies)
        for role, numbers in needing.items():
            require(Sum.of(*numbers) <= total(y(g, k) for g in role.classes), cap=row.most * heads[role.color])

    def break_symmetry(self) -> None:
        """(S7) The seats of a single copy are lexicographically no larger than those of its twin before it."""
        builder = self.builder
        for k, row in enumerate(self.rows):
            if not row.repeats_previous:
                continue
            builder.implies([self.used(k)], self.used(k - 1))
            equal_so_far = TRUE
            for g, room in self.room[k].items():
                for times in range(1, room + 1):
                    earlier = self.seated(k - 1, g, times)
                    later = self.seated(k, g, times)
                    builder.implies([equal_so_far, later], earlier)
                    equal_so_far = builder.all_of((equal_so_far, builder.any_of((-earlier, later))))

    def _make_seats(self, k: int, classes: list[int]) -> None:
        """Makes the variables of these classes in a row. A seat that is taken says at once that the row is used."""
        for g in classes:
            self.seats[k][g] = self.seats_of[g][k] = self.builder.number(self.room[k][g], ("seats", g, k))
            self.builder.implies([self.seated(k, g)], self.used(k))

    def _make_column_seats(self, position: int, column: Column) -> None:
        is_used = self.builder.any_of(map(self.used, column.positions))
        for g, room in self.room[position].items():
            self.seats[position][g] = self.seats_of[g][position] = self.builder.number(room)
            self.builder.implies([self.seated(position, g)], is_used)

    def _room_in(self, row: Row) -> dict[int, int]:
        """Returns the most seats that each class can take in all copies of the row."""
        heads = dict(row.heads)
        game = self.game
        in_one_copy = row.members or {index: heads[game.class_colors[index]] for index in row.stay}
        return {index: min(seats * row.most, game.classes[index].agents) for index, seats in in_one_copy.items()}

    def _capacity(self, column: Column) -> int:
        """Returns the most agents of its color that the rows of a column can hold together."""
        seats = sum(dict(self.rows[k].heads)[column.color] * self.rows[k].most for k in column.positions)
        return min(seats, self.game.heads[self.game.present_colors[column.color]])

    def _room_in_column(self, column: Column) -> dict[int, int]:
        capacity = self._capacity(column)
        return {index: min(capacity, self.game.classes[index].agents) for index in column.row.stay}

    def _reserve(self) -> None:
        """Lets the builder refuse the model if its seats and sums would not fit in memory."""
        by_class = [0] * len(self.game.classes)
        for room in self.room:
            for index, seats in room.items():
                by_class[index] += seats
        sums = [(seats, group.agents) for seats, group in zip(by_class, self.game.classes)]
        for row, room in zip(self.rows, self.room):
            sums.append((sum(room.values()), row.most * max(count for _, count in row.heads)))
        for column, room in zip(self.columns, self.room[len(self.rows) :]):
            sums.append((sum(room.values()), self._capacity(column)))
        sums.append((sum(row.size * row.most for row in self.rows), max(self.game.heads.values())))
        self.builder.reserve(CONSTRAINTS_PER_SEAT * sum(map(len, self.room)), sums, REMEDY)

    def _parts(self, row: Row) -> list[tuple[int, list[int], int]]:
        """Returns groups of classes, each with their color and the number of seats that it fills in one copy."""
        if row.members:
            return [(self.game.class_colors[index], [index], count) for index, count in row.members.items()]
        classes = defaultdict(list)
        for index in row.stay:
            classes[self.game.class_colors[index]].append(index)
        return [(color, classes[color], count) for color, count in row.heads]

    def coalitions(self, least_size: int = 1) -> Sum:
        """Returns the number of coalitions of at least this size."""
        return total(self.x(k) for k, row in enumerate(self.rows) if row.size >= least_size)

    def used(self, position: int, times: int = 1) -> Literal:
        """Returns a literal that holds exactly when the row has at least `times` copies."""
        return self.builder.at_least(self.copies[position], times)

    def seated(self, position: int, index: int, times: int = 1) -> Literal:
        """Returns a literal that holds exactly when the row's copies together seat at least `times` of the class.

        The class must be one that may sit in the row.
        """
        return self.builder.at_least(self.seats[position][index], times)

    def worst_stay(self, index: int) -> int:
        """Returns the worst rank of any row that the class may sit in, or 0 if there is no such row."""
        return max((self.stay[position][index] for position in self.seats_of[index]), default=0)

    def charges(self) -> list[tuple[Charge, Number]]:
        """Returns a charge for each class in each row or column, with the class's seats there as its payers."""
        return [
            (Charge(index, cost, room[index]), seats[index])
            for row, room, seats in zip(self._rows_and_columns, self.room, self.seats)
            for index, cost in costs_in(self.game, row).items()
        ]

    def places(self) -> list[Place]:
        """Returns the rows as the compiler of expressions sees them."""
        named = {self.game.class_of[name] for name in self.game.named_agents}
        return [
            Place(copies, row.most, {i: seats[i] for i in named & seats.keys()}, named_heads(self.game, row.heads))
            for row, copies, seats in zip(self.rows, self.copies, self.seats)
        ]

    def encoding(self, question: Question, deviators: Terms = ()) -> Encoding:
        """Adds the question's constraints, and returns how to read the solutions."""
        compiler = Compiler(self.builder, question, self.places, self.charges)
        charges = add_expressions(compiler, self.charges)
        decisions = [number for seats in self.seats for number in seats.values()]
        if self.columns:
            decisions += self.copies  # The seats of a column do not say which of its rows are used.
        legend = partial(shape_legend, self.game, self.rows)
        return Encoding(decisions, deviators, self.decode, legend, charges, compiler)

    def decode(self, value: Callable[[Number], int]) -> Iterator[Seating]:
        """Yields the seatings of the solution that `value` reads. Pooled seats may split into copies in many ways."""

        def seats_in(position: int) -> dict[int, int]:
            return {index: value(number) for index, number in self.seats[position].items() if value(number)}

        pools = {}
        fixed = []
        for position, (row, copies) in enumerate(zip(self.rows, map(value, self.copies))):
            if copies and row.members:
                fixed.append((row.members, copies))
            elif copies:
                used_crews = [(crew, value(uses)) for crew, uses in self.crews.get(position, ()) if value(uses)]
                pools[position] = Pool(dict(row.heads), copies, seats_in(position), row.owed, used_crews)
        in_columns = [(column, seats_in(position)) for position, column in enumerate(self.columns, len(self.rows))]
        return seatings(self.game, deal_columns(self.game, pools, in_columns), fixed)


def shape_legend(game: Game, rows: list[Row]) -> list[str]:
    """Returns a comment line for each row, with its heads and any closed colors or fixed members."""
    names = list(game.heads)
    lines = []
    for position, row in enumerate(rows):
        line = f"shape {position}: {json.dumps({names[color]: count for color, count in row.heads})}"
        if row.closed:
            line += f" vetoes {json.dumps([names[color] for color in row.closed])}"
        if row.members:
            line += f" with agents by class {json.dumps(row.members)}"
        lines.append(line)
    return lines

"""The shape variables say how many copies each row has, and how many seats each class takes there."""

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

from ..builder import FALSE, TRUE, Builder, Charge, Encoding, Literal, Number, Terms
from ..expressions import Compiler, Place, add_expressions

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
        for position, row in enumerate(rows):
            self.fill_coalitions(position)
            if row.owed:
                self.cast_vetoes(position)
            if row.repeats_previous:
                self.break_symmetry(position)
        for position, column in enumerate(columns, len(rows)):
            self.fill_column(position, column)
        self.seat_everyone()
        self.keep_bounds()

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

    def fill_coalitions(self, position: int) -> None:
        """Makes the row's seat variables, and requires them to fill its copies, or to leave the rest to a column."""
        builder = self.builder
        row = self.rows[position]
        copies = self.copies[position]
        seats = self.seats[position]
        for color, classes, count in self._parts(row):
            is_pooled = (position, color) in self._pooled
            if len(classes) == count == 1 and not is_pooled:
                seats[classes[0]] = copies
                continue
            for index in classes:
                seats[index] = builder.number(self.room[position][index], ("seats", index, position))
                builder.clause(-self.seated(position, index), self.used(position))
            terms = [(1, seats[index]) for index in classes]
            builder.require_not_less([(count, copies)], terms, count * row.most, equal=not is_pooled)
        for index, number in seats.items():
            self.seats_of[index][position] = number

    def fill_column(self, position: int, column: Column) -> None:
        """Makes the column's seat variables, and requires them to fill what the seats of its rows leave empty."""
        builder = self.builder
        is_used = builder.any_of(map(self.used, column.positions))
        for index, room in self.room[position].items():
            self.seats[position][index] = self.seats_of[index][position] = builder.number(room)
            builder.clause(-self.seated(position, index), is_used)

        seats = [
            (1, number)
            for k in (position, *column.positions)
            for index, number in self.seats[k].items()
            if self.game.class_colors[index] == column.color
        ]
        heads = [(dict(self.rows[k].heads)[column.color], self.copies[k]) for k in column.positions]
        builder.require_not_less(heads, seats, self._capacity(column), equal=True)

    def seat_everyone(self) -> None:
        """Requires each class to take as many seats as it has agents."""
        for group, seats in zip(self.game.classes, self.seats_of):
            self.builder.require_between(group.agents, [(1, number) for number in seats.values()], group.agents)
        # Implied, but a solver that had to derive it from the seats would face a pigeonhole argument.
        by_color: list[list[tuple[int, Number]]] = [[] for _ in self.game.heads]
        for row, copies in zip(self.rows, self.copies):
            for color, count in row.heads:
                by_color[color].append((count, copies))
        for terms, total in zip(by_color, self.game.heads.values()):
            if total > 1:
                self.builder.require_between(total, terms, total)

    def coalitions(self, least_size: int = 1) -> Terms:
        """Returns the sum that counts the coalitions of at least this size."""
        return [(1, copies) for row, copies in zip(self.rows, self.copies) if row.size >= least_size]

    def keep_bounds(self) -> None:
        """Requires the two bounds on the number of coalitions. The rows keep the bounds on sizes already."""
        limits = self.game.limits
        if limits.max_coalitions < self.game.size // limits.min_size:
            self.builder.require_between(0, self.coalitions(), limits.max_coalitions)
        if limits.max_nontrivial < min(limits.max_coalitions, self.game.size // 2):
            self.builder.require_between(0, self.coalitions(least_size=2), limits.max_nontrivial)

    def cast_vetoes(self, position: int) -> None:
        """Requires each copy of the row to hold its own vetoers. Copies are counted by the crew that they rely on."""
        builder = self.builder
        row = self.rows[position]
        seats = self.seats[position]
        for vetoers in row.owed:
            builder.clause(-self.used(position), *(self.seated(position, index) for index in vetoers))
        if row.most == 1:
            return
        heads = dict(row.heads)
        uses = self.crews[position] = [(crew, builder.number(row.most)) for crew in crews(self.game, heads, row.owed)]
        builder.require_not_less([(1, times) for _, times in uses], [(1, self.copies[position])], row.most, equal=True)
        demand: defaultdict[Role, list[tuple[int, Number]]] = defaultdict(list)
        for crew, times in uses:
            for role in crew:
                demand[role].append((1, times))
        for role, terms in demand.items():
            builder.require_not_less([(1, seats[index]) for index in role.classes], terms, row.most * heads[role.color])

    def break_symmetry(self, position: int) -> None:
        """Requires the seats of this single copy to be lexicographically no larger than those of the row before."""
        builder = self.builder
        equal_so_far = TRUE
        builder.clause(-self.used(position), self.used(position - 1))
        for index, room in self.room[position].items():
            for times in range(1, room + 1):
                earlier = self.seated(position - 1, index, times)
                later = self.seated(position, index, times)
                builder.clause(-equal_so_far, earlier, -later)
                equal_so_far = builder.all_of((equal_so_far, builder.any_of((-earlier, later))))

    def used(self, position: int, times: int = 1) -> Literal:
        """Returns a literal that holds exactly when the row has at least `times` copies."""
        return self.builder.at_least(self.copies[position], times)

    def seated(self, position: int, index: int, times: int = 1) -> Literal:
        """Returns a literal that holds exactly when the row's copies together seat at least `times` of the class.

        The class must be one that may sit in the row.
        """
        return self.builder.at_least(self.seats[position][index], times)

    def in_each_copy(self, position: int, index: int, times: int = 1) -> Literal:
        """Returns a literal that says that a copy of the row holds at least `times` agents of the class.

        The row must be settled. If its members are fixed, the literal is a constant, even when the row is not used.
        """
        members = self.rows[position].members
        if members:
            return TRUE if members[index] >= times else FALSE
        assert self.rows[position].most == 1, "pooled seats do not say who sits with whom"
        return self.seated(position, index, times)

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

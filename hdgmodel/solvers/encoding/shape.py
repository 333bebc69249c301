"""The shape formulation: how many copies each shape has, and how many seats each class takes in them."""

import json
from bisect import bisect_left
from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np

from hdgmodel.model.concepts import INDIVIDUAL, NASH, Concept
from hdgmodel.model.outcome import Seating

from ..job import Job
from ..shapes.listing import INSTEAD, list_shapes
from ..shapes.pools import Pool, seatings
from ..shapes.probing import probe
from ..shapes.table import ShapeTable
from ..shapes.vetoes import Role, crews, duties_by_row, split_by_vetoes
from .builder import FALSE, TRUE, Builder, Encoding, Literal, Number, Purpose, Terms
from .lookup import entry_for


class Seats:
    """The partitions into the table's shapes that keep the bounds and cast the vetoes, stable or not."""

    def __init__(self, builder: Builder, table: ShapeTable) -> None:
        self.builder, self.table, self.game = builder, table, table.game
        self.most: list[int] = table.most.tolist()
        room = np.minimum(table.heads[:, table.color] * table.most[:, None], table.agents) * (table.stay < table.never)
        self._reserve(room)
        self.copies = [builder.number(most, ("copies", row)) for row, most in enumerate(self.most)]
        self.seats: list[dict[int, Number]] = [{} for _ in self.most]
        self.seats_of: list[dict[int, Number]] = [{} for _ in table.color]
        rows, classes = np.nonzero(room)
        for row, index, most in zip(rows.tolist(), classes.tolist(), room[rows, classes].tolist()):
            self.seats[row][index] = self.seats_of[index][row] = builder.number(most, ("seats", index, row))
        self.owed = duties_by_row(table)
        self.crews: dict[int, list[tuple[tuple[Role, ...], Number]]] = {}
        self.fill_coalitions()
        self.seat_everyone()
        self.keep_bounds()
        self.cast_vetoes()

    def _reserve(self, room: np.ndarray) -> None:
        parts = room.astype(float)
        caps = (self.table.heads.max(axis=1, initial=0) * self.table.most).tolist()
        sums = [*zip(parts.sum(axis=0).tolist(), self.table.agents.tolist()), *zip(parts.sum(axis=1).tolist(), caps)]
        sums.append((float(self.table.sizes @ self.table.most.astype(float)), self.game.size))
        offers = np.count_nonzero(self.table.join < self.table.never)
        self.builder.reserve(int(5 * np.count_nonzero(room) + 4 * offers), [(int(a), b) for a, b in sums], INSTEAD)

    def fill_coalitions(self) -> None:
        colors = self.table.color.tolist()
        for row, seats in enumerate(self.seats):
            by_color: dict[int, list[tuple[int, Number]]] = {}
            for index, number in seats.items():
                by_color.setdefault(colors[index], []).append((1, number))
                self.builder.clause(-self.builder.at_least(number, 1), self.used(row))
            for color, terms in by_color.items():
                heads = int(self.table.heads[row, color])
                self.builder.require_not_less(terms, [(heads, self.copies[row])], heads * self.most[row], equal=True)

    def seat_everyone(self) -> None:
        for group, seats in zip(self.game.classes, self.seats_of):
            self.builder.require_between(group.agents, [(1, number) for number in seats.values()], group.agents)
        # Implied, but a solver that had to derive it from the seats would face a pigeonhole argument.
        for column, total in zip(self.table.heads.T, self.game.heads.values()):
            terms = [(int(column[row]), self.copies[row]) for row in np.flatnonzero(column).tolist()]
            self.builder.require_between(total, terms, total)

    def keep_bounds(self) -> None:
        limits = self.game.limits
        if limits.max_coalitions < self.game.size // limits.min_size:
            self.builder.require_between(0, [(1, copies) for copies in self.copies], limits.max_coalitions)
        if limits.max_nontrivial < min(limits.max_coalitions, self.game.size // 2):
            large = np.flatnonzero(self.table.sizes > 1).tolist()
            self.builder.require_between(0, [(1, self.copies[row]) for row in large], limits.max_nontrivial)

    def cast_vetoes(self) -> None:
        """Every copy needs vetoers of its own, so copies are counted by the crew that casts their vetoes."""
        builder = self.builder
        for row, owed in self.owed.items():
            seats, most = self.seats[row], self.most[row]
            for vetoers in owed:
                builder.clause(-self.used(row), *(builder.at_least(seats[index], 1) for index in vetoers))
            if most == 1:
                continue
            self.crews[row] = [(crew, builder.number(most)) for crew in crews(self.table, row, owed)]
            builder.require_not_less(
                [(1, uses) for _, uses in self.crews[row]], [(1, self.copies[row])], most, equal=True
            )
            demand: dict[Role, list[tuple[int, Number]]] = {}
            for crew, uses in self.crews[row]:
                for role in crew:
                    demand.setdefault(role, []).append((1, uses))
            for role, terms in demand.items():
                room = most * int(self.table.heads[row, role.color])
                builder.require_not_less([(1, seats[index]) for index in role.classes], terms, room)

    def used(self, row: int, times: int = 1) -> Literal:
        return self.builder.at_least(self.copies[row], times)

    def decode(self, value: Callable[[Number], int]) -> Iterator[Seating]:
        pools = []
        for row, copies in enumerate(map(value, self.copies)):
            if copies:
                seats = {index: value(number) for index, number in self.seats[row].items() if value(number)}
                used_crews = [(crew, value(uses)) for crew, uses in self.crews.get(row, ()) if value(uses)]
                pools.append(Pool(row, copies, seats, self.owed.get(row, ()), used_crews))
        return seatings(self.table, pools)


def _offers_to_one(model: Seats, index: int, offers: list[int], ranks: list[int]) -> dict[int, Literal]:
    """For a class of one agent an offer counts unless the agent sits in the only copy, so one ladder is enough."""
    builder, seats, stay = model.builder, model.seats_of[index], model.table.stay[:, index].tolist()
    tempted, better, reached = {}, FALSE, 0
    for row in sorted(seats, key=stay.__getitem__):
        cases: list[tuple[Literal, ...]] = [(better,)]
        while reached < len(offers) and ranks[reached] < stay[row]:
            offer, rank = offers[reached], ranks[reached]
            reached += 1
            if offer in seats and rank < stay[offer]:
                cases += [(model.used(offer), -builder.at_least(seats[offer], 1)), (model.used(offer, 2),)]
            else:
                cases.append((model.used(offer),))
        tempted[row] = better = builder.whenever(cases)
    return tempted


def _offers_to_many(model: Seats, index: int, offers: list[int], ranks: list[int]) -> dict[int, Literal]:
    """Two ladders: at least one, and at least two, of the coalitions make one of the best offers."""
    builder, stay, join = model.builder, model.table.stay[:, index].tolist(), model.table.join[:, index].tolist()
    beaten_by = {row: bisect_left(ranks, stay[row]) for row in model.seats_of[index]}
    one, two = [FALSE], [FALSE]
    for offer in offers[: max(beaten_by.values(), default=0)]:
        two.append(builder.whenever([(two[-1],), (one[-1], model.used(offer)), (model.used(offer, 2),)]))
        one.append(builder.whenever([(one[-1],), (model.used(offer),)]))
    return {row: (two if join[row] < stay[row] else one)[count] for row, count in beaten_by.items()}


def temptations(model: Seats, index: int) -> dict[int, Literal]:
    """For each row that the class may sit in, a literal that holds if it would leave that row."""
    table = model.table
    join = table.join[:, index]
    offers = np.argsort(join, kind="stable")[: np.count_nonzero(join < table.never)]
    ladder = _offers_to_one if table.agents[index] == 1 else _offers_to_many
    tempted = ladder(model, index, offers.tolist(), join[offers].tolist())
    lonely = (table.stay[:, index] > table.alone[index]).tolist()
    return {row: TRUE if lonely[row] else literal for row, literal in tempted.items()}


def forbid_deviations(model: Seats) -> None:
    for index, seats in enumerate(model.seats_of):
        for row, tempted in temptations(model, index).items():
            model.builder.clause(-model.builder.at_least(seats[row], 1), -tempted)


def count_deviators(model: Seats) -> Terms:
    builder, cost = model.builder, []
    for index, seats in enumerate(model.seats_of):
        agents = model.game.classes[index].agents
        tempted = {row: literal for row, literal in temptations(model, index).items() if literal != FALSE}
        if agents == 1:
            cost.append(
                builder.as_number(builder.whenever((builder.at_least(seats[r], 1), t) for r, t in tempted.items()))
            )
            continue
        # Each seat is either calm or restless, and a tempted class has no calm seats.
        restless = []
        for row, literal in tempted.items():
            most = min(agents, model.most[row] * int(model.table.heads[row, model.table.color[index]]))
            calm = builder.number(0 if literal == TRUE else most)
            restless.append((1, builder.number(most)))
            builder.require_not_less([(1, calm), restless[-1]], [(1, seats[row])], most, equal=True)
            builder.clause(-literal, -builder.at_least(calm, 1))
        cost.append(builder.total(restless, agents))
    return [(1, number) for number in cost]


def shape_legend(table: ShapeTable) -> list[str]:
    lines = []
    for row in range(len(table)):
        closed = [color for color, shut in zip(table.game.heads, table.closed[row]) if shut]
        line = f"shape {row}: {json.dumps(table.heads_by_name(row))}"
        if closed:
            line += f" vetoes {json.dumps(closed)}"
        lines.append(line)
    return lines


class ShapeEncoder(NamedTuple):
    prepare: Callable[[ShapeTable], ShapeTable]
    """Gives the table the rows that the concept tells apart."""
    forbid_deviations: Callable[[Seats], None]
    count_deviators: Callable[[Seats], Terms]


ENCODERS: dict[Concept, ShapeEncoder] = {
    NASH: ShapeEncoder(lambda table: table, forbid_deviations, count_deviators),
    INDIVIDUAL: ShapeEncoder(split_by_vetoes, forbid_deviations, count_deviators),
}


def encode_shapes(builder: Builder, job: Job, purpose: Purpose) -> Encoding:
    optimizing = purpose is Purpose.OPTIMIZE
    encoder = entry_for(job.question, ENCODERS)
    table = encoder.prepare(list_shapes(job, any_seat=optimizing))
    clashes: list[list[int]] = []
    if purpose in (Purpose.DECIDE, Purpose.ENUMERATE):
        table, pairs = probe(table)
        clashes = pairs.tolist()
    model = Seats(builder, table)
    for first, second in clashes:
        builder.add_clause([-model.used(first), -model.used(second)])
    cost: Terms = ()
    if optimizing:
        cost = encoder.count_deviators(model)
    else:
        encoder.forbid_deviations(model)
    decisions = [number for seats in model.seats for number in seats.values()]
    return Encoding(decisions, cost, model.decode, lambda: shape_legend(table))

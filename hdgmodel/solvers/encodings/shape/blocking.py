"""Encodes the cores by shapes. A shape blocks if each of its colors has enough agents who would join."""

from bisect import bisect_right
from collections import defaultdict
from collections.abc import Callable
from typing import NamedTuple

from hdgmodel.model.concepts import Block
from hdgmodel.solvers.shared.shapes.opinions import Opinions, Shape, shape_of
from hdgmodel.solvers.shared.shapes.table import Blockers

from ..builder import FALSE, TRUE, Literal
from ..linear import Number, Sum
from .departures import Departures
from .seat_ladder import SeatLadder
from .seats import Seats


class _WorseOff(NamedTuple):
    """Counts the agents of one class who sit at each rank or worse.

    Attributes:
        ranks: `ranks[level]` is a rank at which the class may sit, in rising order.
        agents: `agents[level]` is the number of its agents who sit at that rank or a worse one.
    """

    ranks: list[int]
    agents: list[Number]


def _worse_off(model: Seats, index: int) -> _WorseOff:
    """Builds the running sums of the class's seats, from its worst rank to its best."""
    builder = model.builder
    size = model.game.classes[index].agents
    if size == 1:
        ladder = SeatLadder(model, index)
        return _WorseOff(ladder.ranks, [builder.as_number(rung) for rung in ladder.one[:-1]])

    by_rank = defaultdict(list)
    for position, number in model.seats_of[index].items():
        by_rank[model.stay[position][index]].append(number)
    ranks = sorted(by_rank)
    totals = list[Number]()
    for rank in reversed(ranks):
        totals.append(builder.number_for(Sum.of(*totals[-1:], *by_rank[rank]), size))
    return _WorseOff(ranks, totals[::-1])


class _Blocks:
    """Works out which shapes could form as blocking coalitions.

    A *gainer* of a shape is a pair of a class and its rank for the shape. The class must not be excused, and must
    have a possible seat that is worse.

    Attributes:
        worse_off: `worse_off[index]` counts the class's agents by how badly they sit.
    """

    def __init__(self, departures: Departures, rank: Callable[[int, Shape], int], all_gain: bool) -> None:
        """`rank` tells how a class ranks a shape that has its color."""
        self.departures = departures
        self.model = departures.model
        self.builder = departures.builder
        self.rank = rank
        self.all_gain = all_gain
        self.worse_off = [_worse_off(self.model, index) for index in range(len(self.model.game.classes))]
        self.classes_of = defaultdict(list)
        for index, color in enumerate(self.model.game.class_colors):
            self.classes_of[color].append(index)

    def has_enough(self, shape: Shape, color: int, needed: int) -> Literal:
        """Returns a literal that says that `needed` agents of the color would take part in the shape.

        They must gain if `all_gain` is set, and otherwise only not lose.
        """
        numbers = []
        for index in self.classes_of[color]:
            ranks, agents = self.worse_off[index]
            rank = self.rank(index, shape)
            level = bisect_right(ranks, rank if self.all_gain else rank - 1)
            if level == 0:
                needed -= self.model.game.classes[index].agents
            elif level < len(ranks):
                numbers.append(agents[level])
        if needed <= 0:
            return TRUE
        if needed == 1 or len(numbers) < 2:
            return self.builder.any_of(self.builder.at_least(number, needed) for number in numbers)
        return self.builder.holds(Sum.of(*numbers) >= needed)

    def can_form(self, shape: Shape) -> list[Literal]:
        """Returns a literal for each color of the shape. All hold exactly when willing agents can fill it."""
        return [self.has_enough(shape, color, needed) for color, needed in shape]

    def someone_gains(self, gainers: list[tuple[int, int]]) -> Literal:
        """Returns a literal that says that an agent of one of the gainers sits worse than it would in their shape."""
        literals = []
        for index, rank in gainers:
            ranks, agents = self.worse_off[index]
            literals.append(self.builder.at_least(agents[bisect_right(ranks, rank)], 1))
        return self.builder.any_of(literals)

    def forbid(self, gainers_by_shape: dict[Shape, list[tuple[int, int]]]) -> None:
        """Requires that none of the shapes can form with an agent of its gainers who gains."""
        for shape, gainers in gainers_by_shape.items():
            conditions = self.can_form(shape)
            if FALSE not in conditions and (self.departures.excused or not self.all_gain):
                conditions.append(self.someone_gains(gainers))
            self.builder.forbid(*conditions)

    def count(self, gainers_by_shape: dict[Shape, list[tuple[int, int]]]) -> None:
        """Reports as a deviator whoever gains in a shape that can form, since it can take any seat of its color."""
        offers: defaultdict[int, list[tuple[int, Literal]]] = defaultdict(list)
        for shape, gainers in gainers_by_shape.items():
            forms = self.builder.whenever([self.can_form(shape)])
            for index, rank in gainers:
                offers[index].append((rank, forms))
        for index, waiting in offers.items():
            waiting.sort(reverse=True)
            stay = {position: self.model.rows[position].stay[index] for position in self.model.seats_of[index]}
            tempted = FALSE
            for position in sorted(stay, key=stay.__getitem__):
                cases = [(tempted,)]
                while waiting and waiting[-1][0] < stay[position]:
                    cases.append((waiting.pop()[1],))
                tempted = self.builder.whenever(cases)
                self.departures.add(position, [index], tempted)


def encode_blocks(departures: Departures, opinions: Opinions, concept: Block) -> None:
    """Forbids blocking coalitions, or reports the agents who gain in them if deviators are counted."""
    gainers_by_shape: defaultdict[Shape, list[tuple[int, int]]] = defaultdict(list)
    for index in range(len(opinions.game.classes)):
        if index not in departures.excused:
            for shape, rank in opinions.blocking_wishes(index, departures.model.worst_stay(index)):
                gainers_by_shape[shape].append((index, rank))
    _report_blocks(departures, opinions.rank, gainers_by_shape, concept.all_gain)


def encode_tabled_blocks(departures: Departures, blockers: Blockers) -> None:
    """Forbids that one of a dense table's blockers forms with an agent who gains, as the strict core asks."""
    ranks = dict(zip(map(shape_of, blockers.heads.tolist()), blockers.ranks.tolist()))
    gainers_by_shape: defaultdict[Shape, list[tuple[int, int]]] = defaultdict(list)
    for index in range(len(departures.model.game.classes)):
        worst = departures.model.worst_stay(index)
        for shape, by_class in ranks.items():
            if by_class[index] < worst and index not in departures.excused:
                gainers_by_shape[shape].append((index, by_class[index]))
    _report_blocks(departures, lambda index, shape: ranks[shape][index], gainers_by_shape, all_gain=False)


def _report_blocks(
    departures: Departures,
    rank: Callable[[int, Shape], int],
    gainers_by_shape: dict[Shape, list[tuple[int, int]]],
    all_gain: bool,
) -> None:
    totals = list(departures.model.game.heads.values())
    sums = [(totals[color], totals[color]) for shape in gainers_by_shape for color, _ in shape]
    departures.builder.reserve(4 * len(sums), sums, "set max_size with permissible moves")
    blocks = _Blocks(departures, rank, all_gain)
    if departures.are_counted:
        blocks.count(gainers_by_shape)
    else:
        blocks.forbid(gainers_by_shape)

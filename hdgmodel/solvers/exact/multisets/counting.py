"""All ways to fill one multiset of shapes with agents who would stay: listed, or counted without listing them."""

from collections import Counter
from collections.abc import Iterator, Sequence
from fractions import Fraction
from itertools import product
from math import factorial, prod
from typing import NamedTuple

from hdgmodel.machine.allowance import checkpoint
from hdgmodel.model.game import Game
from hdgmodel.model.outcome import Seating
from hdgmodel.solvers.protocol import Counts
from hdgmodel.solvers.shared.shapes.pools import Pool, choices, every_seating
from hdgmodel.solvers.shared.shapes.rows import Row

Left = tuple[int, ...]
"""The seats of one color that are still empty in each bin."""
Placement = dict[int, dict[int, int]]
"""For each class, how many of its agents sit in each bin."""


class _Bin(NamedTuple):
    """The seats of one color in coalitions that are filled alike. Each seat takes `times` agents of one class."""

    row: Row
    seats: int
    times: int = 1


class _Distribution:
    """The ways to put the agents of one color into bins, class by class."""

    def __init__(self, game: Game, color: int, bins: Sequence[_Bin]) -> None:
        self.game = game
        self.bins = bins
        classes = [index for index, own in enumerate(game.class_colors) if own == color]

        # The bins in which each class would stay.
        self.open_to = {
            index: [position for position, bin_ in enumerate(bins) if index in bin_.row.stay and bin_.seats]
            for index in classes
        }

        # Classes that share their bins follow each other, so that few bins are half full at a time.
        self.classes = sorted(classes, key=lambda index: (len(self.open_to[index]) > 1, self.open_to[index]))

        # For each class, the most seats of each bin that the classes after it could fill.
        supply = [0] * len(bins)
        self.supply_after = {}
        for index in reversed(self.classes):
            self.supply_after[index] = list(supply)
            for position in self.open_to[index]:
                supply[position] += game.classes[index].agents // bins[position].times

    def steps(self, index: int, left: Left) -> Iterator[tuple[Left, dict[int, int]]]:
        """The ways to seat one class after which later classes could still fill each bin.

        Each is the seats that are left afterwards, and the agents of the class by bin.
        """
        positions = self.open_to[index]
        agents = self.game.classes[index].agents
        room = [left[position] * self.bins[position].times for position in positions]
        for amounts in choices(room, agents):
            checkpoint()
            after = list(left)
            for position, amount in zip(positions, amounts):
                seats, leftover = divmod(amount, self.bins[position].times)
                after[position] -= seats
                if leftover or after[position] > self.supply_after[index][position]:
                    break
            else:
                yield tuple(after), {position: amount for position, amount in zip(positions, amounts) if amount}

    def count(self, by_individuals: bool) -> int:
        """The number of ways to fill all bins. With `by_individuals`, the agents of a class are told apart."""
        # After each class, `ways` says how many ways lead to each tuple of empty seats.
        ways = {tuple(bin_.seats for bin_ in self.bins): 1}
        for index in self.classes:
            following: Counter[Left] = Counter()
            orders = factorial(self.game.classes[index].agents)
            for left, number in ways.items():
                for after, amounts in self.steps(index, left):
                    splits = orders // prod(map(factorial, amounts.values())) if by_individuals else 1
                    following[after] += number * splits
            ways = following
        all_full = (0,) * len(self.bins)
        return ways.get(all_full, 0)

    def each(self) -> Iterator[Placement]:
        """Lists the ways to fill all bins, depth first with one level for each class."""
        start = tuple(bin_.seats for bin_ in self.bins)
        dead_ends: set[tuple[int, Left]] = set()  # classes seated and seats left, from which no way leads on
        path: list[dict[int, int]] = []  # the agents by bin of each class so far
        found = 0

        # A level has the seats left, its untried steps, and the value of `found` when it began.
        stack = [(start, self.steps(self.classes[0], start), 0)]
        while stack:
            left, steps, found_before = stack[-1]
            del path[len(stack) - 1 :]
            step = next(steps, None)
            if step is None:
                stack.pop()
                if found == found_before:
                    dead_ends.add((len(stack), left))
                continue

            after, amounts = step
            path.append(amounts)
            if len(path) == len(self.classes):
                found += 1
                yield dict(zip(self.classes, path))
            elif (len(path), after) not in dead_ends:
                next_class = self.classes[len(path)]
                stack.append((after, self.steps(next_class, after), found))


def _heads(row: Row, color: int) -> int:
    return dict(row.heads).get(color, 0)


def _pooled(game: Game, rows: list[Row], color: int) -> _Distribution:
    """The distribution in which all copies of a row share one bin."""
    return _Distribution(game, color, [_Bin(row, _heads(row, color) * row.most) for row in rows])


def _merged(game: Game, rows: list[Row], color: int) -> _Distribution:
    """The distribution in which all rows that are open to the same classes of the color share one bin."""
    bins: dict[frozenset[int], _Bin] = {}
    for row in rows:
        classes = frozenset(index for index in row.stay if game.class_colors[index] == color)
        earlier_seats = bins[classes].seats if classes in bins else 0
        bins[classes] = _Bin(row, earlier_seats + _heads(row, color) * row.most)
    return _Distribution(game, color, list(bins.values()))


def can_be_filled(game: Game, rows: list[Row]) -> bool:
    """Whether everyone can have a seat in which it would stay. Vetoes are not looked at."""
    return all(next(_merged(game, rows, color).each(), None) for color in range(len(game.heads)))


def _placements(game: Game, rows: list[Row]) -> Iterator[Placement]:
    """Every combination of one placement for each color, with a bin for each row. It yields the same dict each time."""
    distributions = [_pooled(game, rows, color) for color in range(len(game.heads))]
    placed: Placement = {}

    # The stack has the untried placements of each color so far. `product` would list them all before it starts.
    stack = [distributions[0].each()]
    while stack:
        of_color = next(stack[-1], None)
        if of_color is None:
            stack.pop()
            continue
        placed.update(of_color)
        if len(stack) == len(distributions):
            yield placed
        else:
            stack.append(distributions[len(stack)].each())


def fillings(game: Game, rows: list[Row]) -> Iterator[Seating]:
    """Every seating of the rows: first the classes are spread over the rows, and then over the copies of each."""
    for placed in _placements(game, rows):
        seats: list[dict[int, int]] = [{} for _ in rows]  # for each row, its agents by class
        for index, amounts in placed.items():
            for position, amount in amounts.items():
                seats[position][index] = amount
        pools = [Pool(dict(row.heads), row.most, members, row.owed) for row, members in zip(rows, seats)]
        yield from every_seating(game, pools)


def _cycle_types(copies: int, longest: int) -> Iterator[Counter[int]]:
    """The ways to split `copies` into cycles of at most `longest`, as the number of cycles of each length."""
    if not copies:
        yield Counter()
    for length in range(min(copies, longest), 0, -1):
        for rest in _cycle_types(copies - length, length):
            yield rest + Counter([length])


def _symmetries(game: Game, row: Row) -> list[tuple[list[tuple[int, int]], Fraction]]:
    """For each way to permute the row's copies: bins as (copies, times), and the share of permutations like it."""
    largest_class = max(game.classes[index].agents for index in row.stay)
    if row.size == 1:
        return [([(row.most, 1)], Fraction(1))]  # Lone agents split in one way only.

    # A cycle of copies is filled alike, which takes as many agents of one class as it is long.
    symmetries = []
    for cycles in _cycle_types(row.most, largest_class):
        bins = [(1, length) for length in cycles.elements()]
        one_in = prod(length**number * factorial(number) for length, number in cycles.items())
        symmetries.append((bins, Fraction(1, one_in)))
    return symmetries


def _count_partitions(game: Game, rows: list[Row]) -> int:
    """Counts the fillings with all agents told apart."""
    # Put the agents into bins, and then line up those of each bin on its seats.
    line_ups = 1
    for color in range(len(game.heads)):
        distribution = _merged(game, rows, color)
        line_ups *= distribution.count(by_individuals=True)
        line_ups *= prod(factorial(bin_.seats) for bin_ in distribution.bins)

    # Neither the order within a coalition matters, nor that of a row's copies.
    orders = 1
    for row in rows:
        within_a_copy = prod(factorial(heads) for _, heads in row.heads)
        orders *= within_a_copy**row.most * factorial(row.most)
    return line_ups // orders


def _count_seatings(game: Game, rows: list[Row]) -> int:
    """Counts the fillings with the agents of a class not told apart.

    By Burnside's lemma, that is the average over all permutations of the copies of the fillings that each leaves fixed.
    """
    seatings = Fraction(0)
    for symmetry in product(*(_symmetries(game, row) for row in rows)):
        # Multiply the share of such permutations by the fixed fillings of each color.
        term = prod((share for _, share in symmetry), start=Fraction(1))
        for color in range(len(game.heads)):
            if not term:
                break
            bins = [
                _Bin(row, _heads(row, color) * copies, times)
                for row, (cycles, _) in zip(rows, symmetry)
                for copies, times in cycles
            ]
            term *= _Distribution(game, color, bins).count(by_individuals=False)
        seatings += term
    return int(seatings)


def count_fillings(game: Game, rows: list[Row]) -> Counts:
    """Counts without listing. The rows must owe no veto, so that the colors are independent."""
    partitions = _count_partitions(game, rows)
    if all(group.agents == 1 for group in game.classes):
        return Counts(partitions, partitions)
    return Counts(partitions, _count_seatings(game, rows))

"""All ways to fill one multiset of shapes with agents who would stay: listed, or counted without listing them."""

from collections import Counter
from collections.abc import Iterator, Sequence
from fractions import Fraction
from itertools import product
from math import factorial, prod
from typing import NamedTuple

import numpy as np

from hdgmodel.model.game import Game
from hdgmodel.model.outcome import Seating

from ..protocol import Counts
from ..shapes.pools import Pool, choices, every_seating
from ..shapes.ranks import Array
from ..shapes.rows import Row, rows_of_table
from ..shapes.table import ShapeTable

Left = tuple[int, ...]
"""The seats of one color that are still empty in each bin."""


class _Bin(NamedTuple):
    """The seats of one color in coalitions that are filled alike. Each seat takes `times` agents of one class."""

    row: Row
    seats: int
    times: int = 1


def rows_at(table: ShapeTable, copies: Array) -> list[Row]:
    """The chosen rows, with their exact copies as `most` and only the classes that would stay in them."""
    chosen = table.rows(copies > 0)
    counts = copies[copies > 0]
    offers = np.vstack([np.repeat(chosen.join, np.minimum(counts, 2), axis=0), chosen.alone, chosen.alone])
    best, second = np.partition(offers, 1, axis=0)[:2]
    content = chosen.stay <= np.where(chosen.join == best, second, best)
    rows = rows_of_table(chosen)
    for row, most, marks in zip(rows, counts.tolist(), content.tolist()):
        row.most, row.stay = most, {index: rank for index, rank in row.stay.items() if marks[index]}
    return rows


class _Distribution:
    """The agents of one color go into bins, class by class."""

    def __init__(self, game: Game, color: int, bins: Sequence[_Bin]) -> None:
        self.game, self.bins = game, bins
        classes = [index for index, own in enumerate(game.class_colors) if own == color]
        self.open_to = {i: [n for n, bin_ in enumerate(bins) if i in bin_.row.stay and bin_.seats] for i in classes}
        # Classes that share their bins follow each other, so that few bins are half full at a time.
        self.classes = sorted(classes, key=lambda index: (len(self.open_to[index]) > 1, self.open_to[index]))
        supply = [0] * len(bins)
        self.supply_after = {}
        for index in reversed(self.classes):
            self.supply_after[index] = list(supply)
            for position in self.open_to[index]:
                supply[position] += game.classes[index].agents // bins[position].times

    def steps(self, index: int, left: Left) -> Iterator[tuple[Left, dict[int, int]]]:
        """The ways to seat one class after which later classes could still fill each bin."""
        positions, agents = self.open_to[index], self.game.classes[index].agents
        room = [left[position] * self.bins[position].times for position in positions]
        for amounts in choices(room, agents):
            after = list(left)
            for position, amount in zip(positions, amounts):
                seats, leftover = divmod(amount, self.bins[position].times)
                after[position] -= seats
                if leftover or after[position] > self.supply_after[index][position]:
                    break
            else:
                yield tuple(after), {position: amount for position, amount in zip(positions, amounts) if amount}

    def count(self, by_individuals: bool) -> int:
        ways = {tuple(bin_.seats for bin_ in self.bins): 1}
        for index in self.classes:
            following: Counter[Left] = Counter()
            orders = factorial(self.game.classes[index].agents)
            for left, number in ways.items():
                for after, amounts in self.steps(index, left):
                    following[after] += number * (
                        orders // prod(map(factorial, amounts.values())) if by_individuals else 1
                    )
            ways = following
        return ways.get((0,) * len(self.bins), 0)

    def each(self) -> Iterator[dict[int, dict[int, int]]]:
        """For each class, its agents by bin."""
        start = tuple(bin_.seats for bin_ in self.bins)
        dead_ends: set[tuple[int, Left]] = set()
        path: list[dict[int, int]] = []
        stack, found = [(start, self.steps(self.classes[0], start), 0)], 0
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
                stack.append((after, self.steps(self.classes[len(path)], after), found))


def _pooled(game: Game, rows: list[Row], color: int) -> _Distribution:
    return _Distribution(game, color, [_Bin(row, dict(row.heads).get(color, 0) * row.most) for row in rows])


def _placements(game: Game, rows: list[Row]) -> Iterator[dict[int, dict[int, int]]]:
    """For each class, its agents by row. The colors turn like the wheels of an odometer."""
    distributions = [_pooled(game, rows, color) for color in range(len(game.heads))]
    wheels, placed = [distributions[0].each()], dict[int, dict[int, int]]()
    while wheels:
        of_color = next(wheels[-1], None)
        if of_color is None:
            wheels.pop()
            continue
        placed.update(of_color)
        if len(wheels) == len(distributions):
            yield placed
        else:
            wheels.append(distributions[len(wheels)].each())


def fillings(game: Game, rows: list[Row]) -> Iterator[Seating]:
    for placed in _placements(game, rows):
        seats: list[dict[int, int]] = [{} for _ in rows]
        for index, amounts in placed.items():
            for position, amount in amounts.items():
                seats[position][index] = amount
        yield from every_seating(game, [Pool(dict(r.heads), r.most, s, r.owed) for r, s in zip(rows, seats)])


def _cycle_types(copies: int, longest: int) -> Iterator[Counter[int]]:
    if not copies:
        yield Counter()
    for length in range(min(copies, longest), 0, -1):
        yield from (rest + Counter([length]) for rest in _cycle_types(copies - length, length))


def _symmetries(game: Game, row: Row) -> list[tuple[list[tuple[int, int]], Fraction]]:
    """For each way to permute the row's copies: bins as (copies, times), and the share of permutations like it."""
    largest_class = max(game.classes[index].agents for index in row.stay)
    if row.size == 1:
        return [([(row.most, 1)], Fraction(1))]  # Lone agents split in one way only.
    # A cycle of copies is filled alike, which takes as many agents of one class as it is long.
    return [
        (
            [(1, length) for length in cycles.elements()],
            Fraction(1, prod(length**times * factorial(times) for length, times in cycles.items())),
        )
        for cycles in _cycle_types(row.most, largest_class)
    ]


def count_fillings(game: Game, rows: list[Row]) -> Counts:
    """For rows that owe no veto, so that the colors are independent. Burnside's lemma sets equal copies aside."""
    colors = range(len(game.heads))
    partitions = prod(_pooled(game, rows, color).count(by_individuals=True) for color in colors)
    for row in rows:
        splits = prod(factorial(count * row.most) // factorial(count) ** row.most for _, count in row.heads)
        partitions *= splits // factorial(row.most)
    if all(group.agents == 1 for group in game.classes):
        return Counts(partitions, partitions)
    seatings = Fraction(0)
    for symmetry in product(*(_symmetries(game, row) for row in rows)):
        fixed = prod((share for _, share in symmetry), start=Fraction(1))
        for color in colors:
            bins = [
                _Bin(row, dict(row.heads).get(color, 0) * copies, times)
                for row, (cycles, _) in zip(rows, symmetry)
                for copies, times in cycles
            ]
            fixed *= _Distribution(game, color, bins).count(by_individuals=False) if fixed else 0
        seatings += fixed
    return Counts(partitions, int(seatings))

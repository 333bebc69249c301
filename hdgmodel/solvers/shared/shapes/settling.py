"""Rows whose copies all have the same members, for the concepts under which it matters who sits with whom."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace
from itertools import product
from math import comb, prod

from hdgmodel.machine.memory import require_memory
from hdgmodel.model.game import Game

from .pools import choices
from .rows import Row


def _classes_by_color(game: Game, row: Row) -> dict[int, list[int]]:
    classes = defaultdict(list)
    for index in row.stay:
        classes[game.class_colors[index]].append(index)
    return classes


def _number_of_fillings(game: Game, row: Row) -> int:
    classes = _classes_by_color(game, row)
    return prod(comb(len(classes[color]) + count - 1, count) for color, count in row.heads)


def _each_filling(game: Game, row: Row) -> Iterator[Row]:
    classes = _classes_by_color(game, row)
    order = [index for color, _ in row.heads for index in classes[color]]
    by_color = [choices([game.classes[index].agents for index in classes[color]], count) for color, count in row.heads]
    for parts in product(*by_color):
        counts = (count for part in parts for count in part)
        members = {index: count for index, count in zip(order, counts) if count}
        most = min(row.most, *(game.classes[index].agents // count for index, count in members.items()))
        yield Row(row.heads, most, {index: row.stay[index] for index in members}, members)


def settled(game: Game, rows: list[Row]) -> list[Row]:
    """Each row becomes its single copies, or else the ways to fill it, whichever are fewer."""
    fillings = [_number_of_fillings(game, row) if row.most > 1 else 1 for row in rows]
    cells = sum(min(ways, row.most) * len(row.stay) for ways, row in zip(fillings, rows))
    require_memory(2000 * cells, "a row for each coalition", "set a small max_size")
    result: list[Row] = []
    for ways, row in zip(fillings, rows):
        if row.most == 1:
            result.append(row)
        elif ways <= row.most:
            result += _each_filling(game, row)
        else:
            result += [Row(row.heads, 1, row.stay, repeats_previous=copy > 0) for copy in range(row.most)]
    return result


def with_single_copies(row: Row, paired: frozenset[int], splits_all: bool = False) -> list[Row]:
    """Rows in which two paired agents share a row only if they share a coalition.

    Each copy that holds a paired agent becomes a row of its own, and the others stay pooled. So every outcome still
    has one form. With `splits_all`, the rows together have no more copies than the one that they replace.
    """
    present = paired.intersection(row.stay)
    if row.most == 1 or row.size == 1 or len(present) < 2:
        return [row]
    if splits_all or row.most <= len(present):
        return [replace(row, most=1, repeats_previous=copy > 0) for copy in range(row.most)]
    rows = [replace(row, most=1, repeats_previous=copy > 0, owed=[*row.owed, present]) for copy in range(len(present))]
    stay = {index: rank for index, rank in row.stay.items() if index not in present}
    owed = [vetoers - present for vetoers in row.owed]
    return [*rows, replace(row, stay=stay, owed=owed)] if stay and all(owed) else rows

"""Rows whose copies all have the same members, for the concepts under which it matters who sits with whom."""

from collections import defaultdict
from collections.abc import Iterator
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

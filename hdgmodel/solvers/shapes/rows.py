"""The sparse table: a row for each shape, with only the classes that may sit in it."""

from collections.abc import Mapping
from dataclasses import dataclass, field

import numpy as np

from hdgmodel.model.game import Game
from hdgmodel.model.preference import Cost

from .opinions import Opinions, Shape, size_of
from .table import ShapeTable
from .vetoes import duties_by_row


@dataclass
class Row:
    heads: Shape
    most: int
    """The most copies that an outcome can have."""
    stay: dict[int, int]
    """The rank of each class that may sit here."""
    members: dict[int, int] | None = None
    """The agents by class of every copy, in a row that has them fixed."""
    repeats_previous: bool = False
    """Whether this row and the one before are two single copies of one shape."""
    closed: list[int] = field(default_factory=list)
    """The colors that every copy turns away, in a table that was split by vetoes."""
    owed: list[frozenset[int]] = field(default_factory=list)
    """For each such veto that a copy could lack, the classes that cast it."""

    @property
    def size(self) -> int:
        return size_of(self.heads)


def costs_in(game: Game, row: Row) -> dict[int, Cost]:
    """Of each class that may sit in the row. They come from the preferences, since a table keeps only their order."""
    classes = {index: game.classes[index] for index in row.stay}
    name_of = {game.class_colors[index]: group.color for index, group in classes.items()}
    heads = {name_of[color]: count for color, count in row.heads}
    return {index: group.preference.cost(heads, group.color) for index, group in classes.items()}


def _most_copies(game: Game, shape: Shape, stay: dict[int, int]) -> int:
    limits, size = game.limits, size_of(shape)
    if size < max(limits.min_size, game.size - (limits.max_coalitions - 1) * limits.max_size):
        return 0
    willing = dict.fromkeys((color for color, _ in shape), 0)
    for index in stay:
        willing[game.class_colors[index]] += game.classes[index].agents
    allowed = limits.max_nontrivial if size > 1 else limits.max_coalitions
    return min(allowed, *(willing[color] // count for color, count in shape))


def fillable_rows(game: Game, stay_by_shape: Mapping[Shape, dict[int, int]]) -> list[Row]:
    """The shapes within the bounds that agents can fill."""
    rows = (Row(shape, _most_copies(game, shape, stay), stay) for shape, stay in stay_by_shape.items())
    return [row for row in rows if row.most]


def list_rows(opinions: Opinions) -> list[Row]:
    return fillable_rows(opinions.game, opinions.seats())


def rows_of_table(table: ShapeTable) -> list[Row]:
    owed, rows = duties_by_row(table), []
    for position, most in enumerate(table.most.tolist()):
        colors, classes = np.flatnonzero(table.heads[position]), np.flatnonzero(table.stay[position] < table.never)
        heads = tuple(zip(colors.tolist(), table.heads[position, colors].tolist()))
        stay = dict(zip(classes.tolist(), table.stay[position, classes].tolist()))
        closed = np.flatnonzero(table.closed[position]).tolist()
        rows.append(Row(heads, most, stay, closed=closed, owed=owed.get(position, [])))
    return rows

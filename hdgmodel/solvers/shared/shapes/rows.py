"""The sparse table: a row for each shape, with only the classes that may sit in it."""

from collections.abc import Mapping
from dataclasses import dataclass, field

import numpy as np

from hdgmodel.model.condition import And
from hdgmodel.model.evaluation import meets
from hdgmodel.model.expression import Every, Node, conjuncts
from hdgmodel.model.game import Game
from hdgmodel.model.preference import Cost
from hdgmodel.solvers.shared.arrays import Array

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


def named_heads(game: Game, shape: Shape) -> dict[str, int]:
    """The heads of a shape by the names of the colors."""
    return {game.present_colors[color]: count for color, count in shape}


def conditions_on_every_shape(game: Game) -> Node | None:
    """What the constraints ask of every coalition, if anything. A shape that fails it can be left out of a table.

    That loses no offer, since only the shapes of an outcome make offers, and blocking coalitions are not rows.
    """
    conditions = tuple(part.condition for part in conjuncts(game.constraints) if isinstance(part, Every))
    return And(conditions) if conditions else None


def allowed_by_constraints(game: Game, heads: Array) -> Array:
    """Tells for each shape, given by its heads, whether it meets what the constraints ask of every coalition."""
    condition = conditions_on_every_shape(game)
    if condition is None:
        return np.ones(len(heads), bool)
    is_allowed = (meets(dict(zip(game.heads, shape)), condition) for shape in heads.tolist())
    return np.fromiter(is_allowed, bool, len(heads))


def costs_in(game: Game, row: Row) -> dict[int, Cost]:
    """Of each class that may sit in the row. They come from the preferences, since a table keeps only their order."""
    heads = named_heads(game, row.heads)
    classes = game.classes
    return {index: classes[index].preference.cost(heads, classes[index].color) for index in row.stay}


def _most_copies(game: Game, shape: Shape, stay: dict[int, int]) -> int:
    limits = game.limits
    size = size_of(shape)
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
    game = opinions.game
    rows = fillable_rows(game, opinions.seats())
    condition = conditions_on_every_shape(game)
    return rows if condition is None else [row for row in rows if meets(named_heads(game, row.heads), condition)]


def rows_of_table(table: ShapeTable) -> list[Row]:
    owed = duties_by_row(table)
    rows = []
    for position, most in enumerate(table.most.tolist()):
        colors = np.flatnonzero(table.heads[position])
        classes = np.flatnonzero(table.stay[position] < table.never)
        heads = tuple(zip(colors.tolist(), table.heads[position, colors].tolist()))
        stay = dict(zip(classes.tolist(), table.stay[position, classes].tolist()))
        closed = np.flatnonzero(table.closed[position]).tolist()
        rows.append(Row(heads, most, stay, closed=closed, owed=owed.get(position, [])))
    return rows

"""Individual stability in a table: each shape is split by the set of colors that it turns away.

A row then makes plain offers to the open colors, seats nobody who would veto one of them, and owes a vetoer in
every copy for each closed color. Every coalition belongs to exactly one row.
"""

from collections import defaultdict
from dataclasses import replace
from functools import reduce
from typing import NamedTuple

import numpy as np

from hdgmodel.machine.memory import require_memory
from hdgmodel.model.game import Game
from hdgmodel.solvers.shared.arrays import Array

from .table import ROW_FIELDS, ShapeTable


def split_by_vetoes(table: ShapeTable) -> ShapeTable:
    return reduce(split_by_veto, range(table.heads.shape[1]), table)


def split_by_veto(table: ShapeTable, color: int) -> ShapeTable:
    """Splits each row that tempts the color and could veto it into a row that does, and one that does not."""
    rows = table.rows_that_tempt(color)
    refusing = table.objectors(rows, color)
    could_veto = refusing.any(axis=1)
    rows = rows[could_veto]
    refusing = refusing[could_veto]
    if not len(rows):
        return table
    row_bytes = sum(getattr(table, name)[0].nbytes for name in ROW_FIELDS)
    require_memory(4 * (len(table) + len(rows)) * row_bytes, "the table of shapes and vetoes")

    # The closed twin makes the color no offer. The open twin seats nobody who would veto it.
    shut = table.rows(rows)
    open_ = table.rows(rows)
    shut.closed[:, color] = True
    shut.join[:, table.color == color] = table.never
    open_.stay[refusing] = table.never
    unsplit = table.rows(np.delete(np.arange(len(table)), rows))
    return table.stacked([unsplit, shut, _with_vetoers(open_.without_unfillable())])


def _with_vetoers(table: ShapeTable) -> ShapeTable:
    staffed = np.ones(len(table), bool)
    for color in np.flatnonzero(table.closed.any(axis=0)).tolist():
        rows = np.flatnonzero(table.closed[:, color])
        staffed[rows] &= table.objectors(rows, color).any(axis=1)
    return table.rows(staffed)


def without_uncertain_offers(table: ShapeTable) -> ShapeTable:
    """Returns the table with only the offers that no member could veto. After a split, that is all of them."""
    join = table.join.copy()
    for color in range(table.heads.shape[1]):
        rows = table.rows_that_tempt(color)
        may_veto = table.objectors(rows, color).any(axis=1)
        join[np.ix_(rows[may_veto], table.color == color)] = table.never
    return replace(table, join=join)


def duties(table: ShapeTable) -> tuple[Array, Array]:
    """The vetoes that a row can be filled without: the rows in rising order, and for each the classes that cast it."""
    rows = [np.zeros(0, np.int64)]
    vetoers = [np.zeros((0, len(table.color)), bool)]
    for color in np.flatnonzero(table.closed.any(axis=0)).tolist():
        shut = np.flatnonzero(table.closed[:, color])
        seated = table.stay[shut] < table.never
        refusing = table.objectors(shut, color)
        avoidable = table.fillable_copies(seated & ~refusing, shut) > 0
        rows.append(shut[avoidable])
        vetoers.append(refusing[avoidable])
    order = np.argsort(np.concatenate(rows), kind="stable")
    return np.concatenate(rows)[order], np.concatenate(vetoers)[order]


def duties_by_row(table: ShapeTable) -> dict[int, list[frozenset[int]]]:
    listed = defaultdict(list)
    for row, vetoers in zip(*duties(table)):
        listed[int(row)].append(frozenset(np.flatnonzero(vetoers).tolist()))
    return dict(listed)


class Role(NamedTuple):
    """Classes of one color that cast the same of a row's vetoes."""

    color: int
    casts: int  # Bit d is set if they cast the veto of duty d.
    classes: tuple[int, ...]


def crews(game: Game, heads: dict[int, int], owed: list[frozenset[int]]) -> list[tuple[Role, ...]]:
    """The minimal sets of roles that fit into one copy and cast every veto that it owes."""
    grouped = defaultdict(list)
    for index in sorted(frozenset().union(*owed)):
        casts = sum(1 << duty for duty, vetoers in enumerate(owed) if index in vetoers)
        grouped[game.class_colors[index], casts].append(index)
    roles = [Role(color, casts, tuple(classes)) for (color, casts), classes in grouped.items()]
    found = set()

    all_duties = 2 ** len(owed) - 1

    def extend(crew: tuple[Role, ...], cast: int, cast_twice: int) -> None:
        has_spare_role = any(not role.casts & ~cast_twice for role in crew)
        if has_spare_role:
            return
        if cast == all_duties:
            found.add(tuple(sorted(crew)))
            return
        first_open_duty = ~cast & (cast + 1)
        for role in roles:
            seats_taken = sum(member.color == role.color for member in crew)
            if role.casts & first_open_duty and seats_taken < heads[role.color]:
                extend((*crew, role), cast | role.casts, cast_twice | (cast & role.casts))

    extend((), 0, 0)
    return sorted(found)

"""The search for classes of any size. A shape is chosen once or "twice or more"; an integer program counts copies.

Offers depend on nothing else, so the program needs no stability constraints: it only seats content classes.
"""

from dataclasses import replace

import numpy as np

from hdgmodel.model.outcome import Seating

from ..cpsat.model import CpSatModel
from ..encoding.backends import first_solution
from ..encoding.builder import Builder, Encoding, Purpose
from ..encoding.shape import Seats
from ..job import NO_OUTCOME, Job, Verdict
from ..shapes.ranks import Array
from ..shapes.table import ShapeTable


def _content(table: ShapeTable, chosen: Array) -> tuple[Array, Array]:
    """Who would stay in each shape as the outcome stands, and who would stay in one more copy of it."""
    offers = np.vstack([np.repeat(table.join, chosen, axis=0), table.alone, table.alone])
    best, second = np.partition(offers, 1, axis=0)[:2]
    in_another = table.stay <= best
    as_chosen = in_another | ((chosen == 1)[:, None] & (table.join == best) & (table.stay <= second))
    return as_chosen, in_another


def _seat(job: Job, table: ShapeTable, content: Array, most: Array) -> Seating | None:
    part = replace(table, stay=np.where(content, table.stay, table.never).astype(table.stay.dtype), most=most)

    def encode(builder: Builder) -> Encoding:
        return Encoding([], (), Seats(builder, part.without_unfillable()).decode, list)

    seating = first_solution(CpSatModel(Job(job.game, seed=job.seed), Purpose.DECIDE, encode))
    return None if seating is NO_OUTCOME else seating


def complete(job: Job, table: ShapeTable, chosen: Array) -> Seating | None:
    """A stable outcome made of the chosen shapes alone, if there is one."""
    return _seat(job, table, _content(table, chosen)[0], np.where(chosen == 2, table.most, chosen))


def _branch_row(job: Job, table: ShapeTable, chosen: Array, barred: Array) -> int | Seating | None:
    """The shape to take or bar next; or an outcome; or None at a dead end."""
    content, in_another = _content(table, chosen)
    left = np.array(list(table.game.heads.values())) - chosen @ table.heads
    if (table.fillable_copies(content) < chosen).any():
        return None
    open_ = ~barred & (chosen < np.minimum(2, table.most)) & (table.heads <= left).all(axis=1)
    open_ &= table.fillable_copies(in_another) > chosen
    if len(homeless := np.flatnonzero(~content[chosen > 0].any(axis=0))):
        places = in_another[:, homeless] & open_[:, None]
        fewest = places[:, places.sum(axis=0).argmin()]
        if not fewest.any():
            return None
        # Of the shapes for that class, the one that leaves the most classes content somewhere.
        rows = np.flatnonzero(fewest)
        return int(rows[np.argmax([(table.stay <= np.minimum(table.join[row], table.alone))[open_].sum() for row in rows])])
    if (seating := complete(job, table, chosen)) or not open_.any():
        return seating
    # A seating that ignores the new shapes' offers and vetoes shows which of them are wanted, or that none can help.
    most = np.where(open_ | (chosen == 2), table.most, chosen)
    if (relaxed := _seat(job, replace(table, closed=np.zeros_like(table.closed)), content, most)) is None:
        return None
    wanted = np.zeros(len(table))
    for members, copies in relaxed:
        heads = np.bincount(table.color[[i for i, _ in members]], [n for _, n in members], table.heads.shape[1])
        wanted[(table.heads == heads).all(axis=1)] += copies
    return int(np.argmax(np.where(open_, wanted - chosen, -np.inf)))


def search_by_classes(job: Job, table: ShapeTable) -> Verdict:
    stack, nodes = [(np.zeros(len(table), np.int64), np.zeros(len(table), bool))] if len(table) else [], 0
    while stack:
        chosen, barred = stack.pop()
        job.progress(f"{(nodes := nodes + 1):,} nodes")
        if isinstance(row := _branch_row(job, table, chosen, barred), tuple):
            return row
        if row is not None:
            is_row = np.arange(len(table)) == row
            stack += [(chosen, barred | is_row), (chosen + is_row, barred)]
    return NO_OUTCOME

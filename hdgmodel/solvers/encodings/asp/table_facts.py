"""Writes the facts for a single concept from the dense table, which is quick to build and probe."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from hdgmodel.model.rank_table import never
from hdgmodel.solvers.job import Job
from hdgmodel.solvers.shared.shapes.cases import Part
from hdgmodel.solvers.shared.shapes.columns import Column, pool_in_columns, tempted_members
from hdgmodel.solvers.shared.shapes.listing import list_shapes
from hdgmodel.solvers.shared.shapes.rows import Row, rows_of_table
from hdgmodel.solvers.shared.shapes.sizing import uses_lists
from hdgmodel.solvers.shared.shapes.table import Blockers, ShapeTable

from ..builder import Purpose
from .grounding import GroundSize


def plain_table(job: Job, purpose: Purpose) -> ShapeTable:
    """Returns the dense table without a split by vetoes, which the program derives. A published one has every seat."""
    return list_shapes(job, any_seat=purpose is Purpose.PUBLISH and not uses_lists(job))


def _without_gaps(table: ShapeTable) -> ShapeTable:
    """Renumbers each class's ranks from 0 without gaps, so that a rule can step from one to the next."""
    stay = table.stay.copy()
    join = table.join.copy()
    alone = table.alone.copy()
    wishes = table.blockers.ranks.copy() if table.blockers else stay[:0]
    for index in range(len(alone)):
        may_sit = stay[:, index] < table.never
        is_offered = join[:, index] < table.never
        is_wished = wishes[:, index] <= stay[may_sit, index].max(initial=-1)  # Otherwise the class never takes part.
        levels = np.unique(np.concatenate([stay[may_sit, index], wishes[is_wished, index], alone[[index]]]))
        wishes[:, index] = np.where(is_wished, np.searchsorted(levels, wishes[:, index]), table.never)
        alone[index] = np.searchsorted(levels, alone[index])
        stay[may_sit, index] = np.searchsorted(levels, stay[may_sit, index])
        # An offer between two levels beats the same seats as one at the better level.
        join[is_offered, index] = np.searchsorted(levels, join[is_offered, index], side="right") - 1
    blockers = table.blockers and table.blockers._replace(ranks=wishes)
    return replace(table, stay=stay, join=join, alone=alone, blockers=blockers)


def _rank_facts(table: ShapeTable, rows: list[Row], columns: list[Column]) -> Iterator[str]:
    """Yields `alone`, `horizon`, `stay`, `join` and `column`."""
    for index, alone in enumerate(table.alone.tolist()):
        yield f"alone({index},{alone})."
        yield f"horizon({index},{alone})."
    for position, row in enumerate([*rows, *(column.row for column in columns)]):
        yield from (f"stay({index},{position},{rank})." for index, rank in row.stay.items())
    positions, classes = np.nonzero(table.join < table.never)
    for position, index, rank in zip(positions.tolist(), classes.tolist(), table.join[positions, classes].tolist()):
        yield f"join({index},{position},{rank})."
    for number, column in enumerate(columns, len(rows)):
        yield from (f"column({number},{position},{column.color})." for position in column.positions)


def _case_facts(part: Part) -> Iterator[str]:
    for number, required in enumerate(part.required):
        yield f"requirement({number})."
        yield from (f"required({number},{position})." for position in required)
    for position, clashing in enumerate(part.clashes):
        yield from (f"clash({position},{other})." for other in clashing)


def _blocker_facts(blockers: Blockers) -> Iterator[str]:
    """Yields `needs` and `wish`."""
    for number, color in np.argwhere(blockers.heads).tolist():
        yield f"needs({number},{color},{blockers.heads[number, color]})."
    for number, index in np.argwhere(blockers.ranks < never(blockers.ranks)).tolist():
        yield f"wish({index},{number},{blockers.ranks[number, index]})."


def _dislike_facts(table: ShapeTable) -> Iterator[str]:
    """Yields `loses` for each class that would veto a color which is tempted to join its row."""
    for color in range(table.heads.shape[1]):
        rows = table.rows_that_tempt(color)
        refusing = table.objectors(rows, color)
        for position, index in np.argwhere(refusing).tolist():
            yield f"loses({index},{rows[position]},{color})."


def _require_room(table: ShapeTable, pools_copies: bool) -> None:
    """Refuses a table whose ground program would not fit. With `pools_copies`, each shape is a single pool."""
    pools = table.most.astype(float)
    room = np.minimum(table.heads[:, table.color], table.agents) * pools[:, None]
    if pools_copies:
        pools = np.ones(len(table))
        room = np.minimum(room, table.agents)
    size = GroundSize()
    size.add_seats(int(room[table.stay < table.never].sum()), int(table.sizes @ table.most.astype(float)))
    seated = (table.stay < table.never) & (pools > 1)[:, None]
    size.add_order_of_pools(int((room * seated).sum(axis=1) @ seated.sum(axis=1)))
    size.add_offers(int((table.join < table.never).sum(axis=1) @ pools))


def facts_from_table(
    job: Job, purpose: Purpose, part: Part, pools_copies: bool
) -> tuple[list[Row], list[Column], list[str]]:
    """Returns the rows and the columns of a part of the dense table, and the facts, which name both by position."""
    _require_room(part.table, pools_copies)
    table = _without_gaps(part.table)
    rows = rows_of_table(table)
    columns: list[Column] = []
    if pools_copies and purpose.allows_columns(job.question):
        rows, columns = pool_in_columns(job.game, rows, tempted_members(table))
    facts = [*_rank_facts(table, rows, columns), *_case_facts(part)]
    if job.individual:
        facts += _dislike_facts(table)
    if table.blockers:
        facts += _blocker_facts(table.blockers)
    return rows, columns, facts

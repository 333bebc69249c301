"""Writes the facts for Nash or individual stability alone from the dense table, which is quick to build and probe."""

from collections.abc import Iterator

import numpy as np

from hdgmodel.model.concepts import NASH

from ..encoding.builder import Purpose
from ..job import Job
from ..shapes.listing import list_shapes
from ..shapes.probing import probe
from ..shapes.rows import Row, rows_of_table
from ..shapes.sizing import uses_lists
from ..shapes.table import ShapeTable
from .grounding import GroundSize


def _rank_facts(table: ShapeTable) -> Iterator[str]:
    """Yields `alone`, `horizon`, `stay` and `join`. Ranks are renumbered without gaps, so rules can step along."""
    for index, alone in enumerate(table.alone.tolist()):
        stay = table.stay[:, index]
        join = table.join[:, index]
        levels = np.union1d(stay[stay < table.never], [alone])
        yield f"alone({index},{np.searchsorted(levels, alone)})."
        yield f"horizon({index},{np.searchsorted(levels, alone)})."
        for row in np.flatnonzero(stay < table.never).tolist():
            yield f"stay({index},{row},{np.searchsorted(levels, stay[row])})."
        for row in np.flatnonzero(join < table.never).tolist():
            # An offer between two levels beats the same seats as one at the better level.
            yield f"join({index},{row},{np.searchsorted(levels, join[row], side='right') - 1})."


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


def facts_from_table(job: Job, purpose: Purpose, pools_copies: bool) -> tuple[list[Row], list[str]]:
    """Returns the rows of the dense table and the facts about their ranks, which name a row by its position.

    The question must ask for Nash stability alone or for individual stability alone.
    """
    is_nash = job.question.concepts == (NASH,)
    table = list_shapes(job, any_seat=purpose is Purpose.PUBLISH and not uses_lists(job))
    # Probing takes every offer as made, so it is unsound where the program derives vetoes.
    if purpose.allows_probing and is_nash:
        table, _ = probe(table)
    _require_room(table, pools_copies)
    facts = list(_rank_facts(table))
    if not is_nash:
        facts += _dislike_facts(table)
    return rows_of_table(table), facts

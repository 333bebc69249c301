"""The facts for shape.lp, and the reading of its answers."""

from collections import Counter, defaultdict
from collections.abc import Iterator

import numpy as np

from hdgmodel.machine.memory import require_memory
from hdgmodel.model.outcome import Seating

from ..encoding.builder import Purpose
from ..encoding.shape import shape_legend
from ..job import Job
from ..shapes.listing import list_shapes
from ..shapes.pools import Pool, seatings
from ..shapes.probing import probe
from ..shapes.sizing import has_short_lists
from ..shapes.table import ShapeTable
from .model import BYTES_PER_RULE, AspModel, Atoms, common_facts, require_32_bits


def _rank_facts(table: ShapeTable) -> Iterator[str]:
    """Ranks are renumbered without gaps, so that a rule can step from one to the next."""
    for index, alone in enumerate(table.alone.tolist()):
        stay, join = table.stay[:, index], table.join[:, index]
        levels = np.union1d(stay[stay < table.never], [alone])
        yield f"alone({index},{np.searchsorted(levels, alone)})."
        for row in np.flatnonzero(stay < table.never).tolist():
            yield f"stay({index},{row},{np.searchsorted(levels, stay[row])})."
        for row in np.flatnonzero(join < table.never).tolist():
            # An offer between two levels beats the same seats as one at the better level.
            yield f"join({index},{row},{np.searchsorted(levels, join[row], side='right') - 1})."


def _dislike_facts(table: ShapeTable) -> Iterator[str]:
    for color in range(table.heads.shape[1]):
        rows = table.rows_that_tempt(color)
        refusing = table.objectors(rows, color)
        for position, index in np.argwhere(refusing).tolist():
            yield f"loses({index},{rows[position]},{color})."


def _require_room(job: Job, table: ShapeTable) -> None:
    seated = table.stay < table.never
    room = np.minimum(table.heads[:, table.color], table.agents) * table.most[:, None].astype(float)
    seats = (room if job.individual else np.minimum(room, table.agents))[seated].sum()
    offers = (table.join < table.never).sum(axis=1) @ (table.most if job.individual else np.ones(len(table))).astype(
        float
    )
    instead = "try cpsat, which counts in binary"
    require_32_bits(int(seats + table.sizes @ table.most.astype(float)))
    require_memory(BYTES_PER_RULE * int(6 * seats + 5 * offers), "the ground program, which counts in unary,", instead)


def shape_model(job: Job, purpose: Purpose) -> AspModel:
    every_seat = purpose is Purpose.OPTIMIZE or (purpose is Purpose.PUBLISH and not has_short_lists(job.game))
    table = list_shapes(job, any_seat=every_seat)
    # Probing takes every offer as made, which holds for Nash stability only.
    if purpose in (Purpose.DECIDE, Purpose.ENUMERATE) and not job.individual:
        table, _ = probe(table)
    _require_room(job, table)
    facts = common_facts(job, purpose)
    facts += [f"shape({row},{size},{most})." for row, (size, most) in enumerate(zip(table.sizes, table.most))]
    facts += [f"heads({row},{color},{table.heads[row, color]})." for row, color in np.argwhere(table.heads).tolist()]
    facts += _rank_facts(table)
    if job.individual:
        facts += _dislike_facts(table)

    def decode(atoms: Atoms) -> Iterator[Seating]:
        copies = Counter((row, pool) for name, (row, pool, *_) in atoms if name == "copy")
        seats: defaultdict[tuple[int, int], Counter[int]] = defaultdict(Counter)
        for name, (row, pool, index, *_) in atoms:
            if name == "seat":
                seats[row, pool][index] += 1
        return seatings(table, [Pool(key[0], count, seats[key]) for key, count in copies.items()])

    return AspModel(job, purpose, "shape.lp", facts, decode, lambda: shape_legend(table))

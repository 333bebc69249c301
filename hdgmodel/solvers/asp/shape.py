"""The facts for the programs in encodings/shape, and the reading of their answers."""

from collections import Counter, defaultdict
from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np

from hdgmodel.machine.memory import require_memory
from hdgmodel.model.concepts import INDIVIDUAL, NASH, Concept
from hdgmodel.model.outcome import Seating

from ..encoding.builder import Purpose
from ..encoding.lookup import entry_for
from ..encoding.shape.seats import shape_legend
from ..job import Job
from ..shapes.listing import list_shapes
from ..shapes.pools import Pool, seatings
from ..shapes.probing import probe
from ..shapes.rows import rows_of_table
from ..shapes.sizing import uses_lists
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


class Program(NamedTuple):
    files: tuple[str, ...]
    facts: tuple[Callable[[ShapeTable], Iterator[str]], ...]
    pools_copies: bool
    """Whether all copies of a shape share their seats, which makes the ground program smaller."""
    allows_probing: bool
    """Probing takes every offer as made, so it is unsound where the program derives vetoes."""


PROGRAMS: dict[Concept, Program] = {
    NASH: Program(
        files=("shape/base.lp", "shape/moves.lp", "shape/nash.lp"),
        facts=(_rank_facts,),
        pools_copies=True,
        allows_probing=True,
    ),
    INDIVIDUAL: Program(
        files=("shape/base.lp", "shape/moves.lp", "shape/individual.lp"),
        facts=(_rank_facts, _dislike_facts),
        pools_copies=False,
        allows_probing=False,
    ),
}


def _require_room(program: Program, table: ShapeTable) -> None:
    pools = table.most.astype(float)
    room = np.minimum(table.heads[:, table.color], table.agents) * pools[:, None]
    if program.pools_copies:
        pools = np.ones(len(table))
        room = np.minimum(room, table.agents)
    seats = room[table.stay < table.never].sum()
    offers = (table.join < table.never).sum(axis=1) @ pools
    instead = "try cpsat, which counts in binary"
    require_32_bits(int(seats + table.sizes @ table.most.astype(float)))
    require_memory(BYTES_PER_RULE * int(6 * seats + 5 * offers), "the ground program, which counts in unary,", instead)


def shape_model(job: Job, purpose: Purpose) -> AspModel:
    program = entry_for(job.question, PROGRAMS)
    every_seat = purpose is Purpose.PUBLISH and not uses_lists(job)
    table = list_shapes(job, any_seat=every_seat)
    if purpose in (Purpose.DECIDE, Purpose.ENUMERATE) and program.allows_probing:
        table, _ = probe(table)
    _require_room(program, table)
    facts = common_facts(job, purpose)
    facts += [f"shape({row},{size},{most})." for row, (size, most) in enumerate(zip(table.sizes, table.most))]
    facts += [f"heads({row},{color},{table.heads[row, color]})." for row, color in np.argwhere(table.heads).tolist()]
    for write_facts in program.facts:
        facts += write_facts(table)

    rows = rows_of_table(table)

    def decode(atoms: Atoms) -> Iterator[Seating]:
        copies = Counter((row, pool) for name, (row, pool, *_) in atoms if name == "copy")
        seats: defaultdict[tuple[int, int], Counter[int]] = defaultdict(Counter)
        for name, (row, pool, index, *_) in atoms:
            if name == "seat":
                seats[row, pool][index] += 1
        return seatings(
            job.game, [Pool(dict(rows[row].heads), count, seats[row, pool]) for (row, pool), count in copies.items()]
        )

    return AspModel(job, purpose, program.files, facts, decode, lambda: shape_legend(job.game, rows))

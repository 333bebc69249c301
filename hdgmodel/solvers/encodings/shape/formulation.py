"""Puts the shape formulation together: rows, seats, and encoders that say who would deviate."""

from collections.abc import Callable
from functools import cache
from itertools import accumulate, chain
from typing import Any

import numpy as np

from hdgmodel.model.concepts import Block, Concept, Envy, Family, Move, Swap
from hdgmodel.solvers.job import Job
from hdgmodel.solvers.shared.shapes.cases import Part
from hdgmodel.solvers.shared.shapes.columns import Column, pool_in_columns, tempted_members
from hdgmodel.solvers.shared.shapes.listing import list_shapes
from hdgmodel.solvers.shared.shapes.opinions import Opinions, opinions_of
from hdgmodel.solvers.shared.shapes.proposals import probed_rows
from hdgmodel.solvers.shared.shapes.rows import rows_of_table
from hdgmodel.solvers.shared.shapes.settling import settled, with_single_copies
from hdgmodel.solvers.shared.shapes.table import ShapeTable
from hdgmodel.solvers.shared.shapes.vetoes import split_by_vetoes

from ..builder import Builder, Encoding, Purpose
from .blocking import encode_blocks, encode_tabled_blocks
from .departures import Departures
from .moving import encode_moves, encode_tabled_moves
from .seats import Seats
from .trading import encode_envy, encode_swaps

ENCODERS: dict[Family, Callable[[Departures, Opinions, Any], None]] = {
    Move: encode_moves,
    Block: encode_blocks,
    Swap: encode_swaps,
    Envy: encode_envy,
}
"""Each reports the deviations under a concept of its family, with ranks from the opinions."""


def _needs_settled_rows(concept: Concept) -> bool:
    """Tells whether it matters who shares a copy of a shape with whom."""
    return isinstance(concept, Swap) or (isinstance(concept, Move) and bool(concept.condition.voting_sides))


def table_with_crews(job: Job, purpose: Purpose) -> ShapeTable:
    """Returns the dense table. For individual stability, each row says whom it turns away, and crews see to that."""
    table = list_shapes(job)
    return split_by_vetoes(table) if job.individual else table


def _from_dense_table(builder: Builder, job: Job, purpose: Purpose, part: Part) -> Departures:
    """Builds the smaller model for a concept that has a dense table."""
    # Copies that hold agents named in `together` or `apart` get rows of their own.
    paired = job.question.paired_classes
    pieces = [with_single_copies(row, paired) for row in rows_of_table(part.table)]
    rows = list(chain.from_iterable(pieces))
    starts = list(accumulate(map(len, pieces), initial=0))
    table = part.table.rows(np.repeat(np.arange(len(pieces)), np.diff(starts)))

    columns: list[Column] = []
    if purpose.allows_columns(job.question):
        rows, columns = pool_in_columns(job.game, rows, tempted_members(table))
    model = Seats(builder, job.game, rows, columns)

    # Add what the case requires, and what probing has found out.
    used = cache(lambda row: builder.any_of(map(model.used, range(starts[row], starts[row + 1]))))
    for required in part.required:
        builder.clause(*map(used, required))
    for row, clashing in enumerate(part.clashes):
        builder.exclude(used(row), list(map(used, clashing)))

    departures = Departures(model, job.excused, are_counted=purpose is Purpose.DEVIATORS)
    encode_tabled_moves(departures, table)
    if table.blockers:
        encode_tabled_blocks(departures, table.blockers)
    return departures


def _from_sparse_rows(builder: Builder, job: Job, purpose: Purpose) -> Departures:
    """Builds the model for any combination of concepts, by running the encoder of each on the same seats."""
    encoders = job.question.by_family(ENCODERS)
    opinions = opinions_of(job)
    rows = probed_rows(job, opinions)
    if any(map(_needs_settled_rows, job.question.concepts)):
        rows = settled(job.game, rows)
    paired = job.question.paired_classes
    rows = [piece for row in rows for piece in with_single_copies(row, paired)]
    departures = Departures(Seats(builder, job.game, rows), job.excused, are_counted=purpose is Purpose.DEVIATORS)
    for concept, encode in encoders:
        encode(departures, opinions, concept)
    return departures


def encode_shapes(builder: Builder, job: Job, purpose: Purpose, part: Part | None) -> Encoding:
    """Writes a part of the dense table into the builder, or else the job's sparse rows. Returns how to read them."""
    if part is None:
        departures = _from_sparse_rows(builder, job, purpose)
    else:
        departures = _from_dense_table(builder, job, purpose, part)
    model = departures.model
    encoding = model.encoding(job.question, departures.count() if departures.are_counted else ())

    # Once a row of the dense table is used, its offers rule out most seats.
    try_first = [] if part is None else [model.used(position) for position in range(len(model.rows))]
    return encoding._replace(try_first=try_first)

"""Puts the shape formulation together: rows, seats, and encoders that say who would deviate."""

from collections.abc import Callable
from functools import cache, partial
from itertools import accumulate, chain
from typing import NamedTuple

import numpy as np

from hdgmodel.model import concepts
from hdgmodel.model.concepts import Concept

from ...job import Job
from ...shapes.listing import list_shapes
from ...shapes.opinions import Opinions, opinions_of
from ...shapes.probing import probe
from ...shapes.proposals import without_blocked_rows
from ...shapes.rows import list_rows, rows_of_table
from ...shapes.settling import settled, with_single_copies
from ...shapes.sizing import suits_dense_table
from ...shapes.vetoes import split_by_vetoes
from ..builder import Builder, Encoding, Purpose
from ..lookup import entries_for
from .blocking import encode_blocks
from .departures import Departures
from .moving import encode_moves, encode_tabled_moves
from .seats import Seats
from .trading import encode_envy, encode_swaps


class ShapeEncoder(NamedTuple):
    """A shape encoder adds one concept of stability to the shape formulation.

    Attributes:
        encode: Reports the concept's deviations to the `Departures`, with ranks from the `Opinions`.
        needs_settled_rows: Whether it matters who shares a copy of a shape with whom.
    """

    encode: Callable[[Departures, Opinions], None]
    needs_settled_rows: bool = False


ENCODERS: dict[Concept, ShapeEncoder] = {
    concepts.NASH: ShapeEncoder(partial(encode_moves, asks_joined=False, asks_left=False)),
    concepts.INDIVIDUAL: ShapeEncoder(partial(encode_moves, asks_joined=True, asks_left=False), True),
    concepts.CONTRACTUAL_NASH: ShapeEncoder(partial(encode_moves, asks_joined=False, asks_left=True), True),
    concepts.CONTRACTUAL_INDIVIDUAL: ShapeEncoder(partial(encode_moves, asks_joined=True, asks_left=True), True),
    concepts.CORE: ShapeEncoder(partial(encode_blocks, all_gain=True)),
    concepts.STRICT_CORE: ShapeEncoder(partial(encode_blocks, all_gain=False)),
    concepts.SWAP: ShapeEncoder(partial(encode_swaps, both_gain=True), True),
    concepts.STRICT_SWAP: ShapeEncoder(partial(encode_swaps, both_gain=False), True),
    concepts.ENVY_FREE: ShapeEncoder(encode_envy),
    concepts.NONE: ShapeEncoder(lambda departures, opinions: None),
}


def _from_dense_table(builder: Builder, job: Job, purpose: Purpose) -> Departures:
    """Builds the smaller model for Nash or individual stability by itself, with crews for vetoes and with probing."""
    table = list_shapes(job)
    if job.individual:
        table = split_by_vetoes(table)
    clashes: list[list[int]] = []
    if purpose.allows_probing:
        table, pairs = probe(table)
        clashes = pairs.tolist()
    paired = job.question.paired_classes
    parts = [with_single_copies(row, paired) for row in rows_of_table(table)]
    model = Seats(builder, job.game, list(chain.from_iterable(parts)))
    starts = list(accumulate(map(len, parts), initial=0))
    used = cache(lambda row: builder.any_of(map(model.used, range(starts[row], starts[row + 1]))))
    for first, second in clashes:
        builder.add_clause([-used(first), -used(second)])
    if paired:
        table = table.rows(np.repeat(np.arange(len(table)), np.diff(starts)))
    departures = Departures(model, job.excused, are_counted=purpose is Purpose.DEVIATORS)
    encode_tabled_moves(departures, table)
    return departures


def _from_sparse_rows(builder: Builder, job: Job, purpose: Purpose) -> Departures:
    """Builds the model for any combination of concepts, by running the encoder of each on the same seats."""
    encoders = entries_for(job.question, ENCODERS)
    opinions = opinions_of(job)
    rows = list_rows(opinions)
    if purpose.allows_probing and not job.excused and not set(job.question.concepts).isdisjoint(concepts.CORES):
        rows = without_blocked_rows(job.game, rows)
    if any(encoder.needs_settled_rows for encoder in encoders):
        rows = settled(job.game, rows)
    paired = job.question.paired_classes
    rows = [part for row in rows for part in with_single_copies(row, paired)]
    departures = Departures(Seats(builder, job.game, rows), job.excused, are_counted=purpose is Purpose.DEVIATORS)
    for encoder in encoders:
        encoder.encode(departures, opinions)
    return departures


def encode_shapes(builder: Builder, job: Job, purpose: Purpose) -> Encoding:
    """Writes the job into the builder in the shape formulation, and returns how to read the solutions."""
    build = _from_dense_table if suits_dense_table(job) else _from_sparse_rows
    departures = build(builder, job, purpose)
    return departures.model.encoding(job.question, departures.count() if departures.are_counted else ())

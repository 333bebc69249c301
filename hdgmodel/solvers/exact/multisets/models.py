"""One small model in CP-SAT for each outline. It chooses the split and the seats, under the user's expressions."""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from functools import partial

import numpy as np

from hdgmodel.model.expression import Together, conjuncts
from hdgmodel.solvers.encodings.builder import Builder, Encoding, Purpose
from hdgmodel.solvers.encodings.cpsat.model import CpSatModel
from hdgmodel.solvers.encodings.linear import total
from hdgmodel.solvers.encodings.optimizing import Optimization
from hdgmodel.solvers.encodings.shape.departures import Departures
from hdgmodel.solvers.encodings.shape.moving import encode_tabled_moves
from hdgmodel.solvers.encodings.shape.seats import Seats
from hdgmodel.solvers.job import Job
from hdgmodel.solvers.protocol import NoOutcome
from hdgmodel.solvers.shared.shapes.rows import Row, rows_of_table
from hdgmodel.solvers.shared.shapes.settling import with_single_copies

from .outlines import Outline


def _silent(job: Job) -> Job:
    """The job without reports: a bound that is proved for one outline does not hold for the game."""
    return replace(job, send=lambda event: None, workers=1)


def models_of(job: Job, outlines: Iterable[Outline], purpose: Purpose) -> Iterator[CpSatModel]:
    """A model for each outline that might meet the constraints. Its solutions are the outline's stable outcomes."""
    game = job.game
    together = [
        {game.class_of[name] for name in part.agents}
        for part in conjuncts(game.constraints)
        if isinstance(part, Together)
    ]
    for outline in outlines:
        rows = rows_of_table(outline.table)

        # This is far quicker than building a model, and rules most outlines out.
        if not all(_can_sit_together(classes, rows) for classes in together):
            continue
        every_duty_has_vetoers = all(all(row.owed) for row in rows)
        if every_duty_has_vetoers:
            yield CpSatModel(_silent(job), purpose, partial(_encode, job, outline, rows))


def _can_sit_together(classes: set[int], rows: list[Row]) -> bool:
    """Whether some row is large enough for the classes, and all of them may stay in it."""
    return any(row.size >= len(classes) and row.stay.keys() >= classes for row in rows)


def _encode(job: Job, outline: Outline, rows: list[Row], builder: Builder) -> Encoding:
    # Copies that hold agents named in `together` or `apart` get rows of their own.
    paired = job.question.paired_classes
    pieces = [with_single_copies(row, paired, splits_all=outline.is_one_multiset) for row in rows]
    origins = np.repeat(np.arange(len(rows)), [len(of_row) for of_row in pieces])
    seats = Seats(builder, job.game, [piece for of_row in pieces for piece in of_row])

    # Where the split is open, the blocks have to add up, and who stays depends on the rows that are used.
    if not outline.is_one_multiset:
        for block in outline.blocks:
            positions = [position for position, origin in enumerate(origins.tolist()) if origin in block.rows]
            builder.require(total(seats.rows[k].size * seats.x(k) for k in positions) == block.agents)
        encode_tabled_moves(Departures(seats, job.excused, are_counted=False), outline.table.rows(origins))
    return seats.encoding(job.question)


def best_of(job: Job, outlines: Iterable[Outline]) -> NoOutcome | None:
    """Finds the best stable outcome over all outlines."""
    optimization = Optimization(_silent(job))
    for model in models_of(job, outlines, Purpose.DECIDE):
        optimization.settle(model)

    # Only now does the result hold for the whole game, and may be reported.
    optimization.job = job
    return optimization.conclude()

"""The tasks, for a solver that lists outlines. Every stable outcome has to be in exactly one of them."""

from collections.abc import Iterable, Iterator
from itertools import chain

from hdgmodel.model.expression import Every, conjuncts
from hdgmodel.model.outcome import Seating, partitions_behind
from hdgmodel.solvers.encodings.builder import Purpose
from hdgmodel.solvers.job import Job
from hdgmodel.solvers.protocol import NO_OUTCOME, Counts, NoOutcome, Verdict
from hdgmodel.solvers.shared.shapes.rows import Row

from .counting import can_be_filled, count_fillings, fillings
from .outlines import Outline, multisets_of


def needs_models(job: Job) -> bool:
    """Whether a constraint needs an encoding. An `every` does not: the table omits the shapes that fail it."""
    return not all(isinstance(part, Every) for part in conjuncts(job.game.constraints))


def _stable_multisets(job: Job, outlines: Iterable[Outline]) -> Iterator[list[Row]]:
    multisets = chain.from_iterable(map(multisets_of, outlines))
    return (rows for rows in multisets if can_be_filled(job.game, rows))


def seatings_of(job: Job, outlines: Iterable[Outline]) -> Iterator[Seating]:
    """Yields each stable outcome once, for a job that needs no models."""
    for rows in _stable_multisets(job, outlines):
        yield from fillings(job.game, rows)


def first_outcome(job: Job, outlines: Iterable[Outline]) -> Verdict:
    """A stable outcome that meets the constraints, or `NO_OUTCOME`."""
    from hdgmodel.solvers.encodings.backends import first_solution

    from .models import models_of

    verdicts = map(first_solution, models_of(job, outlines, Purpose.DECIDE))
    return next((verdict for verdict in verdicts if verdict is not NO_OUTCOME), NO_OUTCOME)


def best_outcome(job: Job, outlines: Iterable[Outline]) -> NoOutcome | None:
    """Optimizes among the stable outcomes, as `Backend.optimize` does."""
    from .models import best_of

    return best_of(job, outlines)


def list_outcomes(job: Job, outlines: Iterable[Outline]) -> None:
    """Gives each stable outcome to `job.found`, once."""
    if needs_models(job):
        from hdgmodel.solvers.encodings.backends import report_all

        from .models import models_of

        for model in models_of(job, outlines, Purpose.ENUMERATE):
            report_all(job, model)
        return
    for seating in seatings_of(job, outlines):
        job.found(seating)


def count_outcomes(job: Job, outlines: Iterable[Outline]) -> Counts | None:
    """Counts the stable outcomes. None if the constraints leave no way but to list them."""
    if needs_models(job):
        return None
    partitions = seatings = 0
    for rows in _stable_multisets(job, outlines):
        if any(row.owed for row in rows):
            for seating in fillings(job.game, rows):
                job.found(seating)
                partitions += partitions_behind(job.game, seating)
                seatings += 1
        else:
            job.found(next(fillings(job.game, rows)))
            counts = count_fillings(job.game, rows)
            partitions += counts.partitions
            seatings += counts.seatings
    return Counts(partitions, seatings)

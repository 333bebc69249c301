"""The user's expressions in the search. It lists the stable multisets of shapes, and CP-SAT seats each of them."""

from collections.abc import Iterable, Iterator
from dataclasses import replace

from hdgmodel.model.expression import Together, conjuncts

from ..cpsat.model import CpSatModel
from ..encoding.builder import Purpose
from ..encoding.optimizing import Optimization
from ..encoding.shape.seats import Seats
from ..job import Job
from ..protocol import NoOutcome
from ..shapes.rows import Row
from ..shapes.settling import with_single_copies


def _silent(job: Job) -> Job:
    """The job without reports: a bound that is proved for one multiset does not hold for the game."""
    return replace(job, send=lambda event: None, workers=1)


def models_of(job: Job, multisets: Iterable[list[Row]], purpose: Purpose) -> Iterator[CpSatModel]:
    """A model for each multiset that might meet the constraints. Its rows seat only those who would stay."""
    game = job.game
    paired = job.question.paired_classes
    together = [
        {game.class_of[name] for name in part.agents}
        for part in conjuncts(game.constraints)
        if isinstance(part, Together)
    ]
    for multiset in multisets:
        # This is far quicker than building a model, and rules most multisets out.
        if not all(_can_sit_together(classes, multiset) for classes in together):
            continue

        staying = [_with_staying_vetoers(row) for row in multiset]
        every_duty_has_vetoers = all(all(row.owed) for row in staying)
        if every_duty_has_vetoers:
            rows = [part for row in staying for part in with_single_copies(row, paired, splits_all=True)]
            yield _model(job, rows, purpose)


def _can_sit_together(classes: set[int], rows: list[Row]) -> bool:
    """Whether some row is large enough for the classes, and all of them would stay in it."""
    return any(row.size >= len(classes) and row.stay.keys() >= classes for row in rows)


def _with_staying_vetoers(row: Row) -> Row:
    """A veto counts only if it is cast by someone who would stay."""
    return replace(row, owed=[vetoers.intersection(row.stay) for vetoers in row.owed])


def _model(job: Job, rows: list[Row], purpose: Purpose) -> CpSatModel:
    return CpSatModel(_silent(job), purpose, lambda builder: Seats(builder, job.game, rows).encoding(job.question))


def best_of(job: Job, multisets: Iterable[list[Row]]) -> NoOutcome | None:
    """Finds the best stable outcome over all multisets."""
    optimization = Optimization(_silent(job))
    for model in models_of(job, multisets, Purpose.DECIDE):
        optimization.settle(model)

    # Only now does the result hold for the whole game, and may be reported.
    optimization.job = job
    return optimization.conclude()

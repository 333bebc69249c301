"""The user's expressions in the search. It lists the stable multisets of shapes, and CP-SAT seats each of them."""

from collections.abc import Iterable, Iterator
from dataclasses import replace

from hdgmodel.errors import WrongAnswer
from hdgmodel.model.expression import Together, conjuncts

from ..cpsat.model import CpSatModel
from ..encoding.backends import MISJUDGED
from ..encoding.builder import Purpose
from ..encoding.optimizing import Optimization
from ..encoding.shape.seats import Seats
from ..job import Job
from ..protocol import NoOutcome
from ..shapes.rows import Row
from ..shapes.settling import with_single_copies


def _silent(job: Job) -> Job:
    """A bound for one multiset is none for the game, and the size of its model is of no interest."""
    return replace(job, send=lambda event: None, workers=1)


def models_of(job: Job, multisets: Iterable[list[Row]], purpose: Purpose) -> Iterator[CpSatModel]:
    """A model for each multiset that might meet the constraints. Its rows seat only those who would stay."""
    game, paired = job.game, job.question.paired_classes
    groups = [
        {game.class_of[name] for name in part.agents}
        for part in conjuncts(game.constraints)
        if isinstance(part, Together)
    ]
    for multiset in multisets:
        # This is far quicker than building a model, and rules most multisets out.
        if not all(any(row.size >= len(group) and row.stay.keys() >= group for row in multiset) for group in groups):
            continue
        # A veto counts only if it is cast by someone who would stay.
        staying = [replace(row, owed=[vetoers.intersection(row.stay) for vetoers in row.owed]) for row in multiset]
        if all(all(row.owed) for row in staying):
            rows = [part for row in staying for part in with_single_copies(row, paired, splits_all=True)]
            yield _model(job, rows, purpose)


def _model(job: Job, rows: list[Row], purpose: Purpose) -> CpSatModel:
    return CpSatModel(_silent(job), purpose, lambda builder: Seats(builder, job.game, rows).encoding(job.question))


def best_of(job: Job, multisets: Iterable[list[Row]]) -> NoOutcome | None:
    """Finds the best stable outcome over all multisets."""
    optimization = Optimization(_silent(job))
    for model in models_of(job, multisets, Purpose.DECIDE):
        if not optimization.is_settled_by(model):
            raise WrongAnswer(MISJUDGED)
    optimization.job = job
    return optimization.conclude()

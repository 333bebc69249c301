"""Makes a question's objective least in one model."""

from collections.abc import Callable

from hdgmodel.errors import NotApplicable, WrongAnswer
from hdgmodel.model.objectives import ANY_EXPRESSION, TOTAL_COST, WORST_COST, Objective
from hdgmodel.model.outcome import Seating
from hdgmodel.model.preference import Cost
from hdgmodel.solvers.job import Job
from hdgmodel.solvers.protocol import NO_OUTCOME, NoOutcome

from .goals import Levels, Stages
from .model import Model

MISJUDGED = "the model gives its best outcome a smaller value than the checker does"
SCALES: dict[Objective, Callable[[Job, Model], Stages | Levels]] = {
    TOTAL_COST: lambda job, model: Stages(job.game, model.charges(), model.largest_sum),
    WORST_COST: lambda job, model: Levels(model.charges()),
    ANY_EXPRESSION: lambda job, model: Stages(job.game, model.charges(), model.largest_sum),
}
"""For each objective that chooses among stable outcomes, how it becomes whole numbers."""


def aim_for_export(job: Job, model: Model) -> list[str]:
    """Puts the question's cost into the model, and returns the comments that say how to read its optimum."""
    if job.question.objective is None or job.question.counts_deviators:
        return []
    scale = SCALES[job.question.objective.kind](job, model)
    if not scale.is_exact:
        raise NotApplicable(
            "the common denominator of the costs is too large for one model in this engine, and a rounded model "
            "would answer another question; sat writes weights of any size, and optimize works in stages"
        )
    model.aim(scale.goal)
    return scale.legend(job.question.objective)


class Optimization:
    """The best outcome so far, over all the models of one run."""

    def __init__(self, job: Job, is_refuted: Callable[[Seating], bool] = lambda seating: False) -> None:
        """Starts a run. For a model that knows the preferences in part, `is_refuted` tells its unstable solutions."""
        self.job = job
        self.is_refuted = is_refuted
        self.to_beat = job.to_beat
        self.last: Seating = ()

    def receive(self, seating: Seating) -> None:
        """Passes a solution on, unless it is an unstable one where a stable one is asked for."""
        self.last = seating
        if self.job.question.counts_deviators or not self.is_refuted(seating):
            self.take(seating)

    def take(self, seating: Seating) -> Cost:
        """Gives an outcome to the checker, and returns its value."""
        value = self.job.found(seating)
        self.to_beat = value if self.to_beat is None else min(value, self.to_beat)
        return value

    def _raise_bound(self, bound: Cost) -> None:
        # A model that must beat a value says nothing of the outcomes above it.
        self.job.lower_bound(bound if self.to_beat is None else min(bound, self.to_beat))

    def _least_cost(self, model: Model) -> Cost | None:
        assert self.job.question.objective
        scale = SCALES[self.job.question.objective.kind](self.job, model)
        while True:
            self._raise_bound(scale.cost_at(0))
            to_beat = None if self.to_beat is None else scale.below(self.to_beat)
            if to_beat == 0:
                return None
            model.aim(scale.goal)
            least = model.minimize(self.receive, lambda value: self._raise_bound(scale.cost_at(value)), to_beat)
            if least is None or isinstance(scale, Levels) or scale.is_exact:
                return None if least is None else scale.cost_at(least)
            scale.advance(least)

    def is_settled_by(self, model: Model) -> bool:
        """Optimizes in the model, and says whether that ends the run. If not, the model has understated `last`."""
        if self.job.question.counts_deviators:
            least: Cost | None = model.minimize(
                self.receive, self._raise_bound, None if self.to_beat is None else int(self.to_beat)
            )
        else:
            least = self._least_cost(model)
        if least is None:
            return True
        self._raise_bound(least)
        return self.to_beat is not None and self.to_beat <= least

    def settle(self, model: Model) -> None:
        """Optimizes in a model that judges every outcome exactly, so that an understated one is a fault."""
        if not self.is_settled_by(model):
            raise WrongAnswer(MISJUDGED)

    def conclude(self) -> NoOutcome | None:
        """Declares the best outcome optimal, or returns `NO_OUTCOME` if there was none."""
        if self.to_beat is None:
            return NO_OUTCOME
        self.job.lower_bound(self.to_beat)
        return None

"""Makes a question's objective least in one model."""

from collections.abc import Callable

from hdgmodel.errors import NotApplicable
from hdgmodel.model.checker import find_deviations
from hdgmodel.model.objectives import TOTAL_COST
from hdgmodel.model.outcome import Seating, outcome_of
from hdgmodel.model.preference import Cost

from ..job import Job
from ..protocol import NO_OUTCOME, NoOutcome
from .goals import Levels, Stages
from .model import Model


def _scale_for(job: Job, model: Model) -> Stages | Levels:
    if job.question.objective is TOTAL_COST:
        return Stages(job.game, model.charges(), model.largest_sum)
    return Levels(job.game, model.charges())


def aim_for_export(job: Job, model: Model) -> list[str]:
    """Puts the question's cost into the model, and returns the comments that say how to read its optimum."""
    if not job.question.asks_for_costs:
        return []
    scale = _scale_for(job, model)
    if not scale.is_exact:
        raise NotApplicable(
            "the common denominator of the costs is too large for one model in this engine, and a rounded model "
            "would answer another question; sat writes weights of any size, and optimize works in stages"
        )
    model.aim(scale.goal)
    return scale.legend()


class Optimization:
    """The best outcome so far, over all the models of one run."""

    def __init__(self, job: Job, is_refuted: Callable[[Seating], bool] = lambda seating: False) -> None:
        """`is_refuted` tells the solutions that are unstable, of a model that knows the preferences in part."""
        self.job, self.is_refuted = job, is_refuted
        self.to_beat = job.to_beat
        self.last: Seating = ()

    def receive(self, seating: Seating) -> None:
        self.last, question = seating, self.job.question
        if question.asks_for_costs and self.is_refuted(seating):
            return
        assert question.objective
        outcome = outcome_of(question.game, seating)
        deviations = find_deviations(question, outcome) if question.counts_deviators else []
        value = question.objective.value_of(question.game, outcome, deviations)
        if self.to_beat is None or value < self.to_beat:
            self.to_beat = value
            self.job.found(seating)

    def _raise_bound(self, bound: Cost) -> None:
        # A model that must beat a value says nothing of the outcomes above it.
        self.job.lower_bound(bound if self.to_beat is None else min(bound, self.to_beat))

    def _least_cost(self, model: Model) -> Cost | None:
        scale = _scale_for(self.job, model)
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
        """If not, the model has understated its solution `last`."""
        if self.job.question.asks_for_costs:
            least = self._least_cost(model)
        else:
            least = model.minimize(self.receive, self._raise_bound, None if self.to_beat is None else int(self.to_beat))
        if least is None:
            return True
        self._raise_bound(least)
        return self.to_beat is not None and self.to_beat <= least

    def conclude(self) -> NoOutcome | None:
        if self.to_beat is None:
            return NO_OUTCOME
        self.job.lower_bound(self.to_beat)
        return None

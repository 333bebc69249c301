"""The least cost by column generation. A linear program puts prices on the agents, and those bound every partition."""

from dataclasses import replace

from hdgmodel.errors import GaveUp, WrongAnswer
from hdgmodel.model.concepts import NONE
from hdgmodel.model.objectives import TOTAL_COST, WORST_COST, Objective
from hdgmodel.model.preference import Cost
from hdgmodel.model.sizes import fitting_sizes

from ..cpsat.model import CpSatModel
from ..encoding.backends import MISJUDGED
from ..encoding.builder import Builder, Encoding, Purpose
from ..encoding.optimizing import Optimization
from ..encoding.shape.seats import Seats
from ..events import Bound, SolverEvent
from ..job import Job
from ..protocol import Backend
from .bounds import Selection, TotalCost, WorstCost
from .table import CostTable

PRICED: dict[Objective, type[TotalCost | WorstCost]] = {TOTAL_COST: TotalCost, WORST_COST: WorstCost}


def _best_within(selection: Selection, job: Job, table: CostTable) -> Cost | None:
    """Looks for a better partition with these seats only. Returns the least cost that is known then."""

    def send(event: SolverEvent) -> None:
        if isinstance(event, Bound) and selection.cost_of_others is not None:
            event = Bound(min(event.value, selection.cost_of_others))
        job.send(event)

    def encode(builder: Builder) -> Encoding:
        seats = Seats(builder, job.game, table.rows_of(selection.seats))
        return Encoding([], (), seats.decode, list, seats.charges)

    optimization = Optimization(replace(job, send=send))
    if not optimization.is_settled_by(CpSatModel(job, Purpose.DECIDE, encode)):
        raise WrongAnswer(MISJUDGED)
    return optimization.to_beat


class Pricing(Backend):
    def optimize(self, job: Job) -> None:
        if not fitting_sizes(job.game):
            raise GaveUp("no partition meets the bounds, so there is nothing to price")
        table = CostTable(job.game)
        job.built(shapes=len(table.heads))
        assert job.question.objective
        priced = PRICED[job.question.objective](job, table)
        if job.question.concepts != (NONE,):
            raise GaveUp("pricing has proved its bound; it finds outcomes only under the concept none")
        optimization = Optimization(job)
        priced.dive(optimization)
        best = optimization.to_beat
        for selection in priced.selections():
            job.progress(f"searching {selection.seats.sum():,} seats")
            best = _best_within(selection, replace(job, to_beat=best), table)
            bound = min(cost for cost in (best, selection.cost_of_others) if cost is not None)
            job.lower_bound(bound)
            if bound == best:
                return


BACKEND = Pricing()

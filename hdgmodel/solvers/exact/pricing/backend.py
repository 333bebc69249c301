"""The least cost by column generation. A linear program puts prices on the agents, and those bound every partition."""

from dataclasses import replace

from hdgmodel.errors import GaveUp
from hdgmodel.model.concepts import NONE
from hdgmodel.model.objectives import TOTAL_COST, WORST_COST, Objective
from hdgmodel.model.preference import Cost
from hdgmodel.model.sizes import fitting_sizes
from hdgmodel.solvers.encodings.builder import Builder, Encoding, Purpose
from hdgmodel.solvers.encodings.cpsat.model import CpSatModel
from hdgmodel.solvers.encodings.optimizing import Optimization
from hdgmodel.solvers.encodings.shape.seats import Seats
from hdgmodel.solvers.events import Bound, SolverEvent
from hdgmodel.solvers.job import Job
from hdgmodel.solvers.protocol import Backend

from .bounds import Selection, TotalCost, WorstCost
from .table import CostTable

METHODS: dict[Objective, type[TotalCost | WorstCost]] = {TOTAL_COST: TotalCost, WORST_COST: WorstCost}


def _best_within(selection: Selection, job: Job, table: CostTable) -> Cost | None:
    """Lets CP-SAT look for a better partition with the selected seats only. Returns the least cost known after that."""

    def send(event: SolverEvent) -> None:
        # What CP-SAT proves holds only for these seats. A partition with other seats may cost less.
        if isinstance(event, Bound) and selection.cost_of_others is not None:
            event = Bound(min(event.value, selection.cost_of_others))
        job.send(event)

    def encode(builder: Builder) -> Encoding:
        rows = table.rows_of(selection.seats)
        seats = Seats(builder, job.game, rows)
        return Encoding([], (), seats.decode, list, seats.charges)

    optimization = Optimization(replace(job, send=send))
    model = CpSatModel(job, Purpose.DECIDE, encode)
    optimization.settle(model)
    return optimization.to_beat


class Pricing(Backend):
    def optimize(self, job: Job) -> None:
        if not fitting_sizes(job.game):
            raise GaveUp("no partition meets the bounds, so there is nothing to price")

        # Step 1: list the costs.
        table = CostTable(job.game)
        job.built(shapes=len(table.heads))

        # Steps 2 to 4: prove a lower bound, which is reported as it rises.
        assert job.question.objective
        method = METHODS[job.question.objective](job, table)
        if job.question.concepts != (NONE,):
            raise GaveUp("pricing has proved its bound; it finds outcomes only under the concept none")

        # Step 5: find a good partition.
        optimization = Optimization(job)
        method.dive(optimization)
        best = optimization.to_beat

        # Step 6: search ever more seats, until no seat outside could do better.
        for selection in method.selections():
            job.progress(f"searching {selection.seats.sum():,} seats")
            best = _best_within(selection, replace(job, to_beat=best), table)
            bound = min(cost for cost in (best, selection.cost_of_others) if cost is not None)
            job.lower_bound(bound)
            if bound == best:
                return


BACKEND = Pricing()

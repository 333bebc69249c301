"""Lazy blockers: a model of the strict core knows the small blocking coalitions, and learns others from the checker."""

import numpy as np

from hdgmodel.errors import WrongAnswer
from hdgmodel.model.outcome import Seating
from hdgmodel.solvers.job import Job
from hdgmodel.solvers.shared.blocking import blocking_coalitions
from hdgmodel.solvers.shared.shapes.cases import Part
from hdgmodel.solvers.shared.shapes.strict_core.table import with_more_blockers


class LazyBlockers:
    """Holds a part of the dense table, and adds to its blockers by refinement. Other tables have nothing to learn."""

    def __init__(self, job: Job, part: Part | None) -> None:
        self.job = job
        self.part = part
        blockers = part and part.table.blockers
        self.is_complete = not blockers or blockers.are_all

    def criteria(self) -> Part | None:
        return self.part

    def _blockers_of(self, seating: Seating) -> set[tuple[int, ...]]:
        """Returns the heads by color of coalitions that block the seating."""
        game = self.job.game
        blockers = set()
        for members in blocking_coalitions(self.job.question, self.job.excused, seating):
            heads = [0] * len(game.heads)
            for index, agents in members.items():
                heads[game.class_colors[index]] += agents
            blockers.add(tuple(heads))
        return blockers

    def refutes(self, seating: Seating) -> bool:
        return not self.is_complete and bool(self._blockers_of(seating))

    def refine(self, seating: Seating) -> None:
        assert self.part and self.part.table.blockers
        table = self.part.table
        known = self.part.table.blockers.heads
        new = self._blockers_of(seating) - set(map(tuple, known.tolist()))
        if not new:
            raise WrongAnswer("the model has misjudged an outcome, although it knows all of its blocking coalitions")
        self.part = self.part._replace(table=with_more_blockers(self.job, table, np.array(sorted(new))))
        self.job.progress(f"refining: {len(known) + len(new):,} blocking coalitions")

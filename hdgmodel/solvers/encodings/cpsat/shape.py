"""The settings of CP-SAT that suit the shape formulation."""

from typing import Any

from hdgmodel.solvers.job import Job
from hdgmodel.solvers.shared.shapes.cases import Part

from ..builder import Purpose
from ..shape.formulation import encode_shapes
from .model import CpSatModel

MOST_COLORS_WITHOUT_RELAXATION = 8
"""With more, a game is a covering problem, which the linear relaxation decides."""


class ShapeModel(CpSatModel):
    """Holds the shape formulation in CP-SAT."""

    def __init__(self, job: Job, purpose: Purpose, part: Part | None) -> None:
        super().__init__(job, purpose, lambda builder: encode_shapes(builder, job, purpose, part))
        has_few_colors = len(job.game.heads) <= MOST_COLORS_WITHOUT_RELAXATION
        self.suits_clause_learning = part is not None and job.question.objective is None and has_few_colors

    def _solver(self, workers: int) -> Any:
        solver = super()._solver(workers)
        parameters = solver.parameters
        if not self.suits_clause_learning or parameters.cp_model_presolve:
            return solver

        # The seat ladders do the work. On them, each of these costs more time than it saves in conflicts.
        parameters.use_sat_inprocessing = False
        parameters.use_phase_saving = False
        if workers == 1:
            parameters.linearization_level = 0
        else:
            # A second worker keeps the relaxation, for the games and constraints that only a count refutes.
            parameters.subsolvers.extend(["no_lp", "default_lp"])
            parameters.num_full_subsolvers = 2
        return solver

"""Solves the formulations with CP-SAT. `SHAPE`, `ASSIGN` and `PAIRS` are `cpsat-shape`, `-assign` and `-pairs`."""

from ..assign.formulation import encode_assignment
from ..backends import AssignBackend, ShapeBackend
from ..pairs.backend import PairBackend
from ..pairs.blockers import Blockers
from ..shape.formulation import table_with_crews
from .model import CpSatModel
from .pairs import PairModel
from .shape import ShapeModel

SHAPE = ShapeBackend(table_with_crews, ShapeModel)
ASSIGN = AssignBackend(
    lambda job, criteria, purpose: CpSatModel(
        job, purpose, lambda builder: encode_assignment(builder, job, criteria, purpose)
    )
)
PAIRS = PairBackend(PairModel, Blockers)

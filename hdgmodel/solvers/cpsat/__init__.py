"""Solves both formulations with OR-Tools' CP-SAT. `SHAPE` is `cpsat-shape`, and `ASSIGN` is `cpsat-assign`."""

from ..encoding.assign.formulation import encode_assignment
from ..encoding.backends import AssignBackend, ShapeBackend
from ..encoding.shape.formulation import table_with_crews
from .model import CpSatModel
from .shape import ShapeModel

SHAPE = ShapeBackend(table_with_crews, ShapeModel)
ASSIGN = AssignBackend(
    lambda job, criteria, purpose: CpSatModel(
        job, purpose, lambda builder: encode_assignment(builder, job, criteria, purpose)
    )
)

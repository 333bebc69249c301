"""Solves both formulations with OR-Tools' CP-SAT. `SHAPE` is `cpsat-shape`, and `ASSIGN` is `cpsat-assign`."""

from ..encoding.assign.formulation import encode_assignment
from ..encoding.backends import AssignBackend, ShapeBackend
from ..encoding.shape.formulation import encode_shapes
from .model import CpSatModel

SHAPE = ShapeBackend(
    lambda job, purpose: CpSatModel(job, purpose, lambda builder: encode_shapes(builder, job, purpose))
)
ASSIGN = AssignBackend(
    lambda job, criteria, purpose: CpSatModel(
        job, purpose, lambda builder: encode_assignment(builder, job, criteria, purpose)
    )
)

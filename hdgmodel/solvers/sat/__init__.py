"""Solves both formulations as clauses, with PySAT. `SHAPE` is `sat-shape`, and `ASSIGN` is `sat-assign`."""

from ..encoding.assign.formulation import encode_assignment
from ..encoding.backends import AssignBackend, ShapeBackend
from ..encoding.shape.formulation import encode_shapes
from .model import SatModel

SHAPE = ShapeBackend(lambda job, purpose: SatModel(job, lambda builder: encode_shapes(builder, job, purpose)))
ASSIGN = AssignBackend(
    lambda job, criteria, purpose: SatModel(job, lambda builder: encode_assignment(builder, job, criteria, purpose))
)

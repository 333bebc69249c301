"""Solves both formulations as clauses, with PySAT. `SHAPE` is `sat-shape`, and `ASSIGN` is `sat-assign`."""

from ..encoding.assign.formulation import encode_assignment
from ..encoding.backends import AssignBackend, ShapeBackend
from ..encoding.shape.formulation import encode_shapes, table_with_crews
from .model import SatModel

SHAPE = ShapeBackend(
    table_with_crews,
    lambda job, purpose, part: SatModel(job, lambda builder: encode_shapes(builder, job, purpose, part)),
)
ASSIGN = AssignBackend(
    lambda job, criteria, purpose: SatModel(job, lambda builder: encode_assignment(builder, job, criteria, purpose))
)

"""Solves the formulations with PySAT. `SHAPE`, `ASSIGN` and `PAIRS` are `sat-shape`, `-assign` and `-pairs`."""

from ..assign.formulation import encode_assignment
from ..backends import AssignBackend, ShapeBackend
from ..pairs.backend import PairBackend
from ..pairs.blockers import Blockers
from ..shape.formulation import encode_shapes, table_with_crews
from .model import SatModel
from .pairs import pair_model

SHAPE = ShapeBackend(
    table_with_crews,
    lambda job, purpose, part: SatModel(job, lambda builder: encode_shapes(builder, job, purpose, part)),
)
ASSIGN = AssignBackend(
    lambda job, criteria, purpose: SatModel(job, lambda builder: encode_assignment(builder, job, criteria, purpose))
)
PAIRS = PairBackend(pair_model, Blockers)

"""Both formulations as answer set programs. Python writes the facts; the rules are in `encodings/`."""

from ..encoding.backends import AssignBackend, ShapeBackend
from .assign import assignment_model
from .shape import shape_model

SHAPE = ShapeBackend(shape_model)
ASSIGN = AssignBackend(assignment_model)

"""Solves both formulations with clingo. Python writes the facts; the rules are in `encodings/`.

`SHAPE` is the solver `asp-shape`, and `ASSIGN` is `asp-assign`.
"""

from ..encoding.backends import AssignBackend, ShapeBackend
from .assign import assignment_model
from .shape import shape_model
from .table_facts import plain_table

SHAPE = ShapeBackend(plain_table, shape_model)
ASSIGN = AssignBackend(assignment_model)

"""Solves the formulations with clingo. Python writes the facts; the rules are in `encodings/`.

`SHAPE` is the solver `asp-shape`, `ASSIGN` is `asp-assign`, and `PAIRS` is `asp-pairs`.
"""

from ..backends import AssignBackend, ShapeBackend
from ..pairs.backend import PairBackend
from ..pairs.blockers import Blockers
from .assign import assignment_model
from .pairs import pair_model
from .shape import shape_model
from .table_facts import plain_table

SHAPE = ShapeBackend(plain_table, shape_model)
ASSIGN = AssignBackend(assignment_model)
PAIRS = PairBackend(pair_model, Blockers, repeats_outcomes=False)

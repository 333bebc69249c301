"""The arrays of one run. The comments give each array's shape in brackets.

Agents are sorted by color. Each coalition has a *row*, and there are always empty rows to spare.
"""

from typing import Any, NamedTuple

import numpy as np

from hdgmodel.model.game import Limits
from hdgmodel.solvers.shared.arrays import Array

from .conditions import Conditions

NOBODY = -1
HEEDLESS = 1e100
"""At this temperature every step is kept, whatever it costs."""
ENDLESS = 2**60

STATUS = np.dtype(
    [
        # What the caller asks for.
        ("temperature", np.float64),
        ("goal", np.float64),  # The run ends at this cost,
        ("patience", np.int64),  # or after this much work without an improvement.
        ("is_mending", np.int64),  # Only then may a step break a constraint.
        # How far the run has come.
        ("random", np.uint64),
        ("work", np.int64),  # One for each step, and what the objective adds. It stands in for the clock.
        ("cost", np.float64),
        ("least", np.float64),  # The least cost so far.
        ("improved_at", np.int64),  # The work done when `least` last fell.
        ("is_best_unsaved", np.int64),  # Whether `best_row_of` is still to be copied from `row_of`.
        ("needs_help", np.int64),  # An objective sets this if it cannot go on without Python.
        ("coalitions", np.int64),
        ("nontrivial", np.int64),
        # The step on trial.
        ("allowance", np.float64),  # It is kept if the cost rises by no more than this.
        ("movers", np.int64),
        ("touched", np.int64),
        ("opened", np.int64),  # The touched rows that were empty.
        ("resized", np.int64),  # It is 0 as long as there is no step.
        ("misfits", np.int64),  # The coalitions that it makes too small or too large.
        ("added_coalitions", np.int64),
        ("added_nontrivial", np.int64),
    ],
    align=True,
)


class Rules(NamedTuple):
    """Holds the constraints. A *bond* is the agents of one `apart`, or two agents who belong together."""

    exist: bool
    next_mate: Array  # [agents] Those who belong together form a ring. Anyone else is its own mate.
    is_together: Array  # [bonds]
    member_start: Array  # [bonds + 1] Bond b has the members from entry b up to entry b + 1.
    members: Array
    bond_start: Array  # [agents + 1] Likewise for each agent's bonds.
    bonds: Array
    conditions: Conditions


class Seats(NamedTuple):
    """Holds a partition and the step on trial. Between two steps, each array `new_...` equals its twin."""

    status: Any  # One record of the type STATUS.
    limits: Limits
    rules: Rules
    color_of: Array  # [agents]
    color_start: Array  # [colors + 1] Color c has the agents from entry c up to entry c + 1.

    row_of: Array  # [agents]
    best_row_of: Array  # [agents] The partition that had the least cost.
    size: Array  # [rows]
    first: Array  # [rows] The first member, or NOBODY.
    after: Array  # [agents] The next member of the same row, or NOBODY.
    before: Array  # [agents] The previous one, or NOBODY.
    rows: Array  # [rows] All rows. The first `status.coalitions` have members.
    place_of: Array  # [rows] Where the row stands in `rows`.

    # The step on trial.
    new_row_of: Array  # [agents]
    new_size: Array  # [rows]
    movers: Array  # [agents] The first `status.movers` are the agents who change their row.
    touched: Array  # [rows] The first `status.touched` are the rows that someone leaves or enters.
    is_touched: Array  # [rows]

    # Room to work in.
    listed: Array  # [agents] What `list_members` returns.
    values: Array  # The values of `Conditions`. Its entries for the colors are 0 between two uses.


def record_of(fields: np.dtype[Any]) -> Any:
    """Makes a record of zeros, which Python and the kernels can both change."""
    return np.zeros(1, fields).view(np.recarray)[0]

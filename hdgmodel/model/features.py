"""What a game may have besides agents and preferences. A solver takes only the features that it declares."""

from collections.abc import Callable
from typing import NamedTuple

from .expression import Apart, Every, Together
from .game import Game


class Feature(NamedTuple):
    """Something that changes a game's answers, so that a solver must not overlook it."""

    name: str
    """It completes "The solver does not handle …"."""
    is_in: Callable[[Game], bool]


BOUNDS = Feature("bounds", lambda game: bool(game.bounds.to_dict()))
CONSTRAINTS = Feature("constraints", lambda game: bool(game.constraints))
GENERAL_CONSTRAINTS = Feature(
    "constraints other than together, apart and every",
    lambda game: not game.constraint_kinds <= {Together, Apart, Every},
)
FEATURES = [BOUNDS, CONSTRAINTS, GENERAL_CONSTRAINTS]

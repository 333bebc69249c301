"""Reads what a user wants to be least or largest."""

from hdgmodel.errors import InputError
from hdgmodel.model.evaluation import objective_of
from hdgmodel.model.game import Game
from hdgmodel.model.objectives import Objective, objective_named
from hdgmodel.model.question import require_game

from ..fields import at
from .expression_parser import ExpressionReader


def read_objective(
    game: Game, objective: object = None, minimize: object = None, maximize: object = None, is_recorded: bool = False
) -> Objective | None:
    """Returns the one objective that these arguments ask for, if any."""
    arguments = {"objective": objective, "minimize": minimize, "maximize": maximize}
    given = [keyword for keyword, value in arguments.items() if value is not None]
    if len(given) > 1:
        raise InputError(f"{' and '.join(given)} are given, but there is one objective; add the terms up with weights")
    if not given or objective is not None:
        return objective_named(objective) if given else None
    with at(given[0]):
        expression = ExpressionReader(require_game(game), is_recorded).read(arguments[given[0]])
    return objective_of(expression, 1 if maximize is None else -1)

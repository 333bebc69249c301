"""A game together with the objectives that are written in its names."""

from __future__ import annotations

from collections.abc import Iterable
from typing import NamedTuple

from hdgmodel.formats.language.expression_parser import ExpressionReader
from hdgmodel.model.evaluation import objective_of
from hdgmodel.model.expression import Expression
from hdgmodel.model.game import Game
from hdgmodel.model.objectives import Objective

SIGNS = {"minimize": 1, "maximize": -1}


class Case(NamedTuple):
    game: Game
    goals: tuple[tuple[str, Expression], ...] = ()
    """Each is a key of `SIGNS` with an expression."""

    def with_goals(self, goals: Iterable[tuple[str, str]]) -> Case:
        reader = ExpressionReader(self.game)
        added = [(direction, reader.read(text)) for direction, text in goals]
        return Case(self.game, tuple(dict.fromkeys((*self.goals, *added))))

    def objectives(self) -> tuple[Objective, ...]:
        """Each call makes new ones, and objectives are compared by identity."""
        return tuple(objective_of(expression, SIGNS[direction]) for direction, expression in self.goals)

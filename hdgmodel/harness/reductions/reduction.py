"""What every reduction gives."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from hdgmodel.errors import InputError
from hdgmodel.formats.games.game_reader import read_game_quietly
from hdgmodel.model.checker import find_deviations, find_problems
from hdgmodel.model.concepts import INDIVIDUAL, Concept
from hdgmodel.model.game import Game
from hdgmodel.model.outcome import Outcome
from hdgmodel.model.question import Question


@dataclass(frozen=True)
class Reduction:
    document: dict[str, Any]
    decode: Callable[[Outcome], dict[str, Any]]
    weakest_stability: Concept = INDIVIDUAL
    """The weakest kind of stability for which the outcome is sure to hold a solution."""
    notes: Sequence[str] = ()
    witness: Callable[[Mapping[str, str]], Outcome] | None = None

    @cached_property
    def game(self) -> Game:
        return read_game_quietly(self.document)

    def solution(self, outcome: Outcome) -> dict[str, Any]:
        if problems := find_problems(self.game, outcome):
            raise InputError(f"not an outcome of this reduction's game: {problems[0]}")
        if find_deviations(Question(self.game, (self.weakest_stability,)), outcome):
            raise InputError(f"the outcome fails {self.weakest_stability.name} stability, so it holds no solution")
        return self.decode(outcome)

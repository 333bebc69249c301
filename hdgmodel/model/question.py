"""What is asked about a game. The user's words become a question once; below that, nobody compares text."""

from __future__ import annotations

from dataclasses import dataclass

from hdgmodel.errors import InputError, quoted

from .concepts import NASH, Concept, concepts_named
from .game import Game
from .moves import Moves, moves_named
from .objectives import COSTS, DEVIATORS, Objective, require_costs


def require_game(game: object) -> Game:
    if not isinstance(game, Game):
        raise InputError(f"expected a Game, not {quoted(game)}; make one with hdgmodel.load or Game.from_dict")
    return game


@dataclass(frozen=True)
class Question:
    game: Game
    concepts: tuple[Concept, ...] = (NASH,)
    """An outcome is stable if all of them hold."""
    moves: Moves = Moves.ANY
    objective: Objective | None = None

    @classmethod
    def of(cls, game: object, stability: object, moves: object = "any", objective: Objective | None = None) -> Question:
        """From the arguments of a user, which may be anything."""
        question = cls(require_game(game), concepts_named(stability), moves_named(moves), objective)
        if question.asks_for_costs:
            require_costs(question.game)
        return question

    @property
    def counts_deviators(self) -> bool:
        """Whether an outcome with deviators is an answer."""
        return self.objective is DEVIATORS

    @property
    def asks_for_costs(self) -> bool:
        return self.objective in COSTS

    @property
    def stability(self) -> str:
        """The concepts as a user names them."""
        return ",".join(concept.name for concept in self.concepts)

"""Defines what is asked about a game. The user's words become a question once; below that, nobody compares text."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any, TypeVar

from hdgmodel.errors import InputError, InternalError, quoted

from .concepts import NASH, NONE, Concept, Family, concepts_named
from .expression import Expression
from .game import Game
from .moves import Moves, moves_named
from .objectives import COSTS, DEVIATORS, Objective, require_costs

Entry = TypeVar("Entry")


def require_game(game: object) -> Game:
    """Returns the argument if it is a `Game`, and otherwise raises `InputError`."""
    if not isinstance(game, Game):
        raise InputError(f"expected a Game, not {quoted(game)}; make one with hdgmodel.load or Game.from_dict")
    return game


@dataclass(frozen=True)
class Question:
    """Joins a game with the concepts of stability, the kind of moves and the objective, if there is one."""

    game: Game
    concepts: tuple[Concept, ...] = (NASH,)
    """An outcome is stable if all of them hold."""
    moves: Moves = Moves.ANY
    objective: Objective | None = None
    terms: tuple[Expression, ...] = ()
    """An open model has to state these too, so that its user can refer to them."""

    @classmethod
    def of(cls, game: object, stability: object, moves: object = "any", objective: Objective | None = None) -> Question:
        """Makes a question from a user's arguments, which may be anything.

        Raises:
            InputError: The game is no `Game`, or a concept or the kind of moves is unknown.
            NotApplicable: The objective or a constraint speaks of costs, but some preference has none.
        """
        question = cls(require_game(game), concepts_named(stability), moves_named(moves)).with_objective(objective)
        if question.reads_costs:
            require_costs(question.game)
        return question

    def with_objective(self, objective: Objective | None) -> Question:
        """Returns the question with this objective. The agents that it names become classes of their own."""
        if objective is None or objective.expression is None:
            return replace(self, objective=objective)
        return replace(self, objective=objective, game=self.game.singling_out(objective.expression.agents))

    def with_terms(self, terms: tuple[Expression, ...]) -> Question:
        """Returns the question with these terms. The agents that they name become classes of their own."""
        agents = frozenset[str]().union(*(term.agents for term in terms))
        question = replace(self, terms=terms, game=self.game.singling_out(agents))
        if question.reads_costs:
            require_costs(question.game)
        return question

    def asks_for(self, *families: Family) -> bool:
        """Tells whether one of the concepts belongs to one of these families."""
        return any(isinstance(concept, families) for concept in self.concepts)

    def by_family(self, table: Mapping[Family, Entry]) -> list[tuple[Any, Entry]]:
        """Pairs each concept with its family's entry. There is no default: another's could give a wrong "none"."""
        concepts = [concept for concept in self.concepts if concept is not NONE]
        for concept in concepts:
            if type(concept) not in table:
                raise InternalError(f"there is no encoder for {concept.name} stability")
        return [(concept, table[type(concept)]) for concept in concepts]

    @property
    def expressions(self) -> tuple[Expression, ...]:
        """Returns the expressions that a model has to state: the constraints, the terms and the user's objective."""
        own = self.objective.expression if self.objective else None
        return self.game.constraints + self.terms + (() if own is None else (own,))

    @property
    def paired_classes(self) -> frozenset[int]:
        """Returns the classes of the agents that some expression names in `together` or `apart`."""
        return frozenset(self.game.class_of[name] for text in self.expressions for name in text.paired_agents)

    @property
    def reads_costs(self) -> bool:
        """Tells whether the objective or a constraint needs the agents' costs."""
        return self.asks_for_costs or any(expression.reads_costs for expression in self.expressions)

    @property
    def counts_deviators(self) -> bool:
        """Tells whether the fewest deviators are sought, so that an unstable outcome is an answer too."""
        return self.objective is DEVIATORS

    @property
    def asks_for_costs(self) -> bool:
        """Tells whether the objective is a cost, which is made least among the stable outcomes."""
        return self.objective in COSTS

    @property
    def stability(self) -> str:
        """Returns the names of the concepts, joined by commas as a user writes them."""
        return ",".join(concept.name for concept in self.concepts)

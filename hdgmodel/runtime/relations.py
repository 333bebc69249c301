"""How questions relate. Each relation leads to *wider* questions: whatever outcome answers the given one answers them.

docs/methods/auto.md shows the table, and a test holds each row against brute force.
"""

from collections.abc import Callable, Iterator
from dataclasses import replace
from typing import NamedTuple

from hdgmodel.model.concepts import WEAKER
from hdgmodel.model.game import Bounds
from hdgmodel.model.implied_bounds import implied_bounds
from hdgmodel.model.moves import IGNORED_UNDER, NUMBER_BOUNDS, SIZE_BOUNDS, Moves
from hdgmodel.model.question import Question
from hdgmodel.render.phrases import adjective

FEWER_MOVES = {Moves.ANY: Moves.PERMISSIBLE, Moves.PERMISSIBLE: Moves.FEASIBLE}


class Relation(NamedTuple):
    change: str  # what `widen` does, in the words of the manual's table
    widen: Callable[[Question], list[Question]]
    reason: str  # why no outcome is lost


class Related(NamedTuple):
    """A wider question without an objective. Its game has the same classes, so that seatings carry over."""

    question: Question
    reasons: tuple[str, ...] = ()

    def description(self, asked: Question) -> str:
        """Says what the wider question wants of an outcome, such as "Nash stable without the constraints"."""
        game = self.question.game
        dropped = [name for name in asked.game.bounds.to_dict() if name not in game.bounds.to_dict()]
        if asked.game.constraints and not game.constraints:
            kept = " and ".join(name for name in implied_bounds(asked) if name not in dropped)
            dropped.insert(0, f"the constraints (but with the {kept} that they imply)" if kept else "the constraints")
        stable = adjective(self.question.stability, self.question.moves.value)
        return f"{stable} without {' and '.join(dropped)}" if dropped else stable


def _without_constraints(question: Question) -> list[Question]:
    game = question.game
    if not game.constraints:
        return []
    return [replace(question, game=game.with_constraints_lifted())]


def _without_bounds(names: tuple[str, ...], *under: Moves) -> Callable[[Question], list[Question]]:
    def widen(question: Question) -> list[Question]:
        has_one = not question.game.bounds.to_dict().keys().isdisjoint(names)
        if not has_one or question.moves not in under:
            return []
        return [replace(question, game=question.game.with_bounds(**dict.fromkeys(names)))]

    return widen


def _each_concept(question: Question) -> list[Question]:
    concepts = question.concepts if len(question.concepts) > 1 else ()
    return [replace(question, concepts=(concept,)) for concept in concepts]


def _weaker_concepts(question: Question) -> list[Question]:
    concepts = WEAKER.get(question.concepts[0], ()) if len(question.concepts) == 1 else ()
    return [replace(question, concepts=(concept,)) for concept in concepts]


def _fewer_moves(question: Question) -> list[Question]:
    return [replace(question, moves=FEWER_MOVES[question.moves])] if question.moves in FEWER_MOVES else []


def _any_moves(question: Question) -> list[Question]:
    game = question.game
    is_unbounded = game.limits == Bounds().limits_for(game.size)
    return [replace(question, moves=Moves.ANY)] if is_unbounded and question.moves is not Moves.ANY else []


RELATIONS = [
    Relation("no constraints", _without_constraints, "constraints only filter outcomes"),
    Relation(
        "no bound on a number of coalitions, unless moves are feasible",
        _without_bounds(NUMBER_BOUNDS, *IGNORED_UNDER[NUMBER_BOUNDS]),
        "bounds on the number of coalitions only filter outcomes",
    ),
    Relation(
        "no bound on sizes, under any moves",
        _without_bounds(SIZE_BOUNDS, *IGNORED_UNDER[SIZE_BOUNDS]),
        "bounds on sizes only filter outcomes",
    ),
    Relation("one concept of a combination", _each_concept, "a combination needs each of its concepts"),
    Relation("a weaker concept", _weaker_concepts, "the stronger concept implies the weaker"),
    Relation("the next kind of moves", _fewer_moves, "with fewer moves, no outcome becomes unstable"),
    Relation("any moves, if no bound binds", _any_moves, "without bounds, all kinds of moves are the same"),
]


def _key(question: Question) -> tuple[object, ...]:
    """Holds all that a relation may change. Comparing whole games would be slow."""
    return bool(question.game.constraints), question.game.bounds, question.concepts, question.moves


def related_questions(question: Question) -> Iterator[Related]:
    """Yields the question without its objective, and then all that the relations lead to, the nearest first."""
    queue = [Related(replace(question, objective=None))]
    seen = {_key(question)}
    for related in queue:
        yield related
        for relation in RELATIONS:
            for wider in relation.widen(related.question):
                if _key(wider) not in seen:
                    seen.add(_key(wider))
                    queue.append(Related(wider, (*related.reasons, relation.reason)))

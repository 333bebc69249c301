"""What a solver declares that it can answer. It refuses everything else."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass
from enum import Enum

from hdgmodel.model.concepts import Concept, Move, needs_more_than_vetoes
from hdgmodel.model.features import BOUNDS, CONSTRAINTS, FEATURES, GENERAL_CONSTRAINTS, Feature
from hdgmodel.model.moves import Moves
from hdgmodel.model.objectives import ANY_EXPRESSION, DEVIATORS, TOTAL_COST, WORST_COST, Objective
from hdgmodel.model.oracle import Oracle
from hdgmodel.model.preference import ClosestOnTraits, ClosestOwnShare, ClosestTo, Preference, Ranking, Utility
from hdgmodel.model.question import Question
from hdgmodel.model.votes import Conditions

RANKED = (Ranking, ClosestTo, ClosestOwnShare, ClosestOnTraits, Utility, Oracle)
"""A new kind joins these once all solvers with the default have been tested on it."""


class Task(Enum):
    SOLVE = "solve"
    COUNT = "count"
    ENUMERATE = "enumerate"
    OPTIMIZE = "optimize"
    EXPORT = "export"
    EXPLAIN = "explain"
    """To solve while some classes are excused."""
    PROVE = "prove"
    CERTIFY = "certify"
    """To write a certificate that no partition has fewer deviators than `to_certify`."""


@dataclass(frozen=True)
class Support:
    """Each of these tasks, for each of these concepts, kinds of move, objectives, preferences and features."""

    tasks: tuple[Task, ...]
    concepts: tuple[Concept, ...]
    moves: tuple[Moves, ...] = (Moves.ANY,)
    objectives: tuple[Objective, ...] = ()
    combines: bool = False
    """Whether several of the concepts may be asked for at once."""
    preferences: tuple[type[Preference], ...] = RANKED
    features: tuple[Feature, ...] = (BOUNDS,)
    """The defaults are for a solver that knows the bounds, and only asks preferences for their ranks."""
    conditions: Conditions = Conditions.VETOES
    """It also takes every concept of one agent whose condition goes beyond vetoes, up to this kind."""
    only_together: bool = False
    """Whether the concepts are one combination, of which no part may be asked for by itself."""

    def takes_together(self, concepts: Sequence[Concept]) -> bool:
        if self.only_together:
            return set(concepts) == set(self.concepts)
        return (self.combines or len(concepts) == 1) and all(map(self.takes, concepts))

    def takes(self, concept: Concept) -> bool:
        if concept in self.concepts:
            return True
        return (
            isinstance(concept, Move) and needs_more_than_vetoes(concept) and concept.condition.kind <= self.conditions
        )


GENERAL_TASKS = (Task.SOLVE, Task.COUNT, Task.ENUMERATE, Task.OPTIMIZE, Task.EXPLAIN)
ALL_MOVES = tuple(Moves)
AMONG_STABLE = (TOTAL_COST, WORST_COST, ANY_EXPRESSION)
ANY_CONSTRAINTS = (BOUNDS, CONSTRAINTS, GENERAL_CONSTRAINTS)


def full_support(
    concepts: tuple[Concept, ...],
    tasks: tuple[Task, ...],
    preferences: tuple[type[Preference], ...] = RANKED,
    conditions: Conditions = Conditions.VETOES,
) -> Support:
    """These concepts and tasks, with every combination, kind of moves, objective and constraint."""
    objectives = (DEVIATORS, *AMONG_STABLE)
    return Support(tasks, concepts, ALL_MOVES, objectives, True, preferences, ANY_CONSTRAINTS, conditions)


def reason_to_refuse(supports: Sequence[Support], task: Task, question: Question) -> str | None:
    """Why none of these declarations covers the question, to follow a solver's name. None if one does."""
    game = question.game
    objective = question.objective
    able = [support for support in supports if task in support.tasks]
    if not able:
        return f"cannot {task.value}"
    able = [support for support in able if support.takes_together(question.concepts)]
    if not able:
        return f"does not handle {question.stability} stability"

    # Each need is a field of `Support`, what that field has to hold, and the words for a refusal.
    needs: list[tuple[str, Collection[object], str]] = [("moves", [question.moves], f"{question.moves.value} moves")]
    if objective:
        needs.append(("objectives", [objective.kind], f"the objective {objective.kind.name}"))
    for kind in game.preference_kinds:
        needs.append(("preferences", [kind], f"preferences of the kind {kind.__name__}"))
    for feature in FEATURES:
        if feature.is_in(game):
            needs.append(("features", [feature], feature.name))

    # One declaration has to meet all needs together.
    for declaration, needed, words in needs:
        able = [support for support in able if all(item in getattr(support, declaration) for item in needed)]
        if not able:
            return f"does not handle {words}"
    return None

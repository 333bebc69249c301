"""What a solver declares that it can answer. It refuses everything else."""

from collections.abc import Sequence
from dataclasses import dataclass
from enum import Enum

from hdgmodel.model.concepts import Concept
from hdgmodel.model.moves import Moves
from hdgmodel.model.objectives import Objective
from hdgmodel.model.question import Question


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
    """To write a certificate that no partition has fewer deviators than `to_beat`."""


@dataclass(frozen=True)
class Support:
    """Each of these tasks, for each of these concepts, kinds of move and objectives."""

    tasks: tuple[Task, ...]
    concepts: tuple[Concept, ...]
    moves: tuple[Moves, ...] = (Moves.ANY,)
    objectives: tuple[Objective, ...] = ()
    combines: bool = False
    """Whether several of the concepts may be asked for at once."""


def lack(supports: Sequence[Support], task: Task, question: Question) -> str | None:
    """Why none of these declarations covers the question, to follow a solver's name. None if one does."""
    able = [support for support in supports if task in support.tasks]
    if not able:
        return f"cannot {task.value}"
    able = [support for support in able if support.combines or len(question.concepts) == 1]
    able = [support for support in able if set(question.concepts) <= set(support.concepts)]
    if not able:
        return f"does not handle {question.stability} stability"
    able = [support for support in able if question.moves in support.moves]
    if not able:
        return f"does not handle {question.moves.value} moves"
    if question.objective and not any(question.objective in support.objectives for support in able):
        return f"does not handle the objective {question.objective.name}"
    return None

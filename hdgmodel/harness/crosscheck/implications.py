"""Holds the answers to different questions against each other. This can catch a fault that all solvers share."""

from itertools import permutations

from hdgmodel.model import concepts
from hdgmodel.model.concepts import Concept
from hdgmodel.model.moves import Moves
from hdgmodel.model.question import Question

from .comparison import Comparison, Fault

FEWER_AND_FEWER_MOVES = [Moves.ANY, Moves.PERMISSIBLE, Moves.FEASIBLE]


def _consequences(concept: Concept) -> set[Concept]:
    return {concept}.union(*map(_consequences, concepts.WEAKER.get(concept, ())))


def _most_moves(concept: Concept, moves: Moves) -> Moves:
    """The widest kind of moves that means the same for this concept."""
    if concept in concepts.ONE_AGENT:
        return moves
    if concept in concepts.CORES and moves is not Moves.ANY:
        return Moves.PERMISSIBLE
    return Moves.ANY


def implies(strong: Question, weak: Question) -> bool:
    position = FEWER_AND_FEWER_MOVES.index
    following = {concepts.NONE}
    for concept in strong.concepts:
        if position(_most_moves(concept, strong.moves)) <= position(weak.moves):
            following |= _consequences(concept)
    return set(weak.concepts) <= following


def _contradiction(strong: Comparison, weak: Comparison) -> Fault | None:
    for (task, objective), first in strong.witnesses.items():
        second = weak.witnesses.get((task, objective))
        if second is None:
            continue
        if not set(first.answer.seatings) <= set(second.answer.seatings):
            words = f"lists an outcome that {second.solver} lacks"
        elif first.answer.has_outcome and not second.answer.has_outcome:
            words = f"has an outcome where {second.solver} has none"
        elif objective and first.answer.has_outcome and (first.answer.optimum or 0) < (second.answer.optimum or 0):
            # An optimum carries the sign, so the stronger question's is no smaller under a maximum either.
            ours, theirs = (objective.sign * (witness.answer.optimum or 0) for witness in (first, second))
            noun = objective.noun if objective.sign > 0 else f"largest {objective.noun}"
            words = f"has {ours} as the {noun} where {second.solver} has {theirs}"
        else:
            continue
        return Fault(task, tuple(dict.fromkeys((first.solver, second.solver))), f"{first.solver} {words}")
    return None


def broken_implication(answered: list[tuple[Question, Comparison]]) -> tuple[list[Question], Fault] | None:
    """Two questions about one game, the stronger first, whose answers cannot both be right."""
    for (strong, strong_answers), (weak, weak_answers) in permutations(answered, 2):
        fault = _contradiction(strong_answers, weak_answers) if implies(strong, weak) else None
        if fault:
            names = [f"{question.stability} with {question.moves.value} moves" for question in (strong, weak)]
            return [strong, weak], fault._replace(text=f"{names[0]} implies {names[1]}, but {fault.text}")
    return None

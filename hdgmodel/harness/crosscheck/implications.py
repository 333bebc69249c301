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
    if isinstance(concept, concepts.Move):
        return moves
    if isinstance(concept, concepts.Block) and moves is not Moves.ANY:
        return Moves.PERMISSIBLE
    return Moves.ANY


def implies(strong: Question, weak: Question) -> bool:
    """Whether every outcome that is stable for `strong` is stable for `weak`."""
    position = FEWER_AND_FEWER_MOVES.index
    following = {concepts.NONE}
    for concept in strong.concepts:
        if position(_most_moves(concept, strong.moves)) <= position(weak.moves):
            following |= _consequences(concept)
    if concepts.NASH in following:
        following |= {concept for concept in weak.concepts if isinstance(concept, concepts.Move)}
    return set(weak.concepts) <= following


def _contradiction(strong: Comparison, weak: Comparison) -> Fault | None:
    """The weaker question must have all outcomes of the stronger one, and an optimum that is no worse."""
    for (task, objective), (strong_solver, strong_answer) in strong.witnesses.items():
        if (task, objective) not in weak.witnesses:
            continue
        weak_solver, weak_answer = weak.witnesses[task, objective]

        # An optimum carries the sign, so smaller is better under a maximum too.
        strong_optimum = strong_answer.optimum or 0
        weak_optimum = weak_answer.optimum or 0
        if not set(strong_answer.seatings) <= set(weak_answer.seatings):
            words = f"lists an outcome that {weak_solver} lacks"
        elif strong_answer.has_outcome and not weak_answer.has_outcome:
            words = f"has an outcome where {weak_solver} has none"
        elif objective and strong_answer.has_outcome and strong_optimum < weak_optimum:
            sign = objective.sign
            noun = objective.noun if sign > 0 else f"largest {objective.noun}"
            words = f"has {sign * strong_optimum} as the {noun} where {weak_solver} has {sign * weak_optimum}"
        else:
            continue
        solvers = tuple(dict.fromkeys((strong_solver, weak_solver)))
        return Fault(task, solvers, f"{strong_solver} {words}")
    return None


def broken_implication(answered: list[tuple[Question, Comparison]]) -> tuple[list[Question], Fault] | None:
    """Two questions about one game, the stronger first, whose answers cannot both be right."""
    for (strong, strong_answers), (weak, weak_answers) in permutations(answered, 2):
        fault = _contradiction(strong_answers, weak_answers) if implies(strong, weak) else None
        if fault:
            names = [f"{question.stability} with {question.moves.value} moves" for question in (strong, weak)]
            return [strong, weak], fault._replace(text=f"{names[0]} implies {names[1]}, but {fault.text}")
    return None

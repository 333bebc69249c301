"""What to try when no outcome is stable."""

from hdgmodel.model import concepts
from hdgmodel.model.moves import Moves
from hdgmodel.model.question import Question

AFTER_CONSTRAINTS = "Next: `hdgmodel explain` says whether the constraints are to blame, and which."


def _feasible_moves_ask_less(question: Question) -> bool:
    if not question.game.bounds.to_dict() or question.moves is Moves.FEASIBLE:
        return False
    if any(concept in concepts.ONE_AGENT for concept in question.concepts):
        return True
    bounds = question.game.bounds
    has_size_bounds = bounds.min_size is not None or bounds.max_size is not None
    has_core = any(concept in concepts.CORES for concept in question.concepts)
    return has_core and has_size_bounds and question.moves is Moves.ANY


def hints_after_none(question: Question) -> list[str]:
    if question.game.constraints:
        return [AFTER_CONSTRAINTS]
    if question.concepts == (concepts.NONE,):
        return ["Next: `hdgmodel explain` says which bound to change."]
    hints = ["Next: `hdgmodel optimize` finds the closest outcome, and `hdgmodel explain` says why."]
    weaker = question.concepts if len(question.concepts) > 1 else concepts.WEAKER.get(question.concepts[0], ())
    if weaker:
        hints.append(f"To ask for less, try {' or '.join(f'`--stability {concept.name}`' for concept in weaker)}.")
    if _feasible_moves_ask_less(question):
        hints.append("Deviations that break the bounds count here; `--moves feasible` leaves them out.")
    return hints

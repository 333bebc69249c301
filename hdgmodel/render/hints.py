"""What to try when no outcome is stable."""

from hdgmodel.model import concepts
from hdgmodel.model.question import Question

from .phrases import moves_can_break_bounds

AFTER_CONSTRAINTS = "Next: `hdgmodel explain` says whether the constraints are to blame, and which."


def hints_after_none(question: Question) -> list[str]:
    if question.game.constraints:
        return [AFTER_CONSTRAINTS]
    if question.concepts == (concepts.NONE,):
        return ["Next: `hdgmodel explain` says which bound to change."]
    hints = ["Next: `hdgmodel optimize` finds the closest outcome, and `hdgmodel explain` says why."]
    weaker = question.concepts if len(question.concepts) > 1 else concepts.WEAKER.get(question.concepts[0], ())
    if weaker:
        hints.append(f"To ask for less, try {' or '.join(f'`--stability {concept.name}`' for concept in weaker)}.")
    if moves_can_break_bounds(question.game, question.stability, question.moves.value):
        hints.append("Deviations that break the bounds count here; `--moves feasible` leaves them out.")
    return hints

"""Asks the checker for blocking coalitions, for the solvers that learn them as they go."""

from collections import Counter

from hdgmodel.errors import GaveUp
from hdgmodel.model.checker import judge
from hdgmodel.model.deviation import Blocking
from hdgmodel.model.outcome import Seating, outcome_of
from hdgmodel.model.question import Question


def blocking_coalitions(question: Question, excused: frozenset[int], seating: Seating) -> list[Counter[int]]:
    """Returns, as agents by class, a blocking coalition for each deviator that the checker finds and nobody excuses.

    The question's concept must be one of the cores.
    """
    game = question.game
    deviations, doubt = judge(question, outcome_of(game, seating))
    coalitions = []
    for deviation in deviations:
        assert isinstance(deviation.action, Blocking)
        deviator = game.class_of[deviation.name]
        members = Counter([deviator])
        for seat, agents in deviation.action.others.items():
            members[seat.index_of_class] += agents
        if deviator not in excused:
            coalitions.append(members)

    # If the checker could not try everything, finding no block proves nothing.
    if doubt and not coalitions:
        raise GaveUp(doubt)
    return coalitions

"""Answers a question with expressions by listing the outcomes without them, and filtering by the evaluator."""

from dataclasses import replace
from typing import NamedTuple

from hdgmodel.errors import GaveUp, InternalError
from hdgmodel.model.checker import find_deviations
from hdgmodel.model.concepts import NONE
from hdgmodel.model.evaluation import meets_constraints
from hdgmodel.model.outcome import Outcome, Seating, members_of, partitions_behind, seating_of
from hdgmodel.model.preference import Cost
from hdgmodel.model.question import Question
from hdgmodel.runtime.calls import Call
from hdgmodel.runtime.performing import MOST_AGENTS_TO_COUNT
from hdgmodel.runtime.registry import AUTO
from hdgmodel.solvers.support import Task

from .opinions import grounds_of

REFERENCE = "reference"
MOST_AGENTS_FOR_BRUTE_FORCE = 10


class Filtered(NamedTuple):
    solvers: frozenset[str]
    """Those that listed the outcomes."""
    seatings: tuple[Seating, ...]
    partitions: int
    optimum: Cost | None


def filtered(question: Question, most_outcomes: int, probing: bool = True) -> Filtered:
    game = question.game
    objective = question.objective

    # List the outcomes of the game without its constraints, in which each named agent is a class of its own.
    # The names are not taken from the game, so that a fault in its own list of them shows.
    named = frozenset[str]().union(*(expression.agents for expression in question.expressions))
    free = game.unconstrained().singling_out(named)
    concepts = (NONE,) if question.counts_deviators else question.concepts
    solver = "brute-force" if game.size <= MOST_AGENTS_FOR_BRUTE_FORCE else AUTO
    call = Call.of(Question(free, concepts, question.moves), solver, workers=1, probing=probing)
    findings = call.findings_here(Task.ENUMERATE, most_outcomes)
    if call.crashes:
        raise InternalError("{solver}: {error}".format(**call.crashes[0]))
    if not findings.is_settled:
        raise GaveUp("the outcomes were not all listed")

    kept = [checked for checked in findings.unread if meets_constraints(game, checked.outcome)]

    def value(outcome: Outcome) -> Cost:
        assert objective
        deviations = find_deviations(replace(question, game=free), outcome) if question.counts_deviators else []
        return objective.value_of(free, outcome, deviations)

    def seating(outcome: Outcome) -> Seating:
        return seating_of((members_of(game, coalition), coalition.copies) for coalition in outcome)

    return Filtered(
        solvers=grounds_of(findings, probing),
        seatings=tuple(sorted({seating(checked.outcome) for checked in kept})),
        partitions=sum(
            partitions_behind(free, checked.seating) for checked in kept if game.size < MOST_AGENTS_TO_COUNT
        ),
        optimum=min((value(checked.outcome) for checked in kept), default=None) if objective else None,
    )

"""Judges an outcome that a user gives."""

from hdgmodel.model.checker import find_deviations, find_problems
from hdgmodel.model.objectives import count_deviators
from hdgmodel.model.outcome import Outcome
from hdgmodel.model.question import Question
from hdgmodel.render.deviations import deviation_documents
from hdgmodel.results import CheckResult


def check_outcome(question: Question, outcome: Outcome) -> CheckResult:
    game, stability = question.game, question.stability
    if problems := find_problems(game, outcome):
        return CheckResult(game=game, status="invalid", stability=stability, problems=problems)
    deviations = find_deviations(question, outcome)
    return CheckResult(
        game=game,
        status="unstable" if deviations else "stable",
        stability=stability,
        coalitions=outcome,
        deviators=count_deviators(deviations),
        deviations=deviation_documents(game, outcome, deviations),
    )

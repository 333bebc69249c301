"""Judges an outcome that a user gives."""

from hdgmodel.model.checker import find_problems, judge
from hdgmodel.model.objectives import count_deviators
from hdgmodel.model.outcome import Outcome
from hdgmodel.model.question import Question
from hdgmodel.render.deviations import deviation_documents
from hdgmodel.results import CheckResult, asked


def check_outcome(question: Question, outcome: Outcome) -> CheckResult:
    if problems := find_problems(question.game, outcome):
        return CheckResult(status="invalid", problems=problems, **asked(question))
    deviations, doubt = judge(question, outcome)
    return CheckResult(
        status="unstable" if deviations else "unknown" if doubt else "stable",
        coalitions=outcome,
        deviators=count_deviators(deviations),
        deviations=deviation_documents(question.game, outcome, deviations),
        reason=doubt,
        **asked(question),
    )

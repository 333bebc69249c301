"""Judges an outcome that a user gives, and holds any such judging to a deadline."""

from collections.abc import Callable
from contextlib import closing
from typing import Any

from hdgmodel.errors import GaveUp, OutOfMemory
from hdgmodel.machine.child import OUT_OF_MEMORY, Child
from hdgmodel.model.checker import find_problems, judge
from hdgmodel.model.objectives import count_deviators
from hdgmodel.model.outcome import Outcome
from hdgmodel.model.question import Question
from hdgmodel.render.deviations import deviation_documents
from hdgmodel.results.answers import CheckResult, asked
from hdgmodel.runtime.race import FOREVER

Watch = Callable[[str], None] | None
Verdict = dict[str, Any]
"""Fields of a result. They hold no game, since a Python preference cannot be sent between processes."""


def _verdict_of_a_child(deadline: float, work: Callable[[Watch], Verdict], watch: Watch) -> Verdict:
    activity = ""

    def show_progress() -> None:
        if watch and activity:
            watch(activity)

    # The child sends lines of progress, and then the verdict.
    child: Child[Verdict | str] = Child(lambda send: send(work(send if watch else None)))
    with closing(child):
        while isinstance(message := child.wait_for_message(deadline, show_progress), str):
            activity = message
        return message


def verdict_by(deadline: float | None, work: Callable[[Watch], Verdict], watch: Watch = None) -> Verdict:
    """What `work(watch)` returns, or "unknown" if time or memory runs out. It forks only for a deadline."""
    try:
        if deadline is None or deadline == FOREVER:
            return work(watch)
        return _verdict_of_a_child(deadline, work, watch)
    except GaveUp as stop:
        return {"status": "unknown", "reason": str(stop), "stopped_by": stop.cause}
    except MemoryError:
        return {"status": "unknown", "reason": OUT_OF_MEMORY, "stopped_by": OutOfMemory.cause}


def _verdict(question: Question, outcome: Outcome) -> Verdict:
    if problems := find_problems(question.game, outcome):
        return {"status": "invalid", "problems": problems}
    deviations, doubt = judge(question, outcome)
    if deviations:
        status = "unstable"
    elif doubt:
        status = "unknown"
    else:
        status = "stable"
    return {
        "status": status,
        "deviators": count_deviators(deviations),
        "deviations": deviation_documents(question.game, outcome, deviations),
        "reason": doubt,
    }


def check_outcome(question: Question, outcome: Outcome, deadline: float | None = None) -> CheckResult:
    verdict = verdict_by(deadline, lambda _: _verdict(question, outcome))
    # A result only holds coalitions that are known to be a partition, since they can be saved and drawn.
    return CheckResult(**verdict, coalitions=outcome if "deviations" in verdict else None, **asked(question))

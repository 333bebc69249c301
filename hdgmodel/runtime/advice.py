"""Which solvers to name when one refuses a question or gives up. Solvers never name each other."""

from collections.abc import Collection

from hdgmodel.errors import NotApplicable
from hdgmodel.solvers.description import Solver
from hdgmodel.solvers.job import Job
from hdgmodel.solvers.shared.profile import Profile
from hdgmodel.solvers.support import Task, reason_to_refuse

from .registry import AUTO, BUILT_IN, SOLVERS, candidates_for

MOST_NAMED = 3


def _within_reach(task: Task, job: Job) -> list[str]:
    """The solvers that clearly have room for this game, the most promising first."""
    profile = Profile(job, task)
    return [name for name, estimate in candidates_for(profile) if estimate.is_in_reach(profile)]


def advice_after(tried: Collection[str], task: Task, job: Job) -> str:
    """What to add to the message of a race that has ended without an answer."""
    others = [name for name in _within_reach(task, job) if name not in tried]
    return f"; try {' or '.join(others[:MOST_NAMED])}" if others else ""


def require_support(solver: Solver, task: Task, job: Job) -> None:
    """Refuses a question that the solver has not declared."""
    reason = reason_to_refuse(solver.supports, task, job.question)
    if not reason:
        return

    # Of the solvers that have declared it, leave out the built-in ones for which the game is too large.
    able = [name for name, other in SOLVERS.items() if other.can(task, job.question)]
    fitting = _within_reach(task, job) if BUILT_IN.intersection(able) else []
    named = [name for name in able if name == AUTO or name in fitting or name not in BUILT_IN]
    if named:
        advice = f"these can: {', '.join(named)}"
    elif able:
        advice = "no solver does for this game"
    else:
        advice = "no solver does"
    raise NotApplicable(f"{solver.name} {reason}; {advice}")


def require_no_obstacle(solver: Solver, task: Task, job: Job) -> None:
    """Refuses a game that the solver has said it cannot take."""
    if obstacle := solver.obstacle(Profile(job, task)):
        raise NotApplicable(obstacle)

"""Users' own solvers, which speak of games and names where the built-in ones speak of jobs and classes."""

from collections.abc import Callable, Sequence
from typing import Any

from hdgmodel.errors import GaveUp, InputError, WrongAnswer, quoted, unknown
from hdgmodel.formats.outcome_reader import read_outcome
from hdgmodel.model.checker import find_problems
from hdgmodel.model.concepts import INDIVIDUAL, NASH
from hdgmodel.model.game import Game
from hdgmodel.model.outcome import members_of, seating_of
from hdgmodel.solvers.description import Solver
from hdgmodel.solvers.job import Job
from hdgmodel.solvers.protocol import NO_OUTCOME, Decider, Verdict
from hdgmodel.solvers.support import Support, Task

from .registry import BUILT_IN, SOLVERS

OPEN_TO_USERS = {concept.name: concept for concept in (NASH, INDIVIDUAL)}


def _verdict(name: str, game: Game, answer: Any) -> Verdict:
    if answer is None:
        raise GaveUp(f"{name} returned None")
    if answer is NO_OUTCOME:
        return NO_OUTCOME
    try:
        outcome = read_outcome(answer)
    except InputError as error:
        raise WrongAnswer(f"{name} returned no outcome: {error}") from None
    if problems := find_problems(game, outcome):
        raise WrongAnswer(f"{name} returned an invalid outcome: {problems[0]}")
    return seating_of((members_of(game, coalition), coalition.copies) for coalition in outcome)


def register_solver(
    name: str, function: Callable[[Game, str], Any], *, stabilities: Sequence[str] = ("nash", "individual")
) -> None:
    """Adds a solver, which then has time limits, the checker, `crosscheck` and `bench`.

    Args:
        name: Letters, digits, - and _. It cannot be a built-in solver's name.
        function: Called with a game and the name of a stability. It returns an outcome in any form that `check`
            takes, `NO_OUTCOME` for a proved "none", or None for "unknown".
        stabilities: Those that the function handles, of "nash" and "individual". Any other question is refused.

    Example:
        >>> hdgmodel.register_solver("sceptic", lambda game, stability: None)
        >>> hdgmodel.solve(hdgmodel.generate("peaked", 8), solver="sceptic").status
        'unknown'
    """
    if not isinstance(name, str) or name in BUILT_IN or not name.replace("-", "").replace("_", "").isalnum():
        raise InputError(f"{quoted(name)} cannot name a new solver: use letters, digits, - and _, and no built-in name")
    concepts = []
    for stability in stabilities:
        if not isinstance(stability, str) or stability not in OPEN_TO_USERS:
            raise InputError(unknown("stability", stability, OPEN_TO_USERS))
        concepts.append(OPEN_TO_USERS[stability])

    def solve(job: Job) -> Verdict:
        return _verdict(name, job.game, function(job.game, job.question.stability))

    description = function.__doc__ or "a user's solver"
    first_line = description.strip().partition("\n")[0]
    support = Support((Task.SOLVE,), tuple(concepts))
    SOLVERS[name] = Solver(name, method=first_line, takes="", load=lambda: Decider(solve), supports=(support,))

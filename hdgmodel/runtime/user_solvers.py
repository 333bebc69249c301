"""Users' own solvers, which speak of games and names where the built-in ones speak of jobs and classes."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from hdgmodel.errors import GaveUp, InputError, WrongAnswer, quoted
from hdgmodel.formats.outcome_reader import outcome_document, read_outcome
from hdgmodel.model.checker import find_problems
from hdgmodel.model.concepts import Concept, concepts_named
from hdgmodel.model.game import Game
from hdgmodel.model.outcome import Seating, members_of, seating_of
from hdgmodel.solvers.description import Solver
from hdgmodel.solvers.job import Job
from hdgmodel.solvers.protocol import NO_OUTCOME, Backend, Verdict
from hdgmodel.solvers.support import Support, Task

from .enumeration import Enumeration
from .registry import BUILT_IN, SOLVERS

UsersFunction = Callable[[Game, str], Any]


@dataclass(frozen=True)
class _UsersBackend(Backend):
    name: str
    decide: UsersFunction
    list_outcomes: UsersFunction | None
    spellings: Mapping[frozenset[Concept], str]
    """Each stability as it was registered. The functions may compare that text, however the question is written."""

    def _ask(self, function: UsersFunction, job: Job) -> Any:
        answer = function(job.game, self.spellings[frozenset(job.question.concepts)])
        if answer is None:
            raise GaveUp(f"{self.name} returned None")
        return answer

    def _seating(self, game: Game, answer: Any) -> Seating:
        try:
            outcome = read_outcome(outcome_document(answer), game._labels)
        except InputError as error:
            raise WrongAnswer(f"{self.name} returned no outcome: {error}") from None
        if problems := find_problems(game, outcome):
            raise WrongAnswer(f"{self.name} returned an invalid outcome: {problems[0]}")
        return seating_of((members_of(game, coalition), coalition.copies) for coalition in outcome)

    def solve(self, job: Job) -> Verdict:
        answer = self._ask(self.decide, job)
        return NO_OUTCOME if answer is NO_OUTCOME else self._seating(job.game, answer)

    def enumerate_outcomes(self, job: Job) -> None:
        """Returning from here claims that the list is complete, so every sign of an early end raises `GaveUp`."""
        assert self.list_outcomes
        answers = self._ask(self.list_outcomes, job)
        if answers is NO_OUTCOME:
            return
        if not isinstance(answers, Iterable):
            raise WrongAnswer(f"{self.name} has to yield its outcomes, but returned {quoted(answers)}")

        # Outcomes that differ only in order, or by swaps of equal agents, have the same seating.
        seen: set[Seating] = set()
        for answer in answers:
            if answer is None:
                raise GaveUp(f"{self.name} yielded None")
            seating = self._seating(job.game, answer)
            if seating not in seen:
                seen.add(seating)
                job.found(seating)
        if isinstance(answers, Enumeration) and answers.status != "complete":
            raise GaveUp(f"{self.name} returned an enumeration that ended with the status {answers.status}")


def register_solver(
    name: str,
    function: UsersFunction,
    *,
    stabilities: Sequence[str] = ("nash", "individual"),
    enumerate: UsersFunction | None = None,
) -> None:
    """Adds a solver, which then has time limits, the checker, `crosscheck` and `bench`.

    Args:
        name: Letters, digits, - and _. It cannot be a built-in solver's name.
        function: Called with a game and one of `stabilities`, as it is written there. It returns an outcome in any
            form that `check` takes, `NO_OUTCOME` for a proved "none", or None for "unknown".
        stabilities: Those that the functions handle. Each is a name, a `move(…)`, or a combination such as
            "core,swap". Any other question is refused, and so is a part of a combination.
        enumerate: Called like `function`. It yields every stable outcome at least once, up to interchangeable agents,
            and None if it stops early. Repeats are merged. With it, the solver also counts and enumerates.

    Example:
        >>> hdgmodel.register_solver("sceptic", lambda game, stability: None)
        >>> hdgmodel.solve(hdgmodel.generate("peaked", 8), solver="sceptic").status
        'unknown'
    """
    if not isinstance(name, str) or name in BUILT_IN or not name.replace("-", "").replace("_", "").isalnum():
        raise InputError(f"{quoted(name)} cannot name a new solver: use letters, digits, - and _, and no built-in name")
    if not callable(function):
        raise InputError(f"function: expected a function of a game and a stability, not {quoted(function)}")
    if not (enumerate is None or callable(enumerate)):
        raise InputError(f"enumerate: expected a function of a game and a stability, not {quoted(enumerate)}")
    if isinstance(stabilities, str) or not isinstance(stabilities, Iterable):
        raise InputError(f'stabilities: expected a list, such as ["nash", "core"], not {quoted(stabilities)}')

    tasks = (Task.SOLVE,) if enumerate is None else (Task.SOLVE, Task.COUNT, Task.ENUMERATE)
    spellings: dict[frozenset[Concept], str] = {}
    supports = []
    for stability in stabilities:
        concepts = concepts_named(stability)
        spellings.setdefault(frozenset(concepts), stability)
        supports.append(Support(tasks, concepts, only_together=True))

    backend = _UsersBackend(name, function, enumerate, spellings)
    description = function.__doc__ or "a user's solver"
    first_line = description.strip().partition("\n")[0]
    SOLVERS[name] = Solver(name, method=first_line, takes="", load=lambda: backend, supports=tuple(supports))

"""One record for each solver. Choice, help, the docs' table and the test matrix all derive from it."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from importlib import import_module
from types import SimpleNamespace
from typing import Any

from hdgmodel.errors import InputError, NotApplicable, WrongAnswer, quoted, unknown
from hdgmodel.formats.outcome_reader import read_outcome
from hdgmodel.model.checker import find_problems
from hdgmodel.model.game import STABILITIES, Game, Stability
from hdgmodel.model.outcome import members_of, seating_of

from .job import NO_OUTCOME, GaveUp, Job, Verdict

ENCODING_TASKS = ("solve", "count", "enumerate", "optimize", "export")


@dataclass(frozen=True)
class Solver:
    name: str
    method: str
    takes: str
    source: Any
    """Where the functions are: `module` or `module:attribute` below this package, an object, or None for a chooser."""
    tasks: tuple[str, ...] = ("solve",)
    stabilities: tuple[Stability, ...] = STABILITIES
    exact: bool = True

    @property
    def chooses(self) -> bool:
        return self.source is None

    def load(self) -> Any:
        if not isinstance(self.source, str):
            return self.source
        module, _, attribute = self.source.partition(":")
        loaded = import_module(f"{__package__}.{module}")
        return getattr(loaded, attribute) if attribute else loaded

    def can(self, task: str, stability: Stability) -> bool:
        return task in self.tasks and stability in self.stabilities

    def require(self, task: str, stability: Stability) -> None:
        if not self.can(task, stability):
            lack = f"cannot {task}" if task not in self.tasks else f"does not handle {stability} stability"
            able = [solver.name for solver in SOLVERS.values() if solver.can(task, stability)]
            raise NotApplicable(f"{self.name} {lack}; these can: {', '.join(able)}")

    def to_dict(self) -> dict[str, Any]:
        return {
            "name": self.name,
            "method": self.method,
            "takes": self.takes,
            "tasks": list(self.tasks),
            "stabilities": list(self.stabilities),
            "exact": self.exact,
        }


def _engine(name: str, title: str, *more_tasks: str) -> list[Solver]:
    tasks = (*ENCODING_TASKS, *more_tasks)
    return [
        Solver(name, f"{title}, with the formulation that suits the game", "as the two below", None, tasks),
        Solver(f"{name}-shape", f"shape formulation in {title}", "few colors, or short lists", f"{name}:SHAPE", tasks),
        Solver(
            f"{name}-assign", f"assignment formulation in {title}", "few agents; any colors", f"{name}:ASSIGN", tasks
        ),
    ]


def _paper(name: str, method: str, takes: str, stabilities: tuple[Stability, ...] = STABILITIES) -> Solver:
    return Solver(name, method, takes, f"paper.{name.replace('-', '_')}", stabilities=stabilities)


_SEARCHING = ("solve", "count", "enumerate", "optimize", "explain")
SOLVERS = {
    solver.name: solver
    for solver in (
        Solver("auto", "chooses, or races, among the others", "any game", None, _SEARCHING),
        Solver(
            "search", "branch and propagate over shapes", "few colors, or short lists", "search", ("solve", "explain")
        ),
        Solver(
            "dynamics", "local search", "thousands of agents at most", "dynamics", ("solve", "optimize"), exact=False
        ),
        *_engine("cpsat", "CP-SAT", "explain"),
        *_engine("sat", "PySAT", "explain", "prove"),
        *_engine("asp", "clingo"),
        Solver("brute-force", "every partition", "a dozen agents", "brute_force", _SEARCHING),
        _paper("few-coalitions", "Lemma 1.1: branch on coalitions", "small ρ≥1 and σ"),
        _paper("few-nontrivial", "Lemma 1.2: branch on members", "small ρ≥2 and σ"),
        _paper("size-ilp", "Theorem 3: branching and an integer program", "small γ and σ"),
        _paper("type-dp", "Theorem 4: dynamic programming", "small γ and τ"),
        _paper("coalition-flow", "Theorem 5: branching and flow", "small γ and ρ≥2"),
        _paper("own-dp", "Theorem 13: dynamic programming over colors", "own-color games, small ρ≥2", ("nash",)),
        _paper("two-color", "Boehmer and Elkind: greedy", "two colors, no binding bounds", ("individual",)),
        _paper("minority", "Boehmer and Elkind: branching and flow", "two colors, one of them rare", ("nash",)),
    )
}
_BUILT_IN = frozenset(SOLVERS)


def find_solver(name: str) -> Solver:
    if not isinstance(name, str) or name not in SOLVERS:
        raise InputError(unknown("solver", name, SOLVERS))
    return SOLVERS[name]


def register_solver(
    name: str, function: Callable[[Game, Stability], Any], *, stabilities: tuple[Stability, ...] = STABILITIES
) -> None:
    """Adds a solver. `function(game, stability)` returns an outcome, `NO_OUTCOME`, or None for "unknown"."""
    if name in _BUILT_IN or not isinstance(name, str) or not name.replace("-", "").replace("_", "").isalnum():
        raise InputError(f"{quoted(name)} cannot name a new solver: use letters, digits, - and _, and no built-in name")
    for stability in stabilities:
        if stability not in STABILITIES:
            raise InputError(unknown("stability", stability, STABILITIES))

    def solve(job: Job) -> Verdict:
        answer = function(job.game, job.stability)
        if answer is None:
            raise GaveUp(f"{name} returned None")
        if answer is NO_OUTCOME:
            return NO_OUTCOME
        try:
            outcome = read_outcome(answer)
        except InputError as error:
            raise WrongAnswer(f"{name} returned no outcome: {error}") from None
        if problems := find_problems(job.game, outcome):
            raise WrongAnswer(f"{name} returned an invalid outcome: {problems[0]}")
        return seating_of((members_of(job.game, coalition), coalition.copies) for coalition in outcome)

    method = (function.__doc__ or "a user's solver").strip().partition("\n")[0]
    SOLVERS[name] = Solver(name, method, "", SimpleNamespace(solve=solve), stabilities=tuple(stabilities))

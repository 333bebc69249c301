"""One record for each solver. Choice, help, the docs' table and the test matrix all derive from it."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from contextlib import suppress
from dataclasses import dataclass
from importlib import import_module
from typing import Any

from hdgmodel.errors import InputError, unknown
from hdgmodel.machine.forking import no_forks
from hdgmodel.model.concepts import CORES, ENVY_FREE, INDIVIDUAL, NASH, NONE, ONE_AGENT, SWAPS, Concept
from hdgmodel.model.features import BOUNDS, CONSTRAINTS, GENERAL_CONSTRAINTS
from hdgmodel.model.moves import Moves
from hdgmodel.model.objectives import ANY_EXPRESSION, DEVIATORS, TOTAL_COST, WORST_COST
from hdgmodel.model.preference import ClosestOwnShare, ClosestTo, Preference, Utility
from hdgmodel.model.question import Question
from hdgmodel.solvers.protocol import Backend

from .support import RANKED, Support, Task, reason_to_refuse

AUTO = "auto"


@dataclass(frozen=True)
class Solver:
    name: str
    method: str
    takes: str  # the games that suit it, in words
    load: Callable[[], Backend] | None
    """Imports the solver, which can take half a second. None for a name that only chooses among others."""
    supports: tuple[Support, ...]
    exact: bool = True  # whether it may say "none"
    compiles: bool = False

    @property
    def chooses(self) -> bool:
        return self.load is None

    @property
    def backend(self) -> Backend:
        assert self.load, f"{self.name} only chooses"
        return self.load()

    @property
    def tasks(self) -> list[Task]:
        return [task for task in Task if any(task in support.tasks for support in self.supports)]

    @property
    def stabilities(self) -> list[str]:
        return list(dict.fromkeys(concept.name for support in self.supports for concept in support.concepts))

    def can(self, task: Task, question: Question) -> bool:
        return reason_to_refuse(self.supports, task, question) is None

    def to_dict(self) -> dict[str, Any]:
        return {
            "name": self.name,
            "method": self.method,
            "takes": self.takes,
            "tasks": [task.value for task in self.tasks],
            "stabilities": self.stabilities,
            "moves": [moves.value for moves in Moves if any(moves in support.moves for support in self.supports)],
            "exact": self.exact,
        }


def _loader(module: str, name: str = "BACKEND") -> Callable[[], Backend]:
    def load() -> Backend:
        backend: Backend = getattr(import_module(f"hdgmodel.solvers.{module}"), name)
        return backend

    return load


_BY_OFFERS = (NASH, INDIVIDUAL, ENVY_FREE)
_ONE_AGENT = (*ONE_AGENT, NONE)
_ONE_OR_TWO_AGENTS = (*ONE_AGENT, *SWAPS, ENVY_FREE, NONE)
_WITH_CORES = (*ONE_AGENT, *CORES, *SWAPS, ENVY_FREE, NONE)
_MOVES = (Moves.ANY, Moves.PERMISSIBLE, Moves.FEASIBLE)
_GENERAL_TASKS = (Task.SOLVE, Task.COUNT, Task.ENUMERATE, Task.OPTIMIZE, Task.EXPLAIN)


_AMONG_STABLE = (TOTAL_COST, WORST_COST, ANY_EXPRESSION)
_ANY_CONSTRAINTS = (BOUNDS, CONSTRAINTS, GENERAL_CONSTRAINTS)


def _full_support(
    concepts: tuple[Concept, ...], *tasks: Task, preferences: tuple[type[Preference], ...] = RANKED
) -> tuple[Support, ...]:
    """These concepts and tasks, with every combination, kind of moves, objective and constraint."""
    objectives = (DEVIATORS, *_AMONG_STABLE)
    support = Support(
        tasks, concepts, _MOVES, objectives, combines=True, preferences=preferences, features=_ANY_CONSTRAINTS
    )
    return (support,)


def _engine(name: str, title: str, assigned_concepts: tuple[Concept, ...], *more_tasks: Task) -> list[Solver]:
    """An engine's three solvers: its name, which only chooses, and its two formulations."""
    tasks = (*_GENERAL_TASKS, Task.EXPORT, *more_tasks)
    by_shape = _full_support(_WITH_CORES, *tasks)
    by_assignment = _full_support(assigned_concepts, *tasks)
    return [
        Solver(name, f"{title}, with the formulation that suits the game", "as those below", None, by_shape),
        Solver(
            f"{name}-shape",
            f"shape formulation in {title}",
            "few colors, or short lists",
            _loader(f"encodings.{name}", "SHAPE"),
            by_shape,
        ),
        Solver(
            f"{name}-assign",
            f"assignment formulation in {title}",
            "few agents; any colors",
            _loader(f"encodings.{name}", "ASSIGN"),
            by_assignment,
        ),
    ]


def _paper(name: str, method: str, takes: str, concepts: tuple[Concept, ...] = (NASH, INDIVIDUAL)) -> Solver:
    return Solver(name, method, takes, _loader(f"paper.{name.replace('-', '_')}"), (Support((Task.SOLVE,), concepts),))


_GENERAL = _full_support(_WITH_CORES, *_GENERAL_TASKS)
"""Only `brute-force` and `auto` may share this: a new concept is declared here first, before it has any encoder."""
SOLVERS = {
    solver.name: solver
    for solver in (
        Solver(AUTO, "chooses, or races, among the others", "any game", None, _GENERAL),
        Solver(
            "search",
            "branch and propagate over shapes",
            "few colors, or short lists",
            _loader("exact.search.backend"),
            (
                Support(_GENERAL_TASKS, _BY_OFFERS, _MOVES, (DEVIATORS,)),
                Support((Task.CERTIFY,), (NASH, INDIVIDUAL), _MOVES, (DEVIATORS,)),
                Support(_GENERAL_TASKS, _BY_OFFERS, _MOVES, _AMONG_STABLE, features=_ANY_CONSTRAINTS),
            ),
            compiles=True,
        ),
        Solver(
            "sweep",
            "a sweep along the line of shares",
            "two colors with ideal shares",
            _loader("exact.sweep.backend"),
            (
                Support(
                    (Task.SOLVE, Task.COUNT, Task.ENUMERATE, Task.OPTIMIZE),
                    (NASH,),
                    objectives=_AMONG_STABLE,
                    preferences=(ClosestOwnShare, ClosestTo),
                    features=_ANY_CONSTRAINTS,
                ),
            ),
            compiles=True,
        ),
        Solver(
            "dynamics",
            "local search",
            "thousands of agents at most",
            _loader("local.dynamics.backend"),
            (
                Support(
                    (Task.SOLVE, Task.OPTIMIZE),
                    _WITH_CORES,
                    _MOVES,
                    (DEVIATORS, TOTAL_COST, WORST_COST),
                    combines=True,
                    features=(BOUNDS, CONSTRAINTS),
                ),
            ),
            exact=False,
            compiles=True,
        ),
        Solver(
            "mixing",
            "annealing by swaps, with a bound for each trait",
            "the total cost, where all want one mix",
            _loader("local.mixing.backend"),
            (Support((Task.OPTIMIZE,), _WITH_CORES, _MOVES, (TOTAL_COST,), combines=True),),
            exact=False,
        ),
        Solver(
            "pricing",
            "column generation, then CP-SAT on the cheap seats",
            "the costs, with few colors",
            _loader("exact.pricing.backend"),
            (Support((Task.OPTIMIZE,), _WITH_CORES, _MOVES, (TOTAL_COST, WORST_COST), combines=True),),
            exact=False,
        ),
        *_engine("cpsat", "CP-SAT", _ONE_OR_TWO_AGENTS),
        Solver(
            "cpsat-pairs",
            "formulation by pairs in CP-SAT",
            "games given by values",
            _loader("encodings.cpsat", "PAIRS"),
            _full_support(_WITH_CORES, *_GENERAL_TASKS, Task.EXPORT, preferences=(Utility,)),
        ),
        *_engine("sat", "PySAT", _ONE_OR_TWO_AGENTS, Task.PROVE),
        Solver(
            "sat-pairs",
            "formulation by pairs in PySAT",
            "games given by values",
            _loader("encodings.sat", "PAIRS"),
            _full_support(_WITH_CORES, *_GENERAL_TASKS, Task.EXPORT, Task.PROVE, preferences=(Utility,)),
        ),
        *_engine("asp", "clingo", _ONE_AGENT),
        Solver(
            "asp-pairs",
            "formulation by pairs in clingo",
            "games given by values",
            _loader("encodings.asp", "PAIRS"),
            _full_support(_ONE_AGENT, *_GENERAL_TASKS, Task.EXPORT, preferences=(Utility,)),
        ),
        Solver("brute-force", "every partition", "a dozen agents", _loader("exact.brute_force.backend"), _GENERAL),
        _paper("few-coalitions", "Lemma 1.1: branch on coalitions", "small ρ≥1 and σ"),
        _paper("few-nontrivial", "Lemma 1.2: branch on members", "small ρ≥2 and σ"),
        _paper("size-ilp", "Theorem 3: branching and an integer program", "small γ and σ"),
        _paper("type-dp", "Theorem 4: dynamic programming", "small γ and τ"),
        _paper("coalition-flow", "Theorem 5: branching and flow", "small γ and ρ≥2"),
        _paper("own-dp", "Theorem 13: dynamic programming over colors", "own-color games, small ρ≥2", (NASH,)),
        _paper(
            "two-color",
            "our greedy method for a result of Boehmer and Elkind",
            "two colors, no binding bounds",
            (INDIVIDUAL,),
        ),
        _paper(
            "minority",
            "our branching and flow for a result of Boehmer and Elkind",
            "two colors, one of them rare",
            (NASH,),
        ),
    )
}
BUILT_IN = frozenset(SOLVERS)


def find_solver(name: object) -> Solver:
    if not isinstance(name, str) or name not in SOLVERS:
        raise InputError(unknown("solver", name, SOLVERS))
    return SOLVERS[name]


def warm_up(names: Iterable[str], only_compiling: bool = False) -> None:
    """Imports and compiles these solvers in this process, so that no time limit pays for it."""
    solvers = [SOLVERS[name] for name in names]
    if SOLVERS[AUTO] in solvers:
        solvers += [solver for solver in SOLVERS.values() if solver.compiles]
    for solver in solvers:
        if not solver.chooses and (solver.compiles or not only_compiling):
            # A solver that cannot be imported crashes when it is run, and the others go on.
            with no_forks(), suppress(ImportError):
                solver.backend.warm_up()

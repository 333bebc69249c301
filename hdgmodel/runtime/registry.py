"""Gathers the solvers' descriptions under their names."""

from collections.abc import Iterable
from contextlib import suppress
from importlib import import_module
from typing import NamedTuple

from hdgmodel.errors import InputError, unknown
from hdgmodel.machine.forking import no_forks
from hdgmodel.solvers.description import Estimate, Solver
from hdgmodel.solvers.encodings.descriptions import ENCODINGS
from hdgmodel.solvers.exact.descriptions import BRUTE_FORCE, PRICING, SEARCH, SWEEP
from hdgmodel.solvers.local.descriptions import DYNAMICS, MIXING
from hdgmodel.solvers.paper.descriptions import ALGORITHMS
from hdgmodel.solvers.shared.profile import Profile

AUTO = "auto"
_CHOOSER = Solver(AUTO, "chooses, or races, among the others", "any game", None, BRUTE_FORCE.supports)
SOLVERS = {
    solver.name: solver
    for solver in (_CHOOSER, SEARCH, SWEEP, DYNAMICS, MIXING, PRICING, *ENCODINGS, BRUTE_FORCE, *ALGORITHMS)
}
BUILT_IN = frozenset(SOLVERS)

LATE_IN_ALL = (
    "numpy.ma",
    ".model.points",
    ".model.definitions.boxes",
    ".model.definitions.valued_blocks",
    ".model.definitions.places",
    ".runtime.user_table",
)
LATE_IN_SOLVERS = {
    "search": (
        ".solvers.exact.search.certifying.deciding",
        ".solvers.encodings.cpsat.model",
        ".solvers.encodings.shape.moving",
    ),
    "dynamics": (".solvers.local.mixing.backend",),
    "size-ilp": (".machine.cp_sat",),
}
"""Modules that are imported only once a game needs them."""


def find_solver(name: object) -> Solver:
    if not isinstance(name, str) or name not in SOLVERS:
        raise InputError(unknown("solver", name, SOLVERS))
    return SOLVERS[name]


class Candidate(NamedTuple):
    name: str
    estimate: Estimate


def candidates_for(profile: Profile, prefix: str = "") -> list[Candidate]:
    """The solvers with this prefix that take the question and the game, ordered by fit and then by time."""
    candidates = [
        Candidate(name, solver.estimate(profile))
        for name, solver in SOLVERS.items()
        if name.startswith(prefix) and solver.estimate
        if solver.can(profile.task, profile.question) and not solver.obstacle(profile)
    ]
    return sorted(candidates, key=lambda candidate: (candidate.estimate.fit, candidate.estimate.seconds))


def _solvers_behind(name: str) -> list[Solver]:
    """The solver itself, or all that the name may choose."""
    if not SOLVERS[name].chooses:
        return [SOLVERS[name]]
    prefix = "" if name == AUTO else f"{name}-"
    return [solver for solver in SOLVERS.values() if solver.name.startswith(prefix) and solver.estimate]


def warm_up(names: Iterable[str], only_compiling: bool = False) -> None:
    """Imports and compiles these solvers and the checker in this process, so that no time limit pays for it."""
    solvers = {solver.name: solver for name in names for solver in _solvers_behind(name)}
    for solver in solvers.values():
        if only_compiling and not solver.compiles:
            continue
        late = () if only_compiling else (*LATE_IN_ALL, *LATE_IN_SOLVERS.get(solver.name, ()))

        # A solver that cannot be imported crashes when it is run, and the others go on.
        with no_forks(), suppress(ImportError):
            solver.backend.warm_up()
            for module in late:
                import_module(module, "hdgmodel")

"""Gathers the solvers' descriptions under their names."""

from collections.abc import Iterable
from contextlib import suppress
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

"""The functions of the package. Those that run a solver also take `seed`, `workers`, `sat_solver` and `progress`."""

from dataclasses import replace
from typing import Any

from .errors import InputError, NotApplicable, unknown
from .formats.files import FilePath, write_text
from .formats.outcome_reader import read_outcome
from .model.checker import find_deviations, find_problems
from .model.game import Game, Stability
from .results import CheckResult, CountResult, Explanation, OptimizeResult, SolveResult
from .solvers.calls import Call, Enumeration, deviation_dicts, require_game
from .solvers.job import GaveUp
from .solvers.registry import SOLVERS

OBJECTIVES = ("deviators",)


def solve(
    game: Game,
    stability: Stability = "nash",
    solver: str = "auto",
    time_limit: float | None = None,
    *,
    proof: FilePath | None = None,
    show_path: bool = False,
    **options: Any,
) -> SolveResult:
    """Finds a stable outcome, or proves that there is none. `proof` is a folder for a certificate of "none"."""
    call = Call.of(game, stability, solver, time_limit, **options)
    if show_path and solver != "dynamics":
        raise NotApplicable(f"{solver} follows no path of moves; dynamics does")
    call.job = replace(call.job, wants_path=show_path)
    if proof is None:
        return call.solve()
    from .solvers.proof import solve_with_proof

    return solve_with_proof(call, proof)


def count(
    game: Game, stability: Stability = "nash", solver: str = "auto", time_limit: float | None = None, **options: Any
) -> CountResult:
    """Counts the stable partitions of the individual agents, and those that differ by more than a swap of equals."""
    return Call.of(game, stability, solver, time_limit, **options).count()


def enumerate_outcomes(
    game: Game,
    stability: Stability = "nash",
    solver: str = "auto",
    time_limit: float | None = None,
    *,
    limit: int | None = None,
    **options: Any,
) -> Enumeration:
    """Streams each stable outcome once, up to interchangeable agents."""
    return Enumeration(Call.of(game, stability, solver, time_limit, **options), limit)


def _require_objective(objective: str) -> None:
    if objective not in OBJECTIVES:
        raise InputError(unknown("objective", objective, OBJECTIVES))


def optimize(
    game: Game,
    objective: str = "deviators",
    stability: Stability = "nash",
    solver: str = "auto",
    time_limit: float | None = None,
    **options: Any,
) -> OptimizeResult:
    """Finds an outcome in which the fewest agents would move. A time limit or Ctrl-C gives the best one so far."""
    _require_objective(objective)
    return Call.of(game, stability, solver, time_limit, **options).optimize()


def explain(
    game: Game, stability: Stability = "nash", solver: str = "auto", time_limit: float | None = None, **options: Any
) -> Explanation:
    """Says why a game has no stable outcome: its bounds, or a minimal set of agents who cannot all be content."""
    from .solvers.explanation import explain_call

    return explain_call(Call.of(game, stability, solver, time_limit, **options))


def export(
    game: Game,
    path: FilePath,
    solver: str,
    stability: Stability = "nash",
    time_limit: float | None = None,
    *,
    objective: str | None = None,
) -> str:
    """Writes an encoding's model (CNF, WCNF, a logic program or a CP-SAT model) and returns the encoding's name."""
    if objective is not None:
        _require_objective(objective)
    call = Call.of(game, stability, solver, time_limit)
    try:
        name, text = call.file("export" if objective is None else "export-optimize")
    except GaveUp as ending:
        raise TimeoutError(f"the model was not finished: {ending}") from None
    write_text(path, text)
    return name


def check(game: Game, outcome: Any, stability: Stability = "nash") -> CheckResult:
    """Judges a result, a result's document, its coalitions, or a list of lists of names."""
    require_game(game, stability)
    coalitions = read_outcome(outcome.to_dict() if hasattr(outcome, "to_dict") else outcome)
    if problems := find_problems(game, coalitions):
        return CheckResult(game=game, status="invalid", stability=stability, problems=problems)
    deviations = find_deviations(game, coalitions, stability)
    return CheckResult(
        game=game,
        status="unstable" if deviations else "stable",
        stability=stability,
        coalitions=coalitions,
        deviators=sum(deviation.agents for deviation in deviations),
        deviations=deviation_dicts(game, coalitions, stability, deviations),
    )


def analyze(game: Game) -> dict[str, Any]:
    """The game's parameters, and the tractable fragments with an estimate of their solvers' work."""
    from .solvers.analysis import analysis_of

    require_game(game, "nash")
    return analysis_of(game)


def list_solvers() -> list[dict[str, Any]]:
    """Each solver's name and method, what it takes and what it can do."""
    return [solver.to_dict() for solver in SOLVERS.values()]

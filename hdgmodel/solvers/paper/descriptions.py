"""What the paper's algorithms take, and what that would cost."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from math import comb, factorial, inf

from hdgmodel.model.concepts import INDIVIDUAL, NASH, Concept
from hdgmodel.model.oracle import Oracle
from hdgmodel.model.preference import Utility
from hdgmodel.model.sizes import largest_size

from ..description import Estimate, Fit, Solver, loader
from ..shared.profile import Profile
from ..shared.shapes.sizing import count_vectors
from ..support import Support, Task
from .fragments import FRAGMENTS, log10_coalitions, log10_subsets, rarer_agents
from .own_color import names_only_own_share

LOG10_STEPS_PER_SECOND = 6
SECONDS_TO_START = 0.3
MOST_USUAL_SECONDS = 30

# The usual seconds of each algorithm, as fitted to random games. They are infinite beyond what has been measured.


def _usual_of_few_coalitions(profile: Profile) -> float:
    is_measured = profile.agents <= 40 and profile.colors <= 3 and profile.game.limits.max_coalitions <= 5
    return 5e-8 * profile.cells if is_measured else inf


def _usual_of_few_nontrivial(profile: Profile) -> float:
    game = profile.game
    cells = count_vectors(game, game.limits.max_size + 1) * len(game.classes)
    is_measured = game.limits.max_nontrivial <= 3 and game.limits.max_size <= 6 and cells <= 3 * 10**7
    return 5e-8 * cells if is_measured else inf


def _usual_of_size_ilp(profile: Profile) -> float:
    log10_types = log10_coalitions(profile.game)
    return 4e-8 * 100**log10_types if log10_types <= 4 and profile.agents <= 10**9 else inf


def _usual_of_type_dp(profile: Profile) -> float:
    log10_patterns = log10_subsets(profile.game)
    return 1e-6 * 10**log10_patterns if log10_patterns <= 7 and len(profile.game.classes) <= 4 else inf


def _usual_of_coalition_flow(profile: Profile) -> float:
    nontrivial = profile.game.limits.max_nontrivial
    if nontrivial <= 1:
        return 3e-8 * profile.cells
    return 3e-8 * profile.cells + 2e-4 * profile.shapes if nontrivial <= 3 and profile.shapes <= 10**4 else inf


def _usual_of_own_dp(profile: Profile) -> float:
    game = profile.game
    nontrivial = game.limits.max_nontrivial
    if nontrivial > 4:
        return inf
    size = max(1, largest_size(game))
    spreads = comb(min(size, *game.heads.values()) + nontrivial, nontrivial)
    return 1e-7 * comb(size + nontrivial, nontrivial) / factorial(nontrivial) * spreads


def _usual_of_minority(profile: Profile) -> float:
    rare = rarer_agents(profile.game)
    return 5e-8 * profile.cells + 0.001 * 1.4**rare if rare <= 12 else inf


def _estimate(name: str, usual_seconds: Callable[[Profile], float], profile: Profile) -> Estimate:
    """An algorithm fits well inside its fragment, if it is usually quick there. Elsewhere its worst case counts."""
    fragment = FRAGMENTS[name]
    why = f"the game is in the fragment {fragment.parameters}"
    if name == "own-dp" and profile.colors > 2 and not all(map(names_only_own_share, profile.game.classes)):
        return Estimate(Fit.POOR, inf, why)  # It takes long to tell whether such a game is own-color, and most are not.

    # The usual times are those of preferences that can be ranked in bulk.
    is_usual = fragment.holds(profile.game) and profile.game.preference_kinds.isdisjoint((Oracle, Utility))
    if is_usual and (seconds := SECONDS_TO_START + usual_seconds(profile)) <= MOST_USUAL_SECONDS:
        return Estimate(Fit.GOOD, seconds, why, patience=5 * seconds)
    worst_case = 10 ** min(fragment.log10_work(profile.game) - LOG10_STEPS_PER_SECOND, 100)
    return Estimate(Fit.POOR, MOST_USUAL_SECONDS + worst_case, why)


def _estimate_two_color(profile: Profile) -> Estimate:
    return Estimate(Fit.CERTAIN, 0.1, "two colors without bounds always have an individually stable outcome")


def _needs_two_colors(profile: Profile) -> str | None:
    return f"it needs two colors, and this game has {profile.colors}" if profile.colors > 2 else None


def _two_color_obstacle(profile: Profile) -> str | None:
    agents = profile.agents
    min_size, max_size, max_coalitions, max_nontrivial = profile.game.limits
    has_binding_bounds = min_size > 1 or min(max_size, max_coalitions) < agents or (agents > 1 and not max_nontrivial)
    return _needs_two_colors(profile) or ("it needs a game without bounds that bind" if has_binding_bounds else None)


def _algorithm(
    name: str,
    method: str,
    takes: str,
    usual_seconds: Callable[[Profile], float] | None,
    concepts: tuple[Concept, ...] = (NASH, INDIVIDUAL),
    obstacle: Callable[[Profile], str | None] = lambda profile: None,
) -> Solver:
    load = loader(f"{__package__}.{name.replace('-', '_')}")
    solver = Solver(name, method, takes, load, (Support((Task.SOLVE,), concepts),), obstacle=obstacle)
    if usual_seconds:
        return replace(solver, estimate=partial(_estimate, name, usual_seconds))
    return replace(solver, estimate=_estimate_two_color, fits_caller=lambda profile: True)


ALGORITHMS = [
    _algorithm("few-coalitions", "Lemma 1.1: branch on coalitions", "small ρ≥1 and σ", _usual_of_few_coalitions),
    _algorithm("few-nontrivial", "Lemma 1.2: branch on members", "small ρ≥2 and σ", _usual_of_few_nontrivial),
    _algorithm("size-ilp", "Theorem 3: branching and an integer program", "small γ and σ", _usual_of_size_ilp),
    _algorithm("type-dp", "Theorem 4: dynamic programming", "small γ and τ", _usual_of_type_dp),
    _algorithm("coalition-flow", "Theorem 5: branching and flow", "small γ and ρ≥2", _usual_of_coalition_flow),
    _algorithm(
        "own-dp", "Theorem 13: dynamic programming over colors", "own-color games, small ρ≥2", _usual_of_own_dp, (NASH,)
    ),
    _algorithm(
        "two-color",
        "our greedy method for a result of Boehmer and Elkind",
        "two colors, no binding bounds",
        None,
        (INDIVIDUAL,),
        _two_color_obstacle,
    ),
    _algorithm(
        "minority",
        "our branching and flow for a result of Boehmer and Elkind",
        "two colors, one of them rare",
        _usual_of_minority,
        (NASH,),
        _needs_two_colors,
    ),
]

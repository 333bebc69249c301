"""The tractable fragments of the paper's Figure 1: what each algorithm takes, and its worst-case work on a game.

Work is the number of guesses times the cost of one, without any pruning. It is given as a logarithm to the base 10, so
a sum stands for a product.
"""

from collections.abc import Callable
from functools import partial
from math import lgamma, log, log10
from typing import NamedTuple

from hdgmodel.model.concepts import INDIVIDUAL, NASH, Concept
from hdgmodel.model.game import Game
from hdgmodel.model.sizes import largest_size

from ..description import Estimate, Fit, Solver, loader
from ..shared.profile import Profile
from ..shared.shapes.sizing import count_vectors
from ..support import Support, Task

LOG10_STEPS_PER_SECOND = 6


class Fragment(NamedTuple):
    solver: str
    parameters: str
    complexity: str
    result: str
    holds: Callable[[Game], bool]
    """Whether the game keeps the parameters below their trivial values. Most algorithms also run if it does not."""
    log10_work: Callable[[Game], float]


def _limits_size(game: Game) -> bool:
    return game.limits.max_size < game.size


def _limits_coalitions(game: Game) -> bool:
    return (game.bounds.max_coalitions or game.size) < game.size


def _limits_nontrivial(game: Game) -> bool:
    has_its_own_bound = game.bounds.max_nontrivial is not None and game.limits.max_nontrivial < game.size // 2
    return has_its_own_bound or _limits_coalitions(game)


def _shares_colors(game: Game) -> bool:
    return len(game.heads) < game.size


def _rarer_agents(game: Game) -> int:
    return min(game.heads.values()) if len(game.heads) == 2 else 0


def _log10_multisets(kinds: float, size: int) -> float:
    """The ways to take `size` things from `kinds` kinds, with repetition."""
    if kinds > 1e6 * (size + 1):  # The difference below would be lost to rounding.
        return size * log10(kinds) - lgamma(size + 1) / log(10)
    return max(0.0, (lgamma(kinds + size) - lgamma(size + 1) - lgamma(kinds)) / log(10))


def _log10_classes(game: Game) -> float:
    return log10(len(game.classes))


def _log10_subsets(game: Game) -> float:
    """The sets of agents, counted by class."""
    return sum(log10(group.agents + 1) for group in game.classes)


def _log10_coalitions(game: Game) -> float:
    """Those of the sets that are small enough."""
    return min(_log10_subsets(game), _log10_multisets(len(game.classes) + 1, largest_size(game)))


def _shapes(game: Game) -> int:
    return count_vectors(game, largest_size(game)) + 1


def _log10_palette_guesses(game: Game) -> float:
    """Two palettes for each class."""
    return 2 * len(game.classes) * log10(_shapes(game))


def _work_of_few_coalitions(game: Game) -> float:
    coalitions = game.limits.max_coalitions
    if game.size > coalitions * largest_size(game):
        return _log10_classes(game)
    partitions = min(game.size * log10(max(1, coalitions)), coalitions * _log10_coalitions(game))
    return partitions + _log10_classes(game)


def _work_of_few_nontrivial(game: Game) -> float:
    return game.limits.max_nontrivial * _log10_coalitions(game) + _log10_classes(game)


def _work_of_size_ilp(game: Game) -> float:
    coalitions = _log10_coalitions(game)
    occurrences = log10(3) * 10 ** min(coalitions, 15)  # Each coalition occurs never, once or more often.
    return min(occurrences, _log10_palette_guesses(game)) + coalitions


def _work_of_type_dp(game: Game) -> float:
    return _log10_palette_guesses(game) + _log10_subsets(game) + _log10_coalitions(game)


def _work_of_coalition_flow(game: Game) -> float:
    return _log10_multisets(_shapes(game), game.limits.max_nontrivial) + _log10_classes(game)


def _work_of_own_dp(game: Game) -> float:
    size = largest_size(game)
    nontrivial = game.limits.max_nontrivial
    return _log10_multisets(max(1, size), nontrivial) + 2 * nontrivial * log10(size + 1) + _log10_classes(game)


def _work_of_two_color(game: Game) -> float:
    return log10(game.size) + _log10_classes(game)


def _work_of_minority(game: Game) -> float:
    rare = _rarer_agents(game)
    return rare * log10(max(1, rare) * (largest_size(game) + 1)) + 2 * log10(game.size)


_OURS = "Boehmer and Elkind; our method"
FRAGMENTS = {
    fragment.solver: fragment
    for fragment in (
        Fragment(
            "few-coalitions",
            "ρ≥1 + σ",
            "FPT",
            "Lemma 1.1",
            lambda game: _limits_size(game) and _limits_coalitions(game),
            _work_of_few_coalitions,
        ),
        Fragment(
            "few-nontrivial",
            "ρ≥2 + σ",
            "XP",
            "Lemma 1.2",
            lambda game: _limits_size(game) and _limits_nontrivial(game),
            _work_of_few_nontrivial,
        ),
        Fragment(
            "size-ilp",
            "γ + σ",
            "FPT",
            "Theorem 3",
            lambda game: _limits_size(game) and _shares_colors(game),
            _work_of_size_ilp,
        ),
        Fragment(
            "type-dp", "γ + τ", "XP", "Theorem 4", lambda game: 2 * len(game.classes) <= game.size, _work_of_type_dp
        ),
        Fragment(
            "coalition-flow",
            "γ + ρ≥2",
            "XP",
            "Theorem 5, Corollary 6",
            lambda game: _limits_nontrivial(game) and _shares_colors(game),
            _work_of_coalition_flow,
        ),
        Fragment("own-dp", "ρ≥2, own-color", "XP", "Theorem 13", _limits_nontrivial, _work_of_own_dp),
        Fragment("two-color", "γ = 2, no bounds", "P", _OURS, lambda game: True, _work_of_two_color),
        Fragment(
            "minority", "γ = 2, q", "XP", _OURS, lambda game: 4 * _rarer_agents(game) <= game.size, _work_of_minority
        ),
    )
}


def _by_worst_case(name: str, profile: Profile) -> Estimate:
    fragment = FRAGMENTS[name]
    seconds = 10 ** min(fragment.log10_work(profile.game) - LOG10_STEPS_PER_SECOND, 100)
    return Estimate(Fit.POOR, 10 + seconds, f"the game is in the fragment {fragment.parameters}")


def _estimate_own_dp(profile: Profile) -> Estimate:
    estimate = _by_worst_case("own-dp", profile)
    # For other preferences it takes long to tell whether they are own-color, and most are not.
    return estimate if profile.is_peaked else estimate._replace(seconds=float("inf"))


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
    concepts: tuple[Concept, ...] = (NASH, INDIVIDUAL),
    estimate: Callable[[Profile], Estimate] | None = None,
    obstacle: Callable[[Profile], str | None] = lambda profile: None,
) -> Solver:
    load = loader(f"{__package__}.{name.replace('-', '_')}")
    supports = (Support((Task.SOLVE,), concepts),)
    return Solver(name, method, takes, load, supports, estimate or partial(_by_worst_case, name), obstacle)


ALGORITHMS = [
    _algorithm("few-coalitions", "Lemma 1.1: branch on coalitions", "small ρ≥1 and σ"),
    _algorithm("few-nontrivial", "Lemma 1.2: branch on members", "small ρ≥2 and σ"),
    _algorithm("size-ilp", "Theorem 3: branching and an integer program", "small γ and σ"),
    _algorithm("type-dp", "Theorem 4: dynamic programming", "small γ and τ"),
    _algorithm("coalition-flow", "Theorem 5: branching and flow", "small γ and ρ≥2"),
    _algorithm(
        "own-dp", "Theorem 13: dynamic programming over colors", "own-color games, small ρ≥2", (NASH,), _estimate_own_dp
    ),
    _algorithm(
        "two-color",
        "our greedy method for a result of Boehmer and Elkind",
        "two colors, no binding bounds",
        (INDIVIDUAL,),
        _estimate_two_color,
        _two_color_obstacle,
    ),
    _algorithm(
        "minority",
        "our branching and flow for a result of Boehmer and Elkind",
        "two colors, one of them rare",
        (NASH,),
        obstacle=_needs_two_colors,
    ),
]

"""The tractable fragments of the paper's Figure 1: when a game is in each, and the worst-case work of its algorithm.

Work is the number of guesses times the cost of one, without any pruning. It is given as a logarithm to the base 10, so
a sum stands for a product.
"""

from collections.abc import Callable
from math import lgamma, log, log10
from typing import NamedTuple

from hdgmodel.model.game import Game
from hdgmodel.model.sizes import largest_size

from ..shared.shapes.sizing import count_vectors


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


def rarer_agents(game: Game) -> int:
    return min(game.heads.values()) if len(game.heads) == 2 else 0


def _log10_multisets(kinds: float, size: int) -> float:
    """The ways to take `size` things from `kinds` kinds, with repetition."""
    if kinds > 1e6 * (size + 1):  # The difference below would be lost to rounding.
        return size * log10(kinds) - lgamma(size + 1) / log(10)
    return max(0.0, (lgamma(kinds + size) - lgamma(size + 1) - lgamma(kinds)) / log(10))


def _log10_classes(game: Game) -> float:
    return log10(len(game.classes))


def log10_subsets(game: Game) -> float:
    """The sets of agents, counted by class."""
    return sum(log10(group.agents + 1) for group in game.classes)


def log10_coalitions(game: Game) -> float:
    """Those of the sets that are small enough."""
    return min(log10_subsets(game), _log10_multisets(len(game.classes) + 1, largest_size(game)))


def _shapes(game: Game) -> int:
    return count_vectors(game, largest_size(game)) + 1


def _log10_palette_guesses(game: Game) -> float:
    """Two palettes for each class."""
    return 2 * len(game.classes) * log10(_shapes(game))


def _work_of_few_coalitions(game: Game) -> float:
    coalitions = game.limits.max_coalitions
    if game.size > coalitions * largest_size(game):
        return _log10_classes(game)
    partitions = min(game.size * log10(max(1, coalitions)), coalitions * log10_coalitions(game))
    return partitions + _log10_classes(game)


def _work_of_few_nontrivial(game: Game) -> float:
    return game.limits.max_nontrivial * log10_coalitions(game) + _log10_classes(game)


def _work_of_size_ilp(game: Game) -> float:
    coalitions = log10_coalitions(game)
    occurrences = log10(3) * 10 ** min(coalitions, 15)  # Each coalition occurs never, once or more often.
    return min(occurrences, _log10_palette_guesses(game)) + coalitions


def _work_of_type_dp(game: Game) -> float:
    return _log10_palette_guesses(game) + log10_subsets(game) + log10_coalitions(game)


def _work_of_coalition_flow(game: Game) -> float:
    return _log10_multisets(_shapes(game), game.limits.max_nontrivial) + _log10_classes(game)


def _work_of_own_dp(game: Game) -> float:
    size = largest_size(game)
    nontrivial = game.limits.max_nontrivial
    return _log10_multisets(max(1, size), nontrivial) + 2 * nontrivial * log10(size + 1) + _log10_classes(game)


def _work_of_two_color(game: Game) -> float:
    return log10(game.size) + _log10_classes(game)


def _work_of_minority(game: Game) -> float:
    rare = rarer_agents(game)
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
            "minority", "γ = 2, q", "XP", _OURS, lambda game: 4 * rarer_agents(game) <= game.size, _work_of_minority
        ),
    )
}

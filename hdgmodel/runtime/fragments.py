"""The tractable fragments of the paper's Figure 1, with each algorithm's worst-case work on a given game."""

from math import lgamma, log, log10
from typing import NamedTuple

from hdgmodel.model.game import Game
from hdgmodel.model.sizes import largest_size
from hdgmodel.solvers.paper.two_color import has_binding_bounds
from hdgmodel.solvers.shapes.sizing import count_vectors


class Fragment(NamedTuple):
    solver: str
    parameters: str
    complexity: str
    result: str
    applies: bool
    """Whether the game bounds the fragment's parameters. The general solvers run without, at the cost shown."""
    log10_work: float | None
    """The number of guesses times the cost of one, without any pruning; None if the solver refuses the game."""


def _log10_multisets(kinds: float, size: int) -> float:
    """The ways to take `size` things of so many kinds, with repetition."""
    if kinds > 1e6 * (size + 1):
        return size * log10(kinds) - lgamma(size + 1) / log(10)
    return max(0.0, (lgamma(kinds + size) - lgamma(size + 1) - lgamma(kinds)) / log(10))


def fragments_of(game: Game, is_own_color: bool) -> list[Fragment]:
    agents, colors, classes = game.size, len(game.heads), len(game.classes)
    size, (_, _, coalitions, nontrivial) = largest_size(game), game.limits
    has_size, has_coalitions = game.limits.max_size < agents, (game.bounds.max_coalitions or agents) < agents
    has_nontrivial = has_coalitions or (game.bounds.max_nontrivial is not None and nontrivial < agents // 2)
    shapes, rare = count_vectors(game, size) + 1, min(game.heads.values()) if colors == 2 else 0
    patterns = sum(log10(group.agents + 1) for group in game.classes)
    kinds = min(patterns, _log10_multisets(classes + 1, size))
    partitions = 0 if agents > coalitions * size else min(agents * log10(max(1, coalitions)), coalitions * kinds)
    size_guesses = _log10_multisets(max(1, size), nontrivial)
    work = {
        "few-coalitions": partitions + log10(classes),
        "few-nontrivial": nontrivial * kinds + log10(classes),
        "size-ilp": min(log10(3) * 10 ** min(kinds, 15), 2 * classes * log10(shapes)) + kinds,
        "type-dp": 2 * classes * log10(shapes) + patterns + kinds,
        "coalition-flow": _log10_multisets(shapes, nontrivial) + log10(classes),
        "own-dp": size_guesses + 2 * nontrivial * log10(size + 1) + log10(classes) if is_own_color else None,
        "two-color": log10(agents) + log10(classes) if colors <= 2 and not has_binding_bounds(game) else None,
        "minority": rare * log10(max(1, rare) * (size + 1)) + 2 * log10(agents) if colors <= 2 else None,
    }
    return [
        Fragment(solver, parameters, complexity, result, applies and work[solver] is not None, work[solver])
        for solver, parameters, complexity, result, applies in (
            ("few-coalitions", "ρ≥1 + σ", "FPT", "Lemma 1.1", has_size and has_coalitions),
            ("few-nontrivial", "ρ≥2 + σ", "XP", "Lemma 1.2", has_size and has_nontrivial),
            ("size-ilp", "γ + σ", "FPT", "Theorem 3", has_size and colors < agents),
            ("type-dp", "γ + τ", "XP", "Theorem 4", 2 * classes <= agents),
            ("coalition-flow", "γ + ρ≥2", "XP", "Theorem 5, Corollary 6", has_nontrivial and colors < agents),
            ("own-dp", "ρ≥2, own-color", "XP", "Theorem 13", has_nontrivial),
            ("two-color", "γ = 2, no bounds", "P", "Boehmer and Elkind; our method", True),
            ("minority", "γ = 2, q", "XP", "Boehmer and Elkind; our method", 4 * rare <= agents),
        )
    ]

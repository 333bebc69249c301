"""The tractable fragments of the paper's Figure 1, with each algorithm's worst-case work on a given game."""

from math import lgamma, log, log10
from typing import NamedTuple

from hdgmodel.model.game import Game
from hdgmodel.model.sizes import largest_size
from hdgmodel.solvers.paper.two_color import has_binding_bounds
from hdgmodel.solvers.shared.shapes.sizing import count_vectors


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
    """The ways to take `size` things from `kinds` kinds, with repetition."""
    if kinds > 1e6 * (size + 1):  # The difference below would be lost to rounding.
        return size * log10(kinds) - lgamma(size + 1) / log(10)
    return max(0.0, (lgamma(kinds + size) - lgamma(size + 1) - lgamma(kinds)) / log(10))


def _log10_work(game: Game, is_own_color: bool) -> dict[str, float | None]:
    """Each algorithm's worst-case work. These are logarithms, so a sum stands for a product."""
    agents = game.size
    classes = len(game.classes)
    size = largest_size(game)
    coalitions = game.limits.max_coalitions
    nontrivial = game.limits.max_nontrivial
    shapes = count_vectors(game, size) + 1

    # The choices that the algorithms try.
    log_subsets = sum(log10(group.agents + 1) for group in game.classes)  # sets of agents, counted by class
    log_coalitions = min(log_subsets, _log10_multisets(classes + 1, size))  # those that are small enough
    log_palette_guesses = 2 * classes * log10(shapes)  # two palettes for each class
    log_occurrences = log10(3) * 10 ** min(log_coalitions, 15)  # each coalition occurs never, once or more often
    log_size_guesses = _log10_multisets(max(1, size), nontrivial)
    if agents > coalitions * size:
        log_partitions = 0.0
    else:
        log_partitions = min(agents * log10(max(1, coalitions)), coalitions * log_coalitions)

    work: dict[str, float | None] = {
        "few-coalitions": log_partitions + log10(classes),
        "few-nontrivial": nontrivial * log_coalitions + log10(classes),
        "size-ilp": min(log_occurrences, log_palette_guesses) + log_coalitions,
        "type-dp": log_palette_guesses + log_subsets + log_coalitions,
        "coalition-flow": _log10_multisets(shapes, nontrivial) + log10(classes),
        # These three refuse a game outside their fragment.
        "own-dp": None,
        "two-color": None,
        "minority": None,
    }
    if is_own_color:
        work["own-dp"] = log_size_guesses + 2 * nontrivial * log10(size + 1) + log10(classes)
    if len(game.heads) <= 2:
        rare = _agents_of_the_rarer_color(game)
        work["minority"] = rare * log10(max(1, rare) * (size + 1)) + 2 * log10(agents)
        if not has_binding_bounds(game):
            work["two-color"] = log10(agents) + log10(classes)
    return work


def _agents_of_the_rarer_color(game: Game) -> int:
    return min(game.heads.values()) if len(game.heads) == 2 else 0


def fragments_of(game: Game, is_own_color: bool) -> list[Fragment]:
    agents = game.size

    # Which of the paper's parameters the game keeps below their trivial values.
    limits_size = game.limits.max_size < agents
    limits_coalitions = (game.bounds.max_coalitions or agents) < agents
    has_max_nontrivial = game.bounds.max_nontrivial is not None and game.limits.max_nontrivial < agents // 2
    limits_nontrivial = limits_coalitions or has_max_nontrivial
    has_few_colors = len(game.heads) < agents
    has_few_classes = 2 * len(game.classes) <= agents
    has_a_minority = 4 * _agents_of_the_rarer_color(game) <= agents

    figure = (
        ("few-coalitions", "ρ≥1 + σ", "FPT", "Lemma 1.1", limits_size and limits_coalitions),
        ("few-nontrivial", "ρ≥2 + σ", "XP", "Lemma 1.2", limits_size and limits_nontrivial),
        ("size-ilp", "γ + σ", "FPT", "Theorem 3", limits_size and has_few_colors),
        ("type-dp", "γ + τ", "XP", "Theorem 4", has_few_classes),
        ("coalition-flow", "γ + ρ≥2", "XP", "Theorem 5, Corollary 6", limits_nontrivial and has_few_colors),
        ("own-dp", "ρ≥2, own-color", "XP", "Theorem 13", limits_nontrivial),
        ("two-color", "γ = 2, no bounds", "P", "Boehmer and Elkind; our method", True),
        ("minority", "γ = 2, q", "XP", "Boehmer and Elkind; our method", has_a_minority),
    )
    work = _log10_work(game, is_own_color)
    return [
        Fragment(solver, parameters, complexity, result, applies and work[solver] is not None, work[solver])
        for solver, parameters, complexity, result, applies in figure
    ]

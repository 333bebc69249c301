"""Recognizes own-color games: those in which agents care only about the share of their own color."""

from typing import Any

from hdgmodel.model.condition import comparisons
from hdgmodel.model.game import AgentClass, Game
from hdgmodel.model.palette import OWN, Heads, Share, share_of
from hdgmodel.model.preference import ClosestOwnShare, ClosestTo, Ranking

from .asking import at_most_vectors, vectors_within

MOST_QUESTIONS = 2_000_000


def names_only_own_share(group: AgentClass) -> bool:
    color = group.color
    preference = group.preference
    if isinstance(preference, ClosestTo):
        return len(preference.ideal) == 1 and preference.ideal[0][0] == color
    if not isinstance(preference, Ranking):
        return isinstance(preference, ClosestOwnShare)
    tests = (part for _, condition in preference.conditions for part in comparisons(condition))
    return (
        preference.by in (None, OWN, color)
        and all(len(palette) == 1 or color not in dict(palette) for palette in preference.palettes)
        and all(name in (OWN, color) for test in tests for name, _ in test.terms)
    )


def own_color_obstacle(game: Game) -> tuple[bool, str] | None:
    """None for an own-color game. Otherwise whether it is certainly not one, and why."""
    if len(game.heads) <= 2:
        return None
    totals = list(game.heads.values())
    largest = game.limits.max_size + 1
    questions = 0
    for group in game.classes:
        if names_only_own_share(group):
            continue

        # The way it is written does not tell, so compare the ranks of all palettes with the same own share.
        seen: dict[Share, tuple[Any, Heads]] = {}
        for vector in vectors_within(totals, 1, largest):
            questions += 1 + len(totals) // 10
            if questions > MOST_QUESTIONS:
                count = at_most_vectors(totals, largest)
                return (
                    False,
                    f"it is not written with own shares, and up to {count:.3g} palettes are too many to ask about",
                )
            heads = {color: count for color, count in zip(game.heads, vector) if count}
            if group.color in heads:
                rank = group.preference.rank(heads, group.color)
                share = share_of(heads[group.color], sum(vector))
                first_rank, first_heads = seen.setdefault(share, (rank, heads))
                if first_rank != rank:
                    name = group.entries[0].name
                    return (
                        True,
                        f"{name!r} has the same own share in {first_heads} and {heads}, but ranks them differently",
                    )
    return None

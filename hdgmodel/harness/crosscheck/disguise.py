"""The same game in other words: colors and agents renamed, colors reordered, entries split and reversed."""

from dataclasses import replace
from typing import Any

from hdgmodel.model.condition import Comparison, Condition, Not
from hdgmodel.model.game import Entry, Game
from hdgmodel.model.palette import OWN
from hdgmodel.model.preference import ClosestOnTraits, ClosestTo, Preference, Ranking, Utility

from .rewriting import written


def disguised(game: Game) -> Game:
    """Returns a game that must have the same answers as this one."""
    # The new names sort the other way round, so that a solver that leans on their order is found out.
    names = {color: f"c{len(game.colors) - rank:06}" for rank, color in enumerate(sorted(game.colors))} | {OWN: OWN}

    def palette(parts: tuple[tuple[str, Any], ...]) -> tuple[tuple[str, Any], ...]:
        return tuple(sorted((names[color], count) for color, count in parts))

    def condition(test: Condition) -> Condition:
        if isinstance(test, Comparison):
            return replace(test, terms=palette(test.terms))
        if isinstance(test, Not):
            return Not(condition(test.part))
        return type(test)(tuple(map(condition, test.parts)))

    def preference(order: Preference) -> Preference:
        if isinstance(order, Utility):
            return replace(order, terms=palette(order.terms))
        if isinstance(order, ClosestTo):
            return ClosestTo(palette(order.ideal))
        if isinstance(order, ClosestOnTraits):
            return ClosestOnTraits(tuple(trait._replace(values=palette(trait.values)) for trait in order.traits))
        if not isinstance(order, Ranking):
            return order
        palettes = {palette(parts): tier for parts, tier in order.palettes.items()}
        conditions = tuple((tier, condition(test)) for tier, test in order.conditions)
        return Ranking(palettes, order.by and names[order.by], order.shares, conditions, order.rest)

    renamed = {order: preference(order) for order in {entry.preference for entry in game.entries}}

    # Reverse the entries, and split each in two.
    entries = []
    for name, color, order, count in reversed(game.entries):
        halves = (count // 2, count - count // 2)
        for half, agents in enumerate(halves):
            if agents:
                entries.append(Entry(f"{name}/{half}", names[color], renamed[order], agents))

    # A named entry has one agent, so it stays whole, as its second half.
    named = {name: f"{name}/1" for text in game.constraints for name in text.agents}
    other = Game(tuple(names[color] for color in reversed(game.colors)), tuple(entries), game.bounds)
    return other.with_constraints(*(written(text.tree, named, names) for text in reversed(game.constraints)))

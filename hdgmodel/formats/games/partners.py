"""Reads lists of acceptable partners, as in stable roommates and stable marriage."""

from collections.abc import Mapping
from contextlib import suppress
from itertools import count
from typing import Any

from hdgmodel.errors import InputError, quoted
from hdgmodel.model.game import Game
from hdgmodel.model.palette import Palette
from hdgmodel.model.preference import Ranking

from ..fields import at, read_list
from ..labels import Agents


def game_of_partners(lists: Any) -> Game:
    """Makes the game of `Game.from_partners`."""
    if getattr(lists, "ndim", 0) == 2 and hasattr(lists, "tolist"):
        lists = lists.tolist()
    if isinstance(lists, list | tuple):
        lists = dict(enumerate(lists))
    if not isinstance(lists, Mapping):
        raise InputError(f"expected a mapping from each agent to a list of partners, not {quoted(lists)}")
    agents = Agents(lists)
    heads = [(color, 1) for color in agents.colors]
    preferences = []
    for position, (label, partners) in enumerate(lists.items()):
        with at(f"the partners of {quoted(label)}"):
            tier_of = _tiers(agents, position, partners)
        preferences.append(_ranking(heads, position, tier_of))
    return agents.game(preferences, {"max_size": 2})


def _tiers(agents: Agents, agent: int, partners: Any) -> dict[int, int]:
    """Returns the tier of each listed partner, in the order of the list."""
    listed = read_list(partners)

    # Long lists are mostly plain: each item is the very label of another agent, and none comes twice.
    with suppress(KeyError, TypeError):
        tier_of = dict(zip(map(agents.positions.__getitem__, listed), count()))
        if len(tier_of) == len(listed) and agent not in tier_of:
            return tier_of

    tier_of = {}
    tiers = 0
    for item in listed:
        # A tuple may be the label of one agent.
        is_tie = isinstance(item, list | tuple | set | frozenset) and agents.find(item) is None
        tied = sorted(map(agents.position, item if is_tie else [item]))
        for partner in tied:
            if partner == agent:
                raise InputError("an agent is not its own partner; end the list where being alone is better")
            if partner in tier_of:
                raise InputError(f"{quoted(agents.labels[partner])} is listed twice")
            tier_of[partner] = tiers
        tiers += bool(tied)
    return tier_of


def _ranking(heads: list[tuple[str, int]], agent: int, tier_of: dict[int, int]) -> Ranking:
    """Returns the ranking of the pairs, which being alone follows. `heads` has each agent's part of a palette."""
    own = heads[agent]
    palettes: dict[Palette, int] = {}
    for partner, tier in tier_of.items():
        other = heads[partner]
        pair = (own, other) if own < other else (other, own)
        palettes[pair] = tier
    alone = max(tier_of.values(), default=-1) + 1
    palettes[own,] = alone
    return Ranking(palettes, by=None, shares={}, conditions=(), rest=alone + 1)

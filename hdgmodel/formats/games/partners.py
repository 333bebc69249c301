"""Reads lists of acceptable partners, as in stable roommates and stable marriage."""

from collections.abc import Mapping
from typing import Any

from hdgmodel.errors import InputError, quoted
from hdgmodel.model.game import Game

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
    preferences = []
    for position, (label, partners) in enumerate(lists.items()):
        with at(f"the partners of {quoted(label)}"):
            preferences.append({"ranking": _ranking(agents, position, partners)})
    return agents.game(preferences, {"max_size": 2})


def _ranking(agents: Agents, agent: int, partners: Any) -> list[list[dict[str, int]]]:
    alone = {agents.colors[agent]: 1}
    ranking = []
    seen = set()
    for tier in read_list(partners):
        # A tuple may be the label of one agent.
        is_tie = isinstance(tier, list | tuple | set | frozenset) and agents.find(tier) is None
        tied = sorted(map(agents.position, tier if is_tie else [tier]))
        for partner in tied:
            if partner == agent:
                raise InputError("an agent is not its own partner; end the list where being alone is better")
            if partner in seen:
                raise InputError(f"{quoted(agents.labels[partner])} is listed twice")
            seen.add(partner)
        if tied:
            ranking.append([alone | {agents.colors[partner]: 1} for partner in tied])
    return [*ranking, [alone]]

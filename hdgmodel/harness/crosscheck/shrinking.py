"""Shrinks a game while a fault still shows, until no single step makes it smaller."""

from collections.abc import Callable, Iterator
from typing import Any

from hdgmodel.errors import InputError
from hdgmodel.formats.game_reader import read_game_quietly
from hdgmodel.model.game import Game

from .comparison import Fault

Document = dict[str, Any]


def _without_chunks(items: list[Any]) -> Iterator[list[Any]]:
    chunk = len(items)
    while chunk:
        for start in range(0, len(items), chunk):
            yield items[:start] + items[start + chunk :]
        chunk //= 2


def _smaller(document: Document) -> Iterator[Document]:
    agents, bounds = document["agents"], document.get("bounds", {})
    for fewer in _without_chunks(agents):
        yield document | {"agents": fewer}
    for position, agent in enumerate(agents):
        count = agent.get("count", 1)
        for lower in sorted({1, count // 2, count - count // 10 - 1, count - 1} - {0, count}):
            yield document | {"agents": [*agents[:position], agent | {"count": lower}, *agents[position + 1 :]]}
    for name in bounds:
        yield document | {"bounds": {other: value for other, value in bounds.items() if other != name}}
    for name, preference in document["preferences"].items():
        tiers = preference.get("ranking", [])
        rankings = list(_without_chunks(tiers))
        for position, tier in enumerate(tiers):
            if isinstance(tier, list):
                rankings += [[*tiers[:position], fewer, *tiers[position + 1 :]] for fewer in _without_chunks(tier)]
        for ranking in rankings:
            yield document | {"preferences": document["preferences"] | {name: preference | {"ranking": ranking}}}
    for colors in _without_chunks(document["colors"]):
        yield document | {"colors": colors}


def shrink(game: Game, fault: Fault, fault_in: Callable[[Game], Fault | None]) -> tuple[Game, Fault]:
    tried = {game}
    while True:
        for document in _smaller(game.to_dict()):
            try:
                candidate = read_game_quietly(document)
            except InputError:
                continue
            if candidate not in tried:
                tried.add(candidate)
                if found := fault_in(candidate):
                    game, fault = candidate, found
                    break
        else:
            return game, fault

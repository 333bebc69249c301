"""Shrinks a game and its expressions while a fault still shows, until no single step makes them smaller."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from itertools import chain
from typing import Any

from hdgmodel.errors import InputError
from hdgmodel.formats.games.game_reader import read_game_quietly
from hdgmodel.model.expression import Node
from hdgmodel.model.game import Game
from hdgmodel.model.palette import OWN
from hdgmodel.model.preference import Preference, Utility

from .cases import Case
from .comparison import Fault
from .rewriting import simpler, written

Document = dict[str, Any]


def _without_chunks(items: list[Any]) -> Iterator[list[Any]]:
    """Yields the list without all of it, without each half, without each quarter, and so on."""
    chunk = len(items)
    while chunk:
        for start in range(0, len(items), chunk):
            yield items[:start] + items[start + chunk :]
        chunk //= 2


def _replaced(items: Sequence[Any], position: int, item: Any) -> list[Any]:
    return [*items[:position], item, *items[position + 1 :]]


def _shorter_rankings(tiers: list[Any]) -> Iterator[list[Any]]:
    """Drops whole tiers, and then items within a tier."""
    yield from _without_chunks(tiers)
    for position, tier in enumerate(tiers):
        if isinstance(tier, list):
            for fewer in _without_chunks(tier):
                yield _replaced(tiers, position, fewer)


def _smaller_documents(document: Document) -> Iterator[Document]:
    """Drops entries, agents of an entry, bounds, parts of rankings and colors, in this order."""
    agents = document["agents"]
    for fewer in _without_chunks(agents):
        yield document | {"agents": fewer}

    for position, agent in enumerate(agents):
        count = agent.get("count", 1)
        lower_counts = {1, count // 2, count - count // 10 - 1, count - 1} - {0, count}
        for lower in sorted(lower_counts):
            yield document | {"agents": _replaced(agents, position, agent | {"count": lower})}

    bounds = document.get("bounds", {})
    for name in bounds:
        others = {other: value for other, value in bounds.items() if other != name}
        yield document | {"bounds": others}

    preferences = document["preferences"]
    for name, preference in preferences.items():
        for ranking in _shorter_rankings(preference.get("ranking", [])):
            shorter = preference | {"ranking": ranking}
            yield document | {"preferences": preferences | {name: shorter}}

    for colors in _without_chunks(document["colors"]):
        yield document | {"colors": colors}


def _case_in(game: Game, constraints: Sequence[Node], goals: Sequence[tuple[str, Node]], heirs: dict[str, str]) -> Case:
    """Leaves out each expression that the game cannot read, such as one that names a dropped color."""
    for tree in constraints:
        with suppress(InputError):
            game = game.with_constraints(written(tree, heirs))
    case = Case(game)
    for direction, tree in goals:
        with suppress(InputError):
            case = case.with_goals([(direction, written(tree, heirs))])
    return case


def _smaller_utilities(game: Game) -> Iterator[Document]:
    """Drops weights, first those of colors that have lost their agents, and then brings the others to 1 or -1."""
    utilities = [entry.preference for entry in game.entries if isinstance(entry.preference, Utility)]

    def with_terms(changes: dict[Preference, Any]) -> Document:
        entries = []
        for entry in game.entries:
            utility = entry.preference
            if isinstance(utility, Utility) and utility in changes:
                utility = replace(utility, terms=tuple(changes[utility]))
            entries.append(entry._replace(preference=utility))
        return replace(game, entries=tuple(entries)).to_dict()

    if utilities:
        present = {*game.heads, OWN}
        yield with_terms({utility: [term for term in utility.terms if term[0] in present] for utility in utilities})
    for utility in dict.fromkeys(utilities):
        terms = list(utility.terms)
        yield from (with_terms({utility: fewer}) for fewer in _without_chunks(terms))
        for at, (color, weight) in enumerate(terms):
            if abs(weight) != 1:
                sign = 1 if weight > 0 else -1
                yield with_terms({utility: _replaced(terms, at, (color, sign))})


def _smaller_cases(case: Case) -> Iterator[Case]:
    free = case.game.unconstrained()
    constraints = [text.tree for text in case.game.constraints]
    goals = [(direction, text.tree) for direction, text in case.goals]

    # First drop whole expressions.
    for fewer in _without_chunks(goals):
        yield _case_in(free, constraints, fewer, {})
    for fewer in _without_chunks(constraints):
        yield _case_in(free, fewer, goals, {})

    # Then shrink the game.
    named = case.game.named_agents.union(*(text.agents for _, text in case.goals))
    for document in chain(_smaller_documents(free.to_dict()), _smaller_utilities(free)):
        try:
            game = read_game_quietly(document)
        except InputError:
            continue
        # Another agent takes the place of each dropped one in the expressions, if possible one who is not named yet.
        dropped = sorted(named.difference(game.class_of))
        singles = [entry.name for entry in game.entries if entry.agents == 1]
        singles.sort(key=lambda name: name in named)
        heirs = dict(zip(dropped, singles))
        yield _case_in(game, constraints, goals, heirs)

    # Last, simplify one expression.
    for at, tree in enumerate(constraints):
        for part in simpler(tree):
            yield _case_in(free, _replaced(constraints, at, part), goals, {})
    for at, (direction, tree) in enumerate(goals):
        for part in simpler(tree):
            yield _case_in(free, constraints, _replaced(goals, at, (direction, part)), {})


def shrink(case: Case, fault: Fault, fault_in: Callable[[Case], Fault | None]) -> tuple[Case, Fault]:
    """Moves to the first smaller case that still shows a fault, until there is none."""
    tried = {case}
    while True:
        for candidate in _smaller_cases(case):
            if candidate not in tried:
                tried.add(candidate)
                if found := fault_in(candidate):
                    case = candidate
                    fault = found
                    break
        else:
            return case, fault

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
        entries = tuple(
            entry._replace(preference=replace(order, terms=tuple(changes[order])))
            if isinstance(order := entry.preference, Utility) and order in changes
            else entry
            for entry in game.entries
        )
        return replace(game, entries=entries).to_dict()

    if utilities:
        present = {*game.heads, OWN}
        yield with_terms({order: [term for term in order.terms if term[0] in present] for order in utilities})
    for order in dict.fromkeys(utilities):
        terms = list(order.terms)
        yield from (with_terms({order: fewer}) for fewer in _without_chunks(terms))
        for at, (color, weight) in enumerate(terms):
            if abs(weight) != 1:
                yield with_terms({order: [*terms[:at], (color, 1 if weight > 0 else -1), *terms[at + 1 :]]})


def _smaller_cases(case: Case) -> Iterator[Case]:
    free = case.game.unconstrained()
    constraints = [text.tree for text in case.game.constraints]
    goals = [(direction, text.tree) for direction, text in case.goals]
    for fewer in _without_chunks(goals):
        yield _case_in(free, constraints, fewer, {})
    for fewer in _without_chunks(constraints):
        yield _case_in(free, fewer, goals, {})
    named = case.game.named_agents.union(*(text.agents for _, text in case.goals))
    for document in chain(_smaller(free.to_dict()), _smaller_utilities(free)):
        try:
            game = read_game_quietly(document)
        except InputError:
            continue
        # Another agent takes the place of each dropped one in the expressions, if possible one who had none.
        singles = sorted((entry.name for entry in game.entries if entry.agents == 1), key=named.__contains__)
        yield _case_in(game, constraints, goals, dict(zip(sorted(named.difference(game.class_of)), singles)))
    for at, tree in enumerate(constraints):
        for part in simpler(tree):
            yield _case_in(free, [*constraints[:at], part, *constraints[at + 1 :]], goals, {})
    for at, (direction, tree) in enumerate(goals):
        for part in simpler(tree):
            yield _case_in(free, constraints, [*goals[:at], (direction, part), *goals[at + 1 :]], {})


def shrink(case: Case, fault: Fault, fault_in: Callable[[Case], Fault | None]) -> tuple[Case, Fault]:
    tried = {case}
    while True:
        for candidate in _smaller_cases(case):
            if candidate not in tried:
                tried.add(candidate)
                if found := fault_in(candidate):
                    case, fault = candidate, found
                    break
        else:
            return case, fault

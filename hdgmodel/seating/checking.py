"""Holds a plan to its rules. It reads the rules as they were given, and nothing that the search has made of them."""

from collections import defaultdict

from hdgmodel.model.checker import find_problems
from hdgmodel.model.game import Game
from hdgmodel.model.outcome import Outcome

from .event import Event
from .rosters.rules import PINNED, WITHIN


def find_broken_rules(event: Event, game: Game, outcome: Outcome) -> list[str]:
    """Lists what is wrong with a plan whose first coalition is table 1. The game says who sits with whom."""
    if problems := find_problems(game, outcome):
        return problems
    table_of = {name: number for number, coalition in enumerate(outcome, 1) for name in coalition.members}
    for rule in event.rules_of(PINNED):
        if any(table_of[person.name] != int(rule.value) for person in rule.people):
            problems.append(f"the rule {rule} is broken")
    sections_at = defaultdict(set)
    for rule in event.rules_of(WITHIN):
        for person in rule.people:
            sections_at[table_of[person.name]].add(rule.value)
    problems += [f"table {number} has several sections" for number, names in sections_at.items() if len(names) > 1]
    for number, (coalition, seats) in enumerate(zip(outcome, event.tables.sizes), 1):
        if coalition.size > seats:
            problems.append(f"table {number} has {coalition.size} people on {seats} seats")
    return problems

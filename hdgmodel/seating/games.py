"""States a seating as a game, whose total cost says how uneven a plan is."""

from collections.abc import Sequence
from typing import Any

from hdgmodel import terms
from hdgmodel.formats.games.game_reader import read_game_quietly
from hdgmodel.model.game import Game

from .event import Tables
from .rosters.importing import mirror_on_each_trait, mirror_preference, roster_document
from .rosters.people import Person, Roster
from .rosters.rules import APART, AVOID, JOIN, TOGETHER, Rule

TERMS = {TOGETHER: terms.together, APART: terms.apart, JOIN: terms.together, AVOID: terms.apart}
ONLY_COLOR = "guest"


def seating_game(roster: Roster, sections: Sequence[list[Person]], tables: Tables, rules: Sequence[Rule] = ()) -> Game:
    """Returns the game in which everyone wants the mix of their own section. Its agents come in the order given."""
    if not roster.trait_columns:
        # With nothing to mix, all have one color, so that every plan costs 0.
        sections = [[person._replace(color=ONLY_COLOR) for person in people] for people in sections]
    document: dict[str, Any] = roster_document([person for people in sections for person in people], {"traits": {}})

    # Each section gets a preference of its own, and its agents follow each other in the document.
    document["preferences"] = {}
    agents = iter(document["agents"])
    for number, people in enumerate(sections, 1):
        label = f"mirror {number}" if len(sections) > 1 else "mirror"
        mirror = mirror_on_each_trait(roster, people) if roster.trait_columns else mirror_preference(people)
        document["preferences"][label] = mirror
        for _ in people:
            next(agents)["preference"] = label
    constraints = [
        TERMS[rule.kind](*(person.name for person in rule.people))
        for rule in rules
        if rule.kind in TERMS and rule.is_binding
    ]
    game = read_game_quietly(document | {"bounds": tables.bounds})
    return game.with_constraints(*constraints) if constraints else game

"""Families in which each agent has a color of its own, and a random value for each other agent."""

from random import Random
from typing import Any

from hdgmodel.formats.game_writer import preference_document
from hdgmodel.formats.values.worth import MEASURES
from hdgmodel.model.preference import Utility

from ..assembly import assemble_game
from .preferences import require_writable

LARGEST_VALUE = 5


def valued(kind: str, size: int, random: Random) -> dict[str, Any]:
    """Draws each value by itself, from -5 to 5, so that they are not symmetric."""
    require_writable(size * size)
    names, preferences = [f"a{number}" for number in range(size)], {}
    for judge in names:
        drawn = {other: random.randint(-LARGEST_VALUE, LARGEST_VALUE) for other in names if other != judge}
        terms = tuple(sorted(term for term in drawn.items() if term[1]))
        preferences[judge] = preference_document(Utility(MEASURES[kind], terms))
    return assemble_game([(name, name, name, 1) for name in names], preferences)

"""People with five traits, who all want each trait to be mixed as it is among everyone."""

from __future__ import annotations

from random import Random
from typing import TYPE_CHECKING, Any

# Every command imports the families, and few need the readers of rosters.
if TYPE_CHECKING:
    from hdgmodel.formats.rosters.people import Roster

WEIGHTS = {"a": (24, 24, 1), "b": (2, 3, 3, 2, 1), "c": (3, 4, 3), "d": (5, 3, 2, 2, 1, 1), "e": (12, 2, 2, 1)}
"""For each trait, the odds of its values."""


def random_roster(size: int, random: Random) -> Roster:
    from hdgmodel.formats.rosters.people import Person, Roster
    from hdgmodel.formats.rosters.tables import Row

    people = []
    for number in range(1, size + 1):
        answers = []
        for title, odds in WEIGHTS.items():
            (value,) = random.choices(range(len(odds)), odds)
            answers.append(f"{title}{value}")
        name = f"guest {number}"
        row = Row(number + 1, [name, *answers])  # The first row holds the titles.
        people.append(Person(row, name, tuple(answers), None, " ".join(answers)))
    return Roster(["name", *WEIGHTS], list(range(1, len(WEIGHTS) + 1)), people)


def traits(size: int, random: Random) -> dict[str, Any]:
    from hdgmodel.formats.rosters.importing import mirror_on_each_trait, roster_document

    roster = random_roster(size, random)
    return roster_document(roster.people, mirror_on_each_trait(roster))

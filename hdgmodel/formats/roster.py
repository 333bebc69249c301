"""Turns a roster, one row a person, into an hdg/1 document."""

import re
from collections import Counter
from collections.abc import Sequence
from fractions import Fraction
from typing import Any

from hdgmodel.model.palette import OWN

from .fields import at
from .files import FilePath
from .game_reader import FORMAT
from .headers import folded
from .numbers import NUMBER
from .people import Person, open_roster, read_people, read_typed_share


def roster_document(people: Sequence[Person], mirror: bool, share: Fraction | None = None) -> dict[str, Any]:
    """Everyone wants the whole roster's palette, or else `share` of their color, or else what their row says."""
    heads = dict(sorted(Counter(person.color for person in people).items()))
    preferences: dict[str, Any] = {}
    agents = []
    for person in people:
        ideal = person.ideal if share is None else share
        if mirror:
            label = "mirror"
            preferences[label] = {"closest_to": heads}
        elif ideal is None:
            label = "no preference"
            preferences[label] = {"ranking": []}
        else:
            label = f"own {ideal}"
            preferences[label] = {"closest_to": {OWN: str(ideal)}}
        agents.append({"name": person.name, "color": person.color, "preference": label})
    return {"format": FORMAT, "colors": list(heads), "preferences": preferences, "agents": agents}


def read_roster(
    path: FilePath,
    colors: Sequence[str],
    ideal: str,
    names: Sequence[str] = (),
    sheet: str | None = None,
    encoding: str | None = None,
    keep_blank: bool = False,
) -> dict[str, Any]:
    with at(path):
        table = open_roster(path, colors, sheet, encoding)
        mirror = folded(ideal) == "mirror"
        share, ideal_column = None, None
        if not mirror:
            with at("--ideal"):
                is_number = NUMBER.fullmatch(ideal) or re.match(r"\W*\d", ideal)
                if is_number and folded(ideal) not in table.header:
                    share = read_typed_share(ideal)
                else:
                    ideal_column = table.column(ideal)
        roster = read_people(table, colors, names, ideal_column, keep_blank)
        return roster_document(roster.people, mirror, share)

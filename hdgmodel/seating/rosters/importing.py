"""Turns a roster, one row a person, into an hdg/1 document."""

import re
from collections import Counter
from collections.abc import Sequence
from fractions import Fraction
from typing import Any

from hdgmodel.errors import InputError, quoted
from hdgmodel.formats.fields import at
from hdgmodel.formats.files import FilePath
from hdgmodel.formats.games.game_reader import FORMAT
from hdgmodel.formats.language.numbers import NUMBER
from hdgmodel.formats.sheets.headers import folded
from hdgmodel.model.palette import OWN

from .people import Person, Roster, open_roster, read_people, read_typed_share


def mirror_preference(people: Sequence[Person]) -> dict[str, Any]:
    return {"closest_to": dict(sorted(Counter(person.color for person in people).items()))}


def mirror_on_each_trait(roster: Roster, mirrored: Sequence[Person] = ()) -> dict[str, Any]:
    """Returns the preference for the mix that these people of the roster have, or else all of them."""
    traits = {}
    colors = sorted({(person.color, person.traits) for person in roster.people})
    for position, title in enumerate(roster.trait_titles):
        heads = dict(sorted(Counter(person.traits[position] for person in mirrored or roster.people).items()))
        values: dict[str, list[str]] = {value: [] for value in heads}
        for color, answers in colors:
            values.setdefault(answers[position], []).append(color)
        traits[title] = {"closest_to": heads, "values": values}
    return {"traits": traits}


def roster_document(
    people: Sequence[Person], mirror: dict[str, Any] | None, share: Fraction | None = None
) -> dict[str, Any]:
    """Everyone has the preference `mirror`, or else wants `share` of their color, or else what their row says."""
    preferences: dict[str, Any] = {}
    agents = []
    for person in people:
        ideal = person.ideal if share is None else share
        if mirror:
            label = "mirror"
            preferences[label] = mirror
        elif ideal is None:
            label = "no preference"
            preferences[label] = {"ranking": []}
        else:
            label = f"own {ideal}"
            preferences[label] = {"closest_to": {OWN: str(ideal)}}
        agents.append({"name": person.name, "color": person.color, "preference": label})
    colors = sorted({person.color for person in people})
    return {"format": FORMAT, "colors": colors, "preferences": preferences, "agents": agents}


def read_roster(
    path: FilePath,
    colors: Sequence[str],
    ideal: str,
    names: Sequence[str] = (),
    sheet: str | None = None,
    encoding: str | None = None,
    keep_blank: bool = False,
    each_trait: bool = False,
) -> dict[str, Any]:
    mirror = folded(ideal) == "mirror"
    if each_trait and not mirror:
        raise InputError("--each-trait goes with --ideal mirror")
    with at(path):
        table = open_roster(path, colors, sheet, encoding)
        share = None
        ideal_column = None
        if not mirror:
            with at("--ideal"):
                is_number = NUMBER.fullmatch(ideal) or re.match(r"\W*\d", ideal)
                if is_number and folded(ideal) not in table.header:
                    share = read_typed_share(ideal)
                else:
                    ideal_column = table.column(ideal)
        roster = read_people(table, colors, names, ideal_column, keep_blank)
        if roster.boxes and not each_trait:
            title = roster.titles[roster.trait_columns[roster.boxes[0][0]]]
            raise InputError(
                f"the column {quoted(title)} has cells with several answers, but a person has one color; to count each "
                "answer, pass --ideal mirror --each-trait, and to make each combination a color, write it with +"
            )
        if not mirror:
            return roster_document(roster.people, None, share)
        return roster_document(
            roster.people,
            mirror_on_each_trait(roster) if each_trait else mirror_preference(roster.people),
        )

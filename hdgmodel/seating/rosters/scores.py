"""Reads the columns of numbers that are to be spread. Each becomes a trait, whose values are bands of numbers."""

import re
from bisect import bisect_left, bisect_right
from collections import defaultdict
from collections.abc import Sequence

from hdgmodel.errors import InputError, quoted
from hdgmodel.formats.fields import at
from hdgmodel.formats.language.numbers import read_number
from hdgmodel.formats.sheets.headers import folded, read_rows, tidy
from hdgmodel.formats.sheets.tables import Row

from .people import NO_ANSWER, Roster

Scores = dict[str, float]  # Maps the name of each person who has a score to that score.

MOST_BANDS = 3
THOUSANDS = re.compile(r"[-+]?[1-9]\d{0,2}([,.])\d{3}")
GROUPED = re.compile(r"[-+]?\d{1,3}([,. ]\d{3})+[,.]\d+")
FEW_NUMBERS = 5
MANY_NUMBERS = 12
SCORE = re.compile(r"[-+\u2212]?\d*[.,]?\d+ ?%?")
LABEL_TITLE = re.compile(r"\btable\b|\b(team|group|round|room|section|class|code)\W*(\d+|id|no|number)?\W*$")


def _number(cell: str) -> float:
    return float(read_number(folded(cell).replace(",", ".").replace("\u2212", "-").lstrip("'")))


def read_scores(roster: Roster, column: int) -> Scores:
    """Takes a decimal point or comma. In 1,700 and 1.700, the sign must be the one that the column has for decimals."""
    people = [person for person in roster.people if tidy(person.row.cells[column])]
    cells = [tidy(person.row.cells[column]) for person in people]
    decimal_sign = "," if any("," in cell and not THOUSANDS.fullmatch(cell) for cell in cells) else "."

    def read(row: Row) -> float:
        cell = tidy(row.cells[column])
        if (unclear := THOUSANDS.fullmatch(cell)) and unclear[1] != decimal_sign:
            raise InputError(f"{quoted(cell)} could have decimals or thousands; write thousands without a separator")
        if GROUPED.fullmatch(cell):
            raise InputError(f"{quoted(cell)} has a separator for thousands; write it without")
        return _number(cell)

    with at(f"the column {quoted(tidy(roster.titles[column]))}"):
        if not people:
            raise InputError("it is blank, so there is nothing to spread")
        return dict(zip((person.name for person in people), read_rows((person.row for person in people), read)))


def _band_names(scores: Sequence[float], bands: int) -> dict[float, str]:
    """Cuts the numbers into bands with about as many in each. Equal numbers share a band."""
    rising = sorted(scores)
    members = defaultdict(list)
    for score in sorted(set(scores)):
        # The middle of the run of equal scores decides their band.
        middle = (bisect_left(rising, score) + bisect_right(rising, score)) / 2
        members[int(bands * middle / len(rising))].append(score)
    return {
        score: f"{band[0]:.15g} to {band[-1]:.15g}" if len(band) > 1 else f"{score:.15g}"
        for band in members.values()
        for score in band
    }


def with_bands(roster: Roster, column: int, scores: Scores, largest_table: int) -> Roster:
    """Returns the roster with one more trait: low, middle or high, or for pairs only low or high."""
    names = _band_names(list(scores.values()), min(MOST_BANDS, largest_table))
    people = []
    for person in roster.people:
        band = names[scores[person.name]] if person.name in scores else NO_ANSWER
        color = " / ".join(filter(None, (person.color, f"{folded(roster.titles[column])}: {band}")))
        people.append(person._replace(traits=(*person.traits, band), color=color))
    return roster._replace(trait_columns=[*roster.trait_columns, column], people=people)


def refuse_scores_as_traits(roster: Roster) -> None:
    """Refuses a trait that holds many different numbers, unless its title says that they are labels."""
    most = max(FEW_NUMBERS, min(MANY_NUMBERS, len(roster.people) / 2))
    for position, title in enumerate(roster.trait_titles):
        numbers = list(filter(SCORE.fullmatch, {person.traits[position] for person in roster.people}))
        if len(numbers) > most and not LABEL_TITLE.search(folded(title).replace("_", " ")):
            raise InputError(
                f"the column {quoted(title)} has {len(numbers):,} different numbers; to mix low with high ones, "
                "name it under --spread, and if each is a label of its own, end the column's title with 'group'"
            )

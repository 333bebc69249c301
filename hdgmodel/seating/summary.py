"""Says how even a plan is on each trait."""

from collections import Counter
from collections.abc import Mapping
from fractions import Fraction
from math import sqrt
from statistics import fmean, pvariance
from typing import Any

from .event import Event
from .rosters.people import Person
from .rosters.scores import Scores

Seated = list[list[Person]]
"""The people at each table."""


def _exact(value: Fraction) -> int | str:
    return int(value) if value.denominator == 1 else str(value)


def _heads_off(position: int, tables: Seated) -> Fraction:
    """Returns the total cost of one section's tables, for the trait at this position."""
    everyone = Counter(person.traits[position] for table in tables for person in table)
    heads = everyone.total()
    surplus = 0
    for table in tables:
        present = Counter(person.traits[position] for person in table)
        surplus += sum(max(0, count * heads - everyone[value] * len(table)) for value, count in present.items())
    # At each table, the heads that some values have too many are those that others lack.
    return Fraction(2 * surplus, heads)


def _means(scores: Scores, tables: Seated, sections: list[Seated]) -> dict[str, Any]:
    """Gives each table's mean, and how far those are from the means of their sections, here and in random plans."""

    def numbers_at(table: list[Person]) -> list[float]:
        return [scores[person.name] for person in table if person.name in scores]

    squares = []
    expected = []
    for section in sections:
        everyone = [number for table in section for number in numbers_at(table)]
        mean, variance = (fmean(everyone), pvariance(everyone)) if everyone else (0, 0)
        for numbers in filter(None, map(numbers_at, section)):
            squares.append((fmean(numbers) - mean) ** 2)
            # The variance of the mean of a random sample that is drawn without replacement.
            expected.append(variance / len(numbers) * (len(everyone) - len(numbers)) / max(1, len(everyone) - 1))
    return {
        "means": [fmean(numbers) if numbers else None for numbers in map(numbers_at, tables)],
        "deviation": sqrt(fmean(squares)),
        "by_chance": sqrt(fmean(expected)),
    }


def summarize(
    event: Event, tables: Seated, sections: list[Seated], least_costs: Mapping[str, Fraction]
) -> list[dict[str, Any]]:
    """Returns the `traits` of a plan. `sections` has the same tables again, by section."""
    traits = []
    heads = len(event.roster.people)
    for position, title in enumerate(event.roster.trait_titles):
        at_tables = [Counter(person.traits[position] for person in table) for table in tables]
        values = sorted({person.traits[position] for person in event.roster.people})
        trait = {
            "name": title,
            "distance": _exact(sum((_heads_off(position, section) for section in sections), Fraction(0)) / heads),
            "best": _exact(least_costs[title] / heads),
            "values": {value: [present[value] for present in at_tables] for value in values},
        }
        traits.append(trait | _means(event.scores[title], tables, sections) if title in event.scores else trait)
    return traits

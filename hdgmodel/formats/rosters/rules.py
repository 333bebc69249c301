"""Reads the columns of a roster that say who must sit where."""

import re
from collections import defaultdict
from typing import NamedTuple

from hdgmodel.errors import InputError, quoted
from hdgmodel.text import listed, natural_order

from ..fields import at
from .headers import folded, read_rows, tidy
from .people import Person, Roster, warn_of_lookalikes
from .tables import ERROR_CELL, Row

TOGETHER, APART, PINNED, WITHIN = "together", "apart", "pinned", "within"
TABLE_NUMBER = re.compile(r"(?:table ?)?0*([1-9][0-9]{0,8})(?:[.,]0+)?")
MOST_ROWS_NAMED = 12


def rows_text(people: list[Person]) -> str:
    numbers = sorted(person.row.number for person in people)
    shown = listed(list(map(str, numbers[:MOST_ROWS_NAMED])), len(numbers), ", ")
    return f"row {shown}" if len(numbers) == 1 else f"rows {shown}"


class Rule(NamedTuple):
    """Holds the people who have one value in the column of a rule. For a pin, the value is the table's number."""

    kind: str
    value: str
    people: list[Person]

    def __str__(self) -> str:
        value = f"to table {self.value}" if self.kind == PINNED else quoted(self.value)
        return f"{self.kind} {value} ({rows_text(self.people)})"


def read_rules(roster: Roster, kind: str, column: int) -> list[Rule]:
    """Returns a rule for each value in the column. A blank is no rule."""

    def read(row: Row) -> str:
        text = tidy(row.cells[column])
        if ERROR_CELL.fullmatch(text):
            raise InputError(f"it holds {text}")
        if kind != PINNED or not text:
            return folded(text)
        if number := TABLE_NUMBER.fullmatch(folded(text)):
            return number[1]
        raise InputError(f"expected the number of a table, from 1 on, not {quoted(text)}")

    title, rows, holders = tidy(roster.titles[column]), [person.row for person in roster.people], defaultdict(list)
    with at(f"the column {quoted(title)}"):
        for person, value in zip(roster.people, read_rows(rows, read)):
            if value:
                holders[value].append(person)
    if kind != PINNED:
        warn_of_lookalikes(title, column, rows, "values")
    return [Rule(kind, value, holders[value]) for value in sorted(holders, key=natural_order)]

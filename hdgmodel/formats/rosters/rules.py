"""Reads the columns of a roster that say who must sit where."""

import re
import warnings
from collections import defaultdict
from typing import NamedTuple

from hdgmodel.errors import InputError, quoted
from hdgmodel.text import listed, natural_order

from ..fields import at
from .headers import folded, read_rows, tidy
from .mentions import Directory, says_nobody
from .people import Person, Roster, warn_of_lookalikes
from .tables import ERROR_CELL, Row

TOGETHER = "together"
APART = "apart"
PINNED = "pinned"
WITHIN = "within"
JOIN = "join"
AVOID = "avoid"
NAMING_KINDS = (JOIN, AVOID)
TABLE_NUMBER = re.compile(r"(?:table ?)?0*([1-9][0-9]{0,8})(?:[.,]0+)?")
MOST_ROWS_NAMED = 12


def rows_text(people: list[Person]) -> str:
    numbers = sorted(person.row.number for person in people)
    shown = listed(list(map(str, numbers[:MOST_ROWS_NAMED])), len(numbers), ", ")
    return f"row {shown}" if len(numbers) == 1 else f"rows {shown}"


class Rule(NamedTuple):
    """Holds the people who have one value in the column of a rule. For a pin, the value is the table's number.

    A rule of `--join` or `--avoid` holds two people: one whose cell names the other, and then that other.
    """

    kind: str
    value: str
    people: list[Person]

    @property
    def is_binding(self) -> bool:
        """One person alone is neither together with anyone nor apart from anyone."""
        return len(self.people) >= (1 if self.kind in (PINNED, WITHIN) else 2)

    def __str__(self) -> str:
        if self.kind in NAMING_KINDS:
            person, other = self.people
            return f"{quoted(person.name)} {self.kind}s {quoted(other.name)} ({rows_text(self.people)})"
        value = f"to table {self.value}" if self.kind == PINNED else quoted(self.value)
        return f"{self.kind} {value} ({rows_text(self.people)})"


class RuleColumn(NamedTuple):
    """Holds the rules that one column states under one flag."""

    kind: str
    title: str
    rules: list[Rule]

    @property
    def people_bound(self) -> int:
        """Counts the people whom the rules restrict."""
        return len({person.name for rule in self.rules if rule.is_binding for person in rule.people})


def _text(row: Row, column: int) -> str:
    text = tidy(row.cells[column])
    if ERROR_CELL.fullmatch(text):
        raise InputError(f"it holds {text}")
    return text


def read_pairs(roster: Roster, kind: str, column: int, directory: Directory) -> RuleColumn:
    """Reads a rule for each two people of whom one names the other. A blank is no rule."""
    person_in_row = {person.row.number: person for person in roster.people}
    rules: dict[frozenset[str], Rule] = {}
    naming_nobody = []

    def read(row: Row) -> None:
        person = person_in_row[row.number]
        text = _text(row, column)
        if says_nobody(text) and not directory.matches(text):
            naming_nobody.append(person)
            return
        for other in directory.people_in(row.cells[column]):
            if other is not person:
                rules.setdefault(frozenset((person.name, other.name)), Rule(kind, other.name, [person, other]))
            elif kind == AVOID:
                raise InputError(f"{quoted(person.name)} is this row's own name, and nobody can avoid themselves")

    title = tidy(roster.titles[column])
    with at(f"the column {quoted(title)}"):
        read_rows((person.row for person in roster.people), read)
    place = f"--{kind}: the column {quoted(title)}"
    if naming_nobody:
        example = quoted(_text(naming_nobody[0].row, column))
        warnings.warn(f"{place} has cells like {example}, read as blank: {rows_text(naming_nobody)}", stacklevel=2)
    if not rules:
        warnings.warn(f"{place} binds nobody, since no cell names another person", stacklevel=2)
    return RuleColumn(kind, title, list(rules.values()))


def read_groups(roster: Roster, kind: str, column: int) -> RuleColumn:
    """Reads a rule for each value in the column. A blank is no rule."""

    def read(row: Row) -> str:
        text = _text(row, column)
        if kind != PINNED or not text:
            return folded(text)
        if number := TABLE_NUMBER.fullmatch(folded(text)):
            return number[1]
        raise InputError(f"expected the number of a table, from 1 on, not {quoted(text)}")

    title = tidy(roster.titles[column])
    rows = [person.row for person in roster.people]
    holders = defaultdict(list)
    with at(f"the column {quoted(title)}"):
        for person, value in zip(roster.people, read_rows(rows, read)):
            if value:
                holders[value].append(person)
    if kind != PINNED:
        warn_of_lookalikes(title, column, rows, "values")
    return RuleColumn(kind, title, [Rule(kind, value, holders[value]) for value in sorted(holders, key=natural_order)])

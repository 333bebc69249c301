"""Reads the columns of a roster that say who must sit where."""

import re
import warnings
from collections import Counter, defaultdict
from typing import NamedTuple

from hdgmodel.errors import InputError, quoted
from hdgmodel.formats.fields import at
from hdgmodel.formats.sheets.headers import folded, read_rows, tidy
from hdgmodel.formats.sheets.tables import ERROR_CELL, Row
from hdgmodel.text import listed, natural_order

from .answers import read_answers
from .mentions import SEPARATOR, Directory, says_nobody
from .people import Person, Roster

TOGETHER = "together"
APART = "apart"
PINNED = "pinned"
WITHIN = "within"
JOIN = "join"
AVOID = "avoid"
NAMING_KINDS = (JOIN, AVOID)
FLAG_FOR_NAMES = {TOGETHER: JOIN, APART: AVOID}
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
    return _with_notes(RuleColumn(kind, title, list(rules.values())), column, naming_nobody)


def _with_notes(rules: RuleColumn, column: int, naming_nobody: list[Person]) -> RuleColumn:
    place = f"--{rules.kind}: the column {quoted(rules.title)}"
    if naming_nobody:
        example = quoted(_text(naming_nobody[0].row, column))
        warnings.warn(f"{place} has cells like {example}, read as blank: {rows_text(naming_nobody)}", stacklevel=2)
    if not rules.people_bound:
        warnings.warn(f"{place} binds nobody", stacklevel=2)
    return rules


def _refuse_names(kind: str, cells: dict[int, str], directory: Directory) -> None:
    """Refuses a column whose cells name other people. A group may well be called after one of its members."""
    rows_of = defaultdict(list)
    for number, cell in cells.items():
        rows_of[cell].append(number)
    rows_with: dict[str, set[int]] = defaultdict(set)
    pieces_of = {}
    holders: Counter[str] = Counter()
    for cell, numbers in rows_of.items():
        value = folded(cell)
        pieces = {*SEPARATOR.split(cell), *SEPARATOR.sub(",", cell).split(",")} - {cell}
        pieces_of[value] = {value, *map(folded, pieces)} - {""}
        holders[value] += len(numbers)
        for piece in pieces_of[value]:
            rows_with[piece].update(numbers)

    # Groups and guests may both be numbered. The numbers of groups are mostly shared, or else everyone has one.
    shared = sum(count > 1 for count in holders.values())
    are_numbers_labels = 2 * shared > len(holders) or (shared and len(cells) == len(directory.people))

    def names_outsider(piece: str) -> bool:
        if piece.isdigit() and are_numbers_labels:
            return False
        named = directory.matches(piece) or directory.by_first_name.get(piece, [])
        return bool(named) and not any(person.row.number in rows_with[piece] for person in named)

    outsiders = set(filter(names_outsider, rows_with))
    naming = [value for value, pieces in pieces_of.items() if pieces & outsiders]
    if naming and (2 * len(naming) >= len(holders) or not shared):
        raise InputError(
            f"row {min(rows_with[naming[0]])}: {quoted(naming[0])} names a person, but --{kind} goes by equal values; "
            f"for the people whom a cell names, use --{FLAG_FOR_NAMES[kind]}, "
            "and for groups, labels that are nobody's name"
        )


def _table_number(text: str) -> str:
    if number := TABLE_NUMBER.fullmatch(folded(text)):
        return number[1]
    raise InputError(f"expected the number of a table, from 1 on, not {quoted(text)}")


def read_groups(roster: Roster, kind: str, column: int, directory: Directory) -> RuleColumn:
    """Reads a rule for each value in the column. A blank is no rule."""
    cells = {}
    naming_nobody = set()

    def read(row: Row) -> None:
        text = _text(row, column)
        # A section may well be called "none".
        if kind != WITHIN and says_nobody(text):
            naming_nobody.add(row.number)
        elif text:
            cells[row.number] = _table_number(text) if kind == PINNED else row.cells[column]

    title = tidy(roster.titles[column])
    with at(f"the column {quoted(title)}"):
        read_rows((person.row for person in roster.people), read)
        if kind in FLAG_FOR_NAMES:
            _refuse_names(kind, cells, directory)
        values = read_answers(title, cells, are_groups=True, is_single=kind not in FLAG_FOR_NAMES)
    holders = defaultdict(list)
    for person in roster.people:
        for value in values.get(person.row.number, ()):
            if kind == WITHIN or not says_nobody(value):
                holders[value].append(person)
    rules = [Rule(kind, value, holders[value]) for value in sorted(holders, key=natural_order)]
    blanks = [person for person in roster.people if person.row.number in naming_nobody]
    return _with_notes(RuleColumn(kind, title, rules), column, blanks)

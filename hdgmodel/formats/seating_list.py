"""Reads a seating list, one row a person, as it was saved from a result or typed by hand."""

import re
import warnings
from collections import Counter, defaultdict
from collections.abc import Callable, Hashable
from dataclasses import dataclass, field
from fractions import Fraction
from functools import cached_property

from hdgmodel.errors import InputError, quoted, unknown
from hdgmodel.model.game import Game
from hdgmodel.model.outcome import Coalition, Outcome
from hdgmodel.text import listed, natural_order, plural, unescaped

from .fields import at
from .files import FilePath
from .headers import (
    FIRST_NAME_TITLES,
    LAST_NAME_TITLES,
    Table,
    find_table,
    find_title,
    first_and_last_name,
    folded,
    joined_name,
    read_rows,
    tidy,
)
from .numbers import read_number, read_whole
from .tables import ERROR_CELL, Row, read_sheets, unguarded

# Titles are compared by their skeletons.
LABEL_TITLES = ("coalition", "table", "tablenumber", "tableno", "tablename", "group", "groupnumber", "groupname")
NAME_TITLES = ("name", "fullname", "id", "agent", "person", "guest", "guestname", "member", "student", "participant")
MOST_LABELS = 60


def _name_choices(header: list[str]) -> list[list[str]]:
    """The columns, single or in pairs, that may hold the names."""
    singles = (find_title(header, [title]) for title in (*NAME_TITLES, *FIRST_NAME_TITLES, *LAST_NAME_TITLES))
    choices = [[title] for title in singles if title and title != "agents"]
    pair = first_and_last_name(header)
    return [pair, pair[::-1], *choices] if pair else choices


def _lack(header: list[str]) -> str | None:
    if find_title(header, LABEL_TITLES) is None:
        return "a seating list needs a column called coalition, table or group"
    if not _name_choices(header):
        return "a seating list needs a column called name, or columns for the first and the last name"
    return None


def open_seating_list(path: FilePath) -> Table:
    return find_table(read_sheets(path), _lack, "save the one to check as a file of its own")


def _without_case_and_spaces(text: str) -> str:
    return folded(text).casefold().replace(" ", "")


def _as_number(text: str) -> Fraction | None:
    try:
        return read_number(text.replace(",", "."))
    except InputError:
        return None


class _Names:
    """Finds the game's name behind a cell."""

    def __init__(self, game: Game, is_workbook: bool) -> None:
        self.agents = {entry.name: entry.agents for entry in game.entries}
        self.is_workbook = is_workbook

    def index(self, key: Callable[[str], Hashable]) -> dict[Hashable, list[str]]:
        names = defaultdict(list)
        for name in self.agents:
            names[key(name)].append(name)
        return names

    @cached_property
    def by_letters(self) -> dict[Hashable, list[str]]:
        return self.index(_without_case_and_spaces)

    @cached_property
    def by_number(self) -> dict[Hashable, list[str]]:
        return self.index(_as_number)

    def matches(self, cell: str) -> list[str]:
        # Only in CSV does a leading apostrophe usually guard a formula.
        spellings = [cell, unguarded(cell)] if self.is_workbook else [unguarded(cell), cell]
        spellings += [unescaped(spelling) for spelling in spellings]
        for spelling in [*spellings, tidy(cell)]:
            if spelling in self.agents:
                return [spelling]
        for spelling in [*spellings, cell.removeprefix("'")]:
            if names := self.by_letters.get(_without_case_and_spaces(spelling)):
                return names
        number = _as_number(cell.removeprefix("'"))
        return [] if number is None else self.by_number.get(number, [])

    def find(self, cell: str) -> str:
        names = self.matches(cell)
        if not names:
            raise InputError(unknown("agent", cell, self.agents))
        if len(names) > 1:
            raise InputError(f"{quoted(cell)} could be {' or '.join(map(quoted, names[:5]))}; spell it as in the game")
        return names[0]


def _name_cell(row: Row, columns: list[int]) -> str:
    """One column is not tidied, since a name in a game may have any spaces."""
    return row.cells[columns[0]] if len(columns) == 1 else joined_name(row.cells, columns)


def _name_columns(table: Table, rows: list[Row], names: _Names) -> list[int]:
    """Of several candidates, such as an id and a name, the game uses the one with the most matches."""
    choices = [[table.column(title) for title in titles] for titles in _name_choices(table.header)]
    return max(choices, key=lambda columns: sum(bool(names.matches(_name_cell(row, columns))) for row in rows[:200]))


def _label_column(table: Table) -> int:
    title = find_title(table.header, LABEL_TITLES)
    assert title is not None
    if other := find_title([other for other in table.header if other != title], LABEL_TITLES):
        warnings.warn(f"the coalitions are read from the column {quoted(title)}, not {quoted(other)}", stacklevel=2)
    return table.column(title)


def _label_key(label: str) -> str:
    """Equal for the spellings of one label. 1.0 is 1, but 1.10 is not 1.1."""
    key = folded(label).removeprefix("'")
    whole = re.fullmatch(r"0*([0-9]+)([.,]0{1,2})?", key)
    return whole[1] if whole else re.sub(r"(?<![0-9]) | (?![0-9])", "", key)


@dataclass
class _Group:
    label: str
    first_row: int
    copies: int
    members: Counter[str] = field(default_factory=Counter)


class _SeatReader:
    def __init__(self, table: Table, rows: list[Row], game: Game) -> None:
        self.table = table
        self.names = _Names(game, is_workbook=table.sheet_name is not None)
        self.label_column = _label_column(table)
        self.name_columns = _name_columns(table, rows, self.names)
        self.groups: dict[str, _Group] = {}
        self.seats: Counter[str] = Counter()
        self.first_rows: dict[str, int] = {}

    def count(self, row: Row, title: str) -> int | None:
        text = tidy(row.cells[self.table.column(title)]) if title in self.table.header else ""
        if not text:
            return None
        with at(f"column {quoted(title)}"):
            if re.fullmatch(r"[0-9]{1,3}[.,][0-9]{3}", text):
                raise InputError(f"{quoted(text)} may be a decimal or thousands; write digits only")
            return read_whole(text.replace(",", "."), 1)

    def group_of(self, row: Row) -> _Group:
        label = tidy(row.cells[self.label_column])
        if not label or ERROR_CELL.fullmatch(label):
            fault = f"holds {label}" if label else "is blank"
            raise InputError(f"the column {quoted(self.table.header[self.label_column])} {fault}")
        copies = self.count(row, "copies")
        group = self.groups.setdefault(_label_key(label), _Group(label, row.number, copies or 1))
        if copies not in (None, group.copies):
            raise InputError(f"copies is {copies:,}, but {group.copies:,} in row {group.first_row} of this coalition")
        return group

    def read(self, row: Row) -> None:
        cell = _name_cell(row, self.name_columns)
        is_empty_seat = not cell.strip() and cell not in self.names.agents
        # Skipping a row loses nobody in silence: the checker names everyone who has no seat.
        if is_empty_seat or self.table.repeats_header(row):
            return
        name, group = self.names.find(cell), self.group_of(row)
        agents = self.count(row, "agents") or 1
        group.members[name] += agents
        self.seats[name] += agents * group.copies
        first = self.first_rows.setdefault(name, row.number)
        if self.seats[name] > self.names.agents[name]:
            also = f" is also in row {first}, and" if first != row.number else ""
            seats = plural(self.seats[name], "seat")
            raise InputError(f"{quoted(name)}{also} has {seats}, not {self.names.agents[name]:,}")


def read_seating_list(table: Table, game: Game) -> Outcome:
    """The coalitions in the order of their labels."""
    rows = table.take_rows()
    reader = _SeatReader(table, rows, game)
    read_rows(rows, reader.read)
    keys = sorted(reader.groups, key=natural_order)
    groups = [reader.groups[key] for key in keys]
    if keys != [str(number) for number in range(1, len(keys) + 1)]:
        legend = [f"{number} is {quoted(group.label)}" for number, group in enumerate(groups[:MOST_LABELS], 1)]
        warnings.warn(
            f"coalitions are numbered in the order of their labels: {listed(legend, len(keys), ', ')}", stacklevel=2
        )
    return tuple(Coalition(dict(group.members), group.copies) for group in groups)

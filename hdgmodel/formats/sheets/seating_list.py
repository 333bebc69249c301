"""Reads a seating list, one row a person, as it was saved from a result or typed by hand."""

import re
import warnings
from collections import Counter
from dataclasses import dataclass, field

from hdgmodel.errors import InputError, quoted
from hdgmodel.model.game import Game
from hdgmodel.model.outcome import Coalition, Outcome
from hdgmodel.text import listed, natural_order, plural

from ..fields import at
from ..files import FilePath
from ..language.numbers import read_whole
from .headers import Table, find_table, find_title, folded, read_rows, tidy
from .name_columns import Names, find_name_columns, name_cell, titled_choices
from .tables import ERROR_CELL, Row, read_sheets

COALITION = "coalition"
TABLE = "table"
# Titles are compared by their skeletons.
LABEL_TITLES = (COALITION, TABLE, "tablenumber", "tableno", "tablename", "group", "groupnumber", "groupname")
COUNT_TITLES = ("agents", "copies")
MOST_LABELS = 60


def _lack(header: list[str]) -> str | None:
    """Says what keeps a row from being the header of a seating list, if anything does."""
    if find_title(header, LABEL_TITLES) is None:
        return "a seating list needs a column called coalition, table or group"
    return None


def _is_plan(header: list[str]) -> bool:
    """A plan is a roster, whose titles may be any, with the column `table` at the end."""
    return len(header) > 1 and next(filter(None, reversed(header)), "") == TABLE


def _merit(header: list[str]) -> int:
    """Rates a possible header: that of a plan is best, and then one with a column of names."""
    return 2 if _is_plan(header) else bool(titled_choices(header))


def open_seating_list(path: FilePath) -> Table:
    return find_table(read_sheets(path), _lack, "save the one to check as a file of its own", _merit)


def _label_column(table: Table, rows: list[Row]) -> int:
    title = find_title(table.header, LABEL_TITLES)
    assert title is not None
    if _is_plan(table.header) and not find_title(table.header, [COALITION]):
        return table.column(TABLE)
    column = table.column(title)
    if other := find_title([other for other in table.header if other != title], LABEL_TITLES):
        pairs = {(_label_key(row.cells[column]), _label_key(row.cells[table.header.index(other)])) for row in rows}
        labels, other_labels = map(set, zip(*pairs))
        agree = len(pairs) == len(labels) == len(other_labels) or other_labels == {""}
        # Beside tables, a group is something that the guests belong to.
        if not agree and other.startswith("group") == title.startswith("group"):
            raise InputError(
                f"the columns {quoted(title)} and {quoted(other)} seat people differently; rename the one not to check"
            )
        warnings.warn(f"the coalitions are read from the column {quoted(title)}, not {quoted(other)}", stacklevel=2)
    return column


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
        self.agents = {entry.name: entry.agents for entry in game.entries}
        self.names = Names(self.agents, is_workbook=table.sheet_name is not None)
        self.label_column = _label_column(table, rows)
        # Where every entry is one person, there is nothing to count, and such columns of a plan are the roster's own.
        has_counts = not _is_plan(table.header) or game.size > len(self.agents)
        self.count_titles = [title for title in COUNT_TITLES if has_counts and title in table.header]
        free = [n for n, title in enumerate(table.header) if n != self.label_column and title not in self.count_titles]
        self.name_columns = find_name_columns(table.header, [row.cells for row in rows], free, self.names)
        self.groups: dict[str, _Group] = {}
        self.seats: Counter[str] = Counter()
        self.first_rows: dict[str, int] = {}

    def count(self, row: Row, title: str) -> int | None:
        text = tidy(row.cells[self.table.column(title)]) if title in self.count_titles else ""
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
        cell = name_cell(row.cells, self.name_columns)
        is_empty_seat = not cell.strip() and cell not in self.agents
        # Skipping a row loses nobody in silence: the checker names everyone who has no seat.
        if is_empty_seat or self.table.repeats_header(row):
            return
        name = self.names.find(row.cells, self.name_columns)
        group = self.group_of(row)
        agents = self.count(row, "agents") or 1
        group.members[name] += agents
        self.seats[name] += agents * group.copies
        first = self.first_rows.setdefault(name, row.number)
        if self.seats[name] > self.agents[name]:
            also = f" is also in row {first}, and" if first != row.number else ""
            seats = plural(self.seats[name], "seat")
            raise InputError(f"{quoted(name)}{also} has {seats}, not {self.agents[name]:,}")


def read_seating_list(table: Table, game: Game) -> Outcome:
    """The coalitions in the order of their labels."""
    rows = table.take_rows()
    reader = _SeatReader(table, rows, game)
    read_rows(rows, reader.read)
    if not reader.groups:
        raise InputError(f"no row has a name in the column {quoted(table.header[reader.name_columns[0]])}")
    keys = sorted(reader.groups, key=natural_order)
    groups = [reader.groups[key] for key in keys]
    if keys != [str(number) for number in range(1, len(keys) + 1)]:
        legend = [f"{number} is {quoted(group.label)}" for number, group in enumerate(groups[:MOST_LABELS], 1)]
        warnings.warn(
            f"coalitions are numbered in the order of their labels: {listed(legend, len(keys), ', ')}", stacklevel=2
        )
    return tuple(Coalition(dict(group.members), group.copies) for group in groups)

"""Finds the header of a sheet that a person made, and the columns in it."""

import re
import unicodedata
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import chain, islice, zip_longest
from typing import TypeVar

from hdgmodel.errors import InputError, quoted, unknown

from .. import limits
from ..lookalikes import skeleton
from .merges import Copy, FromAbove, FromLeft
from .tables import Row, Sheet

HEADER_WITHIN = 50
MOST_FAULTS = 10
NAME_TITLES = ("name", "full name", "id")
# These are skeletons, so that "First name", "first_name" and "FirstName" are all found.
FIRST_NAME_TITLES = ("firstname", "givenname", "forename", "fname", "first", "given", "vorname", "prenom")
LAST_NAME_TITLES = ("lastname", "familyname", "surname", "lname", "last", "family", "nachname", "nom")

Value = TypeVar("Value")


def tidy(text: str) -> str:
    """A cell without stray spaces and line breaks. Joiners and special spaces inside it are spelling, and stay."""
    if text.isascii() and text.isprintable() and "  " not in text:  # Most cells are like this.
        return text.strip()
    composed = unicodedata.normalize("NFC", re.sub("[\u200b\ufeff\u00ad]", "", text))
    return re.sub("[ \t-\r\x1c-\x1f\x85\u2028\u2029]+", " ", composed).strip()


def folded(text: str) -> str:
    """One spelling for titles and answers that differ in letter case, letter width or the kind of space."""
    return " ".join(tidy(unicodedata.normalize("NFKC", text)).lower().split())


def split_titles(wanted: Sequence[str], header: list[str]) -> list[str]:
    """`a,b` names two columns, unless one column is called that."""
    titles: list[str] = []
    for title in map(folded, wanted):
        titles += [title] if title in header else map(folded, title.split(","))
    return titles


def find_title(header: list[str], skeletons: Iterable[str]) -> str | None:
    """The title that looks like the earliest of these. A plural, as in "Given name(s)", counts too."""
    titles = {skeleton(title).removesuffix("s"): title for title in reversed(header)}
    return next((titles[wanted] for wanted in skeletons if wanted in titles), None)


def first_and_last_name(header: list[str]) -> list[str]:
    """The titles of two columns that make a name together, or nothing. Beside either, `name` is the other one."""
    first = find_title(header, (*FIRST_NAME_TITLES, "name"))
    last = find_title(header, (*LAST_NAME_TITLES, "name"))
    if first and last and first != last:
        return [first, last]
    # Longer titles, such as "Your first name", count only if there is no choice between them.
    firsts = [title for title in header if re.search("firstname|givenname|forename", skeleton(title))]
    lasts = [title for title in header if re.search("lastname|familyname|surname", skeleton(title))]
    return firsts + lasts if len(firsts) == len(lasts) == 1 and firsts != lasts else []


def joined_name(cells: list[str], columns: Sequence[int]) -> str:
    """A name that is merged across two of the columns counts once."""
    distinct = (column for column in columns if not (isinstance(cells[column], FromLeft) and column - 1 in columns))
    parts = (tidy(cells[column]) for column in distinct)
    return " ".join(part for part in parts if part)


@dataclass
class Table:
    sheet_name: str | None
    titles: list[str]
    """The header as it was typed, up to its last title."""
    above: list[Row]
    below: Iterator[Row]

    @cached_property
    def header(self) -> list[str]:
        return [folded(title) for title in self.titles]

    def column(self, title: str) -> int:
        key = folded(title)
        if not key or key not in self.header:
            raise InputError(unknown("column", title, filter(None, self.header)))
        if self.header.count(key) > 1:
            raise InputError(f"two columns are called {quoted(title)}; give each a title of its own")
        return self.header.index(key)

    def take_rows(self) -> list[Row]:
        """The rows below the header, each with a cell for every title at least. They can be taken once."""
        rows = []
        for number, cells in self.below:
            rows.append(Row(number, cells + [""] * (len(self.titles) - len(cells))))
            if len(rows) > limits.ENTRIES:
                raise InputError(f"more than {limits.ENTRIES:,} people")
        if not rows:
            raise InputError("there is nobody below the header")
        return rows

    def repeats_header(self, row: Row) -> bool:
        return all(folded(cell) == title for cell, title in zip(row.cells, self.header))


def _filled(cells: list[str]) -> int:
    return sum(1 for cell in cells if cell)


def _table_at(sheet: Sheet, top: list[Row], position: int, lack: Callable[[list[str]], str | None]) -> Table:
    """Returns the table whose header starts at this position among the first rows of the sheet."""
    titles = top[position].cells
    below = top[position + 1 :]

    # A title that is merged downwards makes the next row a part of the header.
    while below and any(isinstance(cell, FromAbove) for cell in below[0].cells):
        lower = [cell or title for cell, title in zip_longest(below.pop(0).cells, titles, fillvalue="")]
        if lack(list(map(folded, lower))) is None:
            titles = lower

    # A title that is merged sideways names one wide column, unless there are several values under it.
    used = {n for row in below for n, cell in enumerate(row.cells) if cell.strip() and not isinstance(cell, FromLeft)}
    titles = ["" if isinstance(title, FromLeft) and n not in used else title for n, title in enumerate(titles)]
    width = max(n for n, title in enumerate(titles, 1) if folded(title))

    # What is merged above the header is a heading, and no person.
    above = [row for row in top[:position] if not any(isinstance(cell, Copy) for cell in row.cells)]
    return Table(sheet.name, titles[:width], above, chain(below, sheet.rows))


def find_table(
    sheets: list[Sheet],
    lack: Callable[[list[str]], str | None],
    advice_on_sheets: str,
    merit: Callable[[list[str]], int] = lambda header: 0,
) -> Table:
    """The header is the widest of the first rows that lacks nothing, so a title above it does no harm.

    `lack` says what keeps a row of folded cells from being the header, and gives None if nothing does. Among the
    rows that lack nothing, `merit` counts before width, and a sheet without any gives way to one with some.
    """
    tables = []
    widest = list[str]()
    faults = []
    best_fit = (0, 0)
    for sheet in sheets:
        try:
            top = list(islice(sheet.rows, HEADER_WITHIN))
        except InputError as fault:
            faults.append(fault)
            continue
        folded_rows = [[folded(cell) for cell in row.cells] for row in top]

        # An error offers the titles under the delimiter that splits the most rows, not one that stands in a few cells.
        rows_split = sum(len(cells) > 1 for cells in folded_rows) if sheet.name is None else 0
        for cells in folded_rows:
            if (rows_split, _filled(cells)) > best_fit:
                best_fit = (rows_split, _filled(cells))
                widest = cells

        # The best of the rows that lack nothing is the header of this sheet.
        if matching := [n for n, header in enumerate(folded_rows) if lack(header) is None]:
            position = max(matching, key=lambda n: (merit(folded_rows[n]), _filled(folded_rows[n])))
            tables.append(_table_at(sheet, top, position, lack))

    # Choose among the sheets of a workbook, or among the ways to split a text.
    if not tables and faults:
        raise faults[0]
    if not tables:
        raise InputError(lack(widest) if widest else "the file is empty")
    tables = [table for table in tables if merit(table.header)] or tables
    if len(tables) > 1 and tables[0].sheet_name is not None:
        names = ", ".join(quoted(table.sheet_name) for table in tables)
        raise InputError(f"the sheets {names} all have these columns; {advice_on_sheets}")
    return max(tables, key=lambda table: len(table.titles))


def read_rows(rows: Iterable[Row], read: Callable[[Row], Value]) -> list[Value]:
    """Reads on after a fault, so that one error names several rows to correct."""
    values = []
    faults = []
    for row in rows:
        try:
            values.append(read(row))
        except InputError as fault:
            faults.append(f"row {row.number}: {fault}")
        if len(faults) == MOST_FAULTS:
            faults.append("later rows were not read")
            break
    if faults:
        raise InputError("\n  ".join(faults))
    return values

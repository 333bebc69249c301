"""Reads the people of a roster: each one's row, name, traits and ideal share."""

import re
import unicodedata
import warnings
from collections import defaultdict
from collections.abc import Sequence
from fractions import Fraction
from typing import NamedTuple

from hdgmodel.errors import InputError, quoted, unknown
from hdgmodel.model.palette import OWN
from hdgmodel.text import listed

from ..fields import at
from ..files import FilePath
from ..language.numbers import read_share
from ..lookalikes import skeleton
from .headers import Table, find_table, folded, read_rows, split_titles, tidy
from .naming import Namer
from .tables import ERROR_CELL, Date, Row, Sheet, read_sheets

NO_ANSWER = "(no answer)"
DATE = re.compile(r"\d+[-/.]\d+[-/.]\d+.*|\d+\W+[^\W\d]{3,}\.?(\W+\d+)?|[^\W\d]{3,}\W+\d+|0\d/\d+|\d+/0\d")


class Person(NamedTuple):
    row: Row
    """Every cell as it was read, one for each title."""
    name: str
    traits: tuple[str, ...]
    """The folded answer in each trait column."""
    ideal: Fraction | None
    """None if the person skipped it, or if no column holds ideals."""
    color: str


class Roster(NamedTuple):
    titles: list[str]
    trait_columns: list[int]
    people: list[Person]

    @property
    def trait_titles(self) -> list[str]:
        return [tidy(self.titles[column]) for column in self.trait_columns]


def read_typed_share(text: str) -> Fraction:
    number = unicodedata.normalize("NFKC", tidy(text)).replace("\u2044", "/").replace(",", ".").lstrip("'")
    if isinstance(text, Date) or DATE.fullmatch(number):
        raise InputError(f"{quoted(str(text))} looks like a fraction that a spreadsheet made a date; write 0.5 or 50%")
    return read_share(number)


def _sheets_called(sheets: list[Sheet], name: str) -> list[Sheet]:
    chosen = [sheet for sheet in sheets if folded(sheet.name or "") == folded(name)]
    if not chosen:
        raise InputError(unknown("sheet", name, (sheet.name for sheet in sheets if sheet.name)))
    return chosen


def open_roster(path: FilePath, traits: Sequence[str], sheet: str | None = None, encoding: str | None = None) -> Table:
    """The table that has these columns."""

    def lack(header: list[str]) -> str | None:
        for title in split_titles(traits, header):
            if not title or title not in header:
                return unknown("column", title, filter(None, header))
        return None

    sheets = read_sheets(path, encoding)
    if sheet is not None:
        sheets = _sheets_called(sheets, sheet)
    table = find_table(sheets, lack, "choose one with --sheet")
    for number, cells in table.above:
        if sum(bool(cell.strip()) for cell in cells) >= max(2, len(table.titles)):
            warnings.warn(f"row {number} stands above the header and is not read as a person", stacklevel=2)
    return table


class _PersonReader:
    def __init__(
        self,
        table: Table,
        trait_columns: list[int],
        ideal_column: int | None,
        namer: Namer,
        keep_blank: bool,
        titled: bool,
    ) -> None:
        self.table = table
        self.trait_columns = trait_columns
        self.ideal_column = ideal_column
        self.namer = namer
        self.keep_blank = keep_blank
        self.titled = titled
        self.traits_by_color: dict[str, tuple[str, ...]] = {}
        self.blank_rows: defaultdict[int, list[int]] = defaultdict(list)

    def is_answered(self, row: Row, column: int) -> bool:
        text = tidy(row.cells[column])
        title = self.table.header[column]
        if ERROR_CELL.fullmatch(text):
            raise InputError(f"the column {quoted(title)} holds {text}")
        if text:
            return True
        if not self.keep_blank:
            raise InputError(f"the column {quoted(title)} is blank; fill it in, or keep the person with --keep-blank")
        self.blank_rows[column].append(row.number)
        return False

    def read(self, row: Row) -> Person:
        width = len(self.table.titles)
        if any(cell.strip() for cell in row.cells[width:]):
            raise InputError("more cells than the header has; a value with a comma in it needs quotation marks")
        if self.table.repeats_header(row):
            raise InputError("the header stands here again; remove this row")
        traits = tuple(
            folded(row.cells[column]) if self.is_answered(row, column) else NO_ANSWER for column in self.trait_columns
        )
        name = self.namer.name(row)
        ideal = None
        if self.ideal_column is not None and self.is_answered(row, self.ideal_column):
            with at(f"column {quoted(self.table.header[self.ideal_column])}"):
                ideal = read_typed_share(row.cells[self.ideal_column])
        titles = [f"{self.table.header[column]}: " if self.titled else "" for column in self.trait_columns]
        color = " / ".join(title + answer for title, answer in zip(titles, traits))
        person = Person(Row(row.number, row.cells[:width]), name, traits, ideal, color)
        if person.color == OWN:
            raise InputError("a color cannot be named 'own'; rename it")
        if self.traits_by_color.setdefault(person.color, traits) != traits:
            raise InputError(f"two different combinations would both be the color {quoted(person.color)}")
        return person

    def warn_of_blanks(self) -> None:
        for column, numbers in self.blank_rows.items():
            meaning = f"counts as {NO_ANSWER!r}" if column in self.trait_columns else "means no preference"
            rows = listed([f"row {number}" for number in numbers[:10]], len(numbers), ", ")
            warnings.warn(f"a blank in the column {quoted(self.table.header[column])} {meaning}: {rows}", stacklevel=2)


def warn_of_lookalikes(title: str, column: int, rows: list[Row], noun: str) -> None:
    """Column by column: joined with other traits, two spellings of one answer need not look alike any more."""
    first_rows: dict[str, int] = {}
    for row in rows:
        first_rows.setdefault(row.cells[column], row.number)
    groups: defaultdict[str, dict[str, int]] = defaultdict(dict)
    for cell, number in first_rows.items():
        if spelling := tidy(cell):
            groups[skeleton(spelling)].setdefault(spelling, number)
    for spellings in groups.values():
        colors = {folded(spelling) for spelling in spellings}
        if len(colors) > 1:
            named = ", ".join(f"{quoted(spelling)} (row {number})" for spelling, number in spellings.items())
            warnings.warn(
                f"in the column {quoted(title)}, {named} look alike but are read as {len(colors)} different {noun}",
                stacklevel=2,
            )


def read_people(
    table: Table,
    traits: Sequence[str],
    names: Sequence[str] = (),
    ideal_column: int | None = None,
    keep_blank: bool = False,
    titled: bool = False,
) -> Roster:
    """`traits` and `names` are titles of columns. Without `names`, the header decides.

    `titled` puts the title before each answer in a color, so that any answer will do, also "own".
    """
    trait_columns = [table.column(title) for title in split_titles(traits, table.header)]
    rows = table.take_rows()
    namer = Namer(table, rows, names, keep_blank)
    reader = _PersonReader(table, trait_columns, ideal_column, namer, keep_blank, titled)
    people = read_rows(rows, reader.read)
    namer.warn_of_unused_names(answers=[*trait_columns, ideal_column])
    namer.warn_of_made_up_names()
    reader.warn_of_blanks()
    for column in trait_columns:
        warn_of_lookalikes(table.header[column], column, rows, "answers" if titled else "colors")
    return Roster(table.titles, trait_columns, people)

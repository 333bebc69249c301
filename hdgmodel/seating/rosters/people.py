"""Reads the people of a roster: each one's row, name, traits and ideal share."""

import re
import unicodedata
import warnings
from collections import defaultdict
from collections.abc import Sequence
from fractions import Fraction
from typing import NamedTuple

from hdgmodel.errors import InputError, quoted, unknown
from hdgmodel.formats.fields import at
from hdgmodel.formats.files import FilePath
from hdgmodel.formats.language.numbers import read_share
from hdgmodel.formats.sheets.headers import Table, find_table, folded, read_rows, split_titles, tidy
from hdgmodel.formats.sheets.merges import Copy
from hdgmodel.formats.sheets.tables import ERROR_CELL, Date, Row, Sheet, read_sheets
from hdgmodel.model.palette import OWN
from hdgmodel.text import listed

from .answers import Answers, read_answers
from .exports import only_people, refuse_doubtful_rows
from .naming import Namer

NO_ANSWER = "(no answer)"
MOST_BOXES = 50
DATE = re.compile(r"\d+[-/.]\d+[-/.]\d+.*|\d+\W+[^\W\d]{3,}\.?(\W+\d+)?|[^\W\d]{3,}\W+\d+|0\d/\d+|\d+/0\d")


class Person(NamedTuple):
    row: Row
    """Every cell as it was read, one for each title."""
    name: str
    traits: tuple[str, ...]
    """The folded answer for each trait."""
    ideal: Fraction | None
    """None if the person skipped it, or if no column holds ideals."""
    color: str


class Roster(NamedTuple):
    titles: list[str]
    trait_columns: list[int]
    people: list[Person]
    boxes: tuple[tuple[int, str], ...] = ()
    """Each answer in a column of ticked boxes is a trait of its own. These are their positions, with the answers."""

    @property
    def trait_titles(self) -> list[str]:
        titles = [tidy(self.titles[column]) for column in self.trait_columns]
        for position, answer in self.boxes:
            titles[position] += f": {answer}"
        return titles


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
            # A part of a question gets its title, such as "mood - monday", only from the row below the header.
            is_part = any(title.startswith(f"{question} - ") for question in header)
            if not title or not (title in header or is_part):
                return unknown("column", title, filter(None, header))
        return None

    sheets = read_sheets(path, encoding)
    if sheet is not None:
        sheets = _sheets_called(sheets, sheet)
    return only_people(find_table(sheets, lack, "choose one with --sheet"))


class _PersonReader:
    def __init__(
        self,
        table: Table,
        answers: dict[int, dict[int, Answers]],
        ideal_column: int | None,
        namer: Namer,
        keep_blank: bool,
        titled: bool,
    ) -> None:
        self.table = table
        self.answers = answers  # By column, and then by row.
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
        if self.answers[column][row.number] if column in self.answers else text:
            return True
        if not self.keep_blank:
            raise InputError(f"the column {quoted(title)} is blank; fill it in, or keep the person with --keep-blank")
        self.blank_rows[column].append(row.number)
        return False

    def read(self, row: Row) -> Person:
        width = len(self.table.titles)
        if any(cell.strip() and not isinstance(cell, Copy) for cell in row.cells[width:]):
            raise InputError("more cells than the header has; a value with a comma in it needs quotation marks")
        if self.table.repeats_header(row):
            raise InputError("the header stands here again; remove this row")
        traits = tuple(
            "; ".join(answers[row.number]) if self.is_answered(row, column) else NO_ANSWER
            for column, answers in self.answers.items()
        )
        name = self.namer.name(row)
        ideal = None
        if self.ideal_column is not None and self.is_answered(row, self.ideal_column):
            with at(f"column {quoted(self.table.header[self.ideal_column])}"):
                ideal = read_typed_share(row.cells[self.ideal_column])
        titles = [f"{self.table.header[column]}: " if self.titled else "" for column in self.answers]
        color = " / ".join(title + answer for title, answer in zip(titles, traits))
        person = Person(Row(row.number, row.cells[:width]), name, traits, ideal, color)
        if person.color == OWN:
            raise InputError("a color cannot be named 'own'; rename it")
        if self.traits_by_color.setdefault(person.color, traits) != traits:
            raise InputError(f"two different combinations would both be the color {quoted(person.color)}")
        return person

    def warn_of_blanks(self) -> None:
        for column, numbers in self.blank_rows.items():
            meaning = f"counts as {NO_ANSWER!r}" if column in self.answers else "means no preference"
            rows = listed([f"row {number}" for number in numbers[:10]], len(numbers), ", ")
            warnings.warn(f"a blank in the column {quoted(self.table.header[column])} {meaning}: {rows}", stacklevel=2)


def _with_boxes(table: Table, answers: dict[int, dict[int, Answers]], people: list[Person]) -> Roster:
    """Returns the roster. Where a cell has several answers, each answer of its column is a trait: yes or no."""
    traits: list[tuple[int, int, str | None]] = []  # The column's place among the traits and in the table, and the box.
    for position, (column, by_row) in enumerate(answers.items()):
        if all(len(ticked) < 2 for ticked in by_row.values()):
            traits.append((position, column, None))
            continue
        boxes = sorted({answer for ticked in by_row.values() for answer in ticked})
        if len(boxes) > MOST_BOXES:
            raise InputError(
                f"the column {quoted(table.header[column])} has cells with several answers, and {len(boxes):,} "
                f"different ones in all; group them into {MOST_BOXES} at most"
            )
        traits += [(position, column, box) for box in boxes]

    def value(person: Person, position: int, column: int, box: str | None) -> str:
        if box is None:
            return person.traits[position]
        return "yes" if box in answers[column][person.row.number] else "no"

    return Roster(
        table.titles,
        [column for _, column, _ in traits],
        [person._replace(traits=tuple(value(person, *trait) for trait in traits)) for person in people],
        tuple((position, box) for position, (_, _, box) in enumerate(traits) if box),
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
    refuse_doubtful_rows(table, rows, trait_columns)
    answers = {}
    for column in trait_columns:
        with at(f"the column {quoted(table.header[column])}"):
            answers[column] = read_answers(table.header[column], {row.number: row.cells[column] for row in rows})
    namer = Namer(table, rows, names, keep_blank)
    reader = _PersonReader(table, answers, ideal_column, namer, keep_blank, titled)
    people = read_rows(rows, reader.read)
    namer.warn_of_unused_names(answers=[*trait_columns, ideal_column])
    namer.warn_of_made_up_names()
    reader.warn_of_blanks()
    return _with_boxes(table, answers, people)

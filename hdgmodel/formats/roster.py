"""Turns a roster, one row a person, into an hdg/1 document."""

import re
import unicodedata
import warnings
from collections import Counter
from collections.abc import Sequence
from fractions import Fraction
from itertools import chain, islice
from typing import Any, NamedTuple

from hdgmodel.errors import InputError, quoted, unknown
from hdgmodel.model.palette import OWN

from . import limits
from .fields import at
from .files import FilePath
from .game_reader import FORMAT
from .numbers import NUMBER, read_share
from .tables import Date, Sheet, read_sheets

HEADER_WITHIN = 50
MOST_FAULTS = 10
NAME_COLUMNS = ("name", "full name", "id")
DATE = re.compile(r"\d+[-/.]\d+[-/.]\d+.*|\d+\W+[^\W\d]{3,}\.?(\W+\d+)?|[^\W\d]{3,}\W+\d+|0\d/\d+|\d+/0\d")
ERROR_CELL = re.compile(r"#(N/A|REF!|VALUE!|NAME\?|DIV/0!|NUM!|NULL!)")


def _tidy(text: str) -> str:
    """One spelling for text that looks the same."""
    return " ".join(unicodedata.normalize("NFC", re.sub("[\u200b\ufeff\u00ad]", "", text)).split())


def _key(text: str) -> str:
    return _tidy(unicodedata.normalize("NFKC", text)).lower()


def _share(text: str) -> Fraction:
    number = unicodedata.normalize("NFKC", _tidy(text)).replace("\u2044", "/").replace(",", ".").lstrip("'")
    if isinstance(text, Date) or DATE.fullmatch(number):
        raise InputError(f"{quoted(str(text))} looks like a fraction that a spreadsheet made a date; write 0.5 or 50%")
    if not number:
        raise InputError("the cell is blank")
    return read_share(number)


class _Table(NamedTuple):
    sheet: Sheet
    header: list[str]
    above: list[tuple[int, list[str]]]
    below: Any


def _wanted(colors: Sequence[str], header: list[str]) -> list[str]:
    """`a,b` names two columns, unless one column is called that."""
    return [
        part for color in map(_key, colors) for part in ([color] if color in header else map(_key, color.split(",")))
    ]


def _find_table(sheets: list[Sheet], colors: Sequence[str]) -> _Table:
    """The header is the widest of the first rows that has the color columns, so a title above it does no harm."""
    tables, widest, faults = [], list[str](), []
    for sheet in sheets:
        try:
            top = list(islice(sheet.rows, HEADER_WITHIN))
        except InputError as fault:
            faults.append(fault)
            continue
        keys = [[_key(cell) for cell in cells] for _, cells in top]
        widest = max([widest, *keys], key=lambda row: sum(map(bool, row)))
        if matching := [n for n, header in enumerate(keys) if set(_wanted(colors, header)) <= set(header) - {""}]:
            position = max(matching, key=lambda n: sum(map(bool, keys[n])))
            tables.append(_Table(sheet, keys[position], top[:position], chain(top[position + 1 :], sheet.rows)))
    if not tables and (faults or not widest):
        raise faults[0] if faults else InputError("the file is empty")
    if not tables:
        missing = next(column for column in _wanted(colors, widest) if not column or column not in widest)
        raise InputError(unknown("column", missing, filter(None, widest)))
    if len(tables) > 1 and tables[0].sheet.name is not None:
        names = ", ".join(quoted(table.sheet.name) for table in tables)
        raise InputError(f"the sheets {names} all have these columns; choose one with --sheet")
    return max(tables, key=lambda table: len(table.header))


def _column(header: list[str], name: str) -> int:
    if not _key(name) or _key(name) not in header:
        raise InputError(unknown("column", name, filter(None, header)))
    if header.count(_key(name)) > 1:
        raise InputError(f"two columns are called {quoted(name)}")
    return header.index(_key(name))


class _People:
    def __init__(self, header: list[str], colors: Sequence[str], name: str | None, ideal: str) -> None:
        self.header = header
        self.width = max(position for position, title in enumerate(header, 1) if title)
        self.color_columns = [_column(header, color) for color in _wanted(colors, header)]
        name = name or next((title for title in NAME_COLUMNS if title in header), None)
        self.name_column = None if name is None else _column(header, name)
        self.ideal_column, self.ideal = None, None
        if _key(ideal) != "mirror":
            with at("--ideal"):
                if _key(ideal) in header or not (NUMBER.fullmatch(ideal) or re.match(r"\W*\d", ideal)):
                    self.ideal_column = _column(header, ideal)
                else:
                    self.ideal = _share(ideal)
        self.rows_by_name: dict[str, int] = {}
        self.parts_by_color: dict[str, list[str]] = {}
        self.colors_by_letters: dict[str, str] = {}

    def _filled(self, cells: list[str], column: int) -> str:
        if not (text := _tidy(cells[column])) or ERROR_CELL.fullmatch(text):
            raise InputError(f"the column {quoted(self.header[column])} " + (f"holds {text}" if text else "is blank"))
        return text

    def read(self, number: int, cells: list[str]) -> tuple[str | None, str, Fraction | None]:
        if any(cell.strip() for cell in cells[self.width :]):
            raise InputError("more cells than the header has; a value with a comma in it needs quotation marks")
        cells = cells + [""] * (self.width - len(cells))
        if [_key(cell) for cell in cells[: self.width]] == self.header[: self.width]:
            raise InputError("the header stands here again; remove this row")
        parts = [_key(self._filled(cells, column)) for column in self.color_columns]
        if (color := " / ".join(parts)) == OWN:
            raise InputError("a color cannot be named 'own'; rename it")
        if color not in self.parts_by_color:
            letters = re.sub(r"[\s.,;:'_\u0300-\u036f]", "", unicodedata.normalize("NFD", color))
            if (similar := self.colors_by_letters.setdefault(letters, color)) != color:
                warnings.warn(
                    f"row {number}: {quoted(color)} is read as another color than {quoted(similar)}", stacklevel=2
                )
        if self.parts_by_color.setdefault(color, parts) != parts:
            raise InputError(f"two different combinations would both be the color {quoted(color)}")
        name, ideal = None, self.ideal
        if self.name_column is not None:
            name = self._filled(cells, self.name_column)
            if (first := self.rows_by_name.setdefault(name.casefold(), number)) != number:
                raise InputError(f"the name {quoted(name)} is also in row {first}; tell the two apart")
        if self.ideal_column is not None:
            with at(f"column {quoted(self.header[self.ideal_column])}"):
                ideal = _share(cells[self.ideal_column])
        return name, color, ideal


def _document(people: list[tuple[str | None, str, Fraction | None]]) -> dict[str, Any]:
    heads = dict(sorted(Counter(color for _, color, _ in people).items()))
    preferences: dict[str, Any] = {}
    agents = []
    for number, (name, color, ideal) in enumerate(people, 1):
        label = "mirror" if ideal is None else f"own {ideal}"
        preferences[label] = {"closest_to": heads if ideal is None else {OWN: str(ideal)}}
        agents.append({"name": name or f"person {number}", "color": color, "preference": label})
    return {"format": FORMAT, "colors": list(heads), "preferences": preferences, "agents": agents}


def read_roster(
    path: FilePath,
    colors: Sequence[str],
    ideal: str,
    name: str | None = None,
    sheet: str | None = None,
    encoding: str | None = None,
) -> dict[str, Any]:
    with at(path):
        sheets = read_sheets(path, encoding)
        if sheet is not None:
            names = [candidate.name or "" for candidate in sheets]
            if not (sheets := [candidate for candidate in sheets if _key(candidate.name or "") == _key(sheet)]):
                raise InputError(unknown("sheet", sheet, filter(None, names)))
        table = _find_table(sheets, colors)
        reader, people, faults = _People(table.header, colors, name, ideal), [], []
        for number, cells in table.above:
            if sum(bool(cell.strip()) for cell in cells) >= max(2, reader.width):
                warnings.warn(f"row {number} stands above the header and is not read as a person", stacklevel=2)
        for number, cells in table.below:
            try:
                people.append(reader.read(number, cells))
            except InputError as fault:
                faults.append(f"row {number}: {fault}")
            if len(faults) == MOST_FAULTS:
                faults.append("later rows were not read")
                break
            if len(people) > limits.ENTRIES:
                raise InputError(f"more than {limits.ENTRIES:,} people")
        if faults or not people:
            raise InputError("\n  ".join(faults) or "there is nobody below the header")
        return _document(people)

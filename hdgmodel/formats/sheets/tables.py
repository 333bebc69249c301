"""Spreadsheets as rows of cells: reading them however they were saved, and writing them so that text stays text."""

import csv
import io
import re
import warnings
import zipfile
from collections.abc import Iterable, Iterator, Sequence
from datetime import date, time, timedelta
from fractions import Fraction
from functools import cache
from typing import Any, NamedTuple

from hdgmodel.errors import InputError
from hdgmodel.floats import DOUBLE, nearest_simple_fraction, significant_digits
from hdgmodel.text import plain, unescaped

from .. import limits
from ..files import FilePath, decode_text, read_bytes
from ..outputs import SHEET, Kind, replacing, write_bytes
from .merges import Merges

DELIMITERS = ",;\t|"
XLSX_ROWS = 2**20
XLSX_CELL = 32_767
MOST_CELLS_IN_A_SHEET = 50_000_000
LARGEST_CELL_DENOMINATOR = 1000
ERROR_CELL = re.compile(r"#(N/A|REF!|VALUE!|NAME\?|DIV/0!|NUM!|NULL!)")
# Text that has apostrophes in front already gets one more, so that taking one off always gives the text back.
FORMULA = re.compile(r"'*\s*[-=+@]")


class Date(str):
    """A cell that the spreadsheet holds as a date or a time."""


class Lines(str):
    """A cell whose line breaks are written as such, not as escapes."""


class Row(NamedTuple):
    number: int
    cells: list[str]


class Sheet(NamedTuple):
    name: str | None
    """None for a way to split a text file."""
    rows: Iterator[Row]
    """The rows that are not empty."""


def _text_rows(text: str, delimiter: str, row_ends: int | None) -> Iterator[Row]:
    """`row_ends` is the number of rows, if the file tells their ends from the line breaks in its cells."""

    @cache
    def has_all_rows() -> bool:
        return row_ends == sum(1 for _ in csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True))

    @cache
    def spaces_mark_text() -> bool:
        """Tells whether a delimiter with a space after it, as in "Berg, Ada", can be taken for part of a cell."""
        first_delimiter = text.find(delimiter)
        return text.count('"') % 2 == 0 and not text.startswith(" ", first_delimiter + 1)

    def looks_like_rows(lines: str, width: int) -> bool:
        in_text = lines.count(f"{delimiter} ") if spaces_mark_text() else 0
        return lines.count(delimiter) - in_text >= max(1, width - 1)

    reader = csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True)
    number = 0
    try:
        for number, cells in enumerate(reader, 1):
            later_lines = (cell.partition("\n")[2] for cell in cells if "\n" in cell)
            if any(looks_like_rows(lines, len(cells)) for lines in later_lines) and not has_all_rows():
                raise InputError(
                    f"row {number}: a quotation mark is not closed, so that one cell swallows the next rows"
                )
            if any(cell.strip() for cell in cells):
                yield Row(number, cells)
    except csv.Error as error:
        raise InputError(f"row {number + 1}: {error}") from None
    if text.count('"') % 2 and number < reader.line_num and "\n" in cells[-1].rstrip("\n"):
        raise InputError(f"row {number}: a quotation mark is not closed, so that one cell swallows the next rows")


def _float_text(value: float) -> str:
    """A spreadsheet keeps 15 digits for certain, so a cell that holds 1/3 may be saved as another float than 1/3."""
    saved = repr(value).removesuffix(".0")
    if value.is_integer() or significant_digits(saved) <= DOUBLE.exact_digits:
        return saved
    shown = f"{value:.15g}"
    simple = nearest_simple_fraction(Fraction(value))
    if not simple or simple.denominator > LARGEST_CELL_DENOMINATOR or f"{float(simple):.15g}" != shown:
        return saved
    return shown if Fraction(shown) == simple else str(simple)


def _cell_text(cell: Any) -> str:
    value = cell.value
    if isinstance(value, date | time | timedelta):
        return Date(str(value).removesuffix(" 00:00:00"))
    if isinstance(value, float):
        return _float_text(value)
    return "" if value is None else str(value)


def _sheet_rows(sheet: Any) -> Iterator[Row]:
    sheet.reset_dimensions()  # Some programs save a wrong size, which would cut rows off.
    seen = 0
    try:
        merges = Merges(sheet)
        for number, row in enumerate(sheet.iter_rows(), 1):
            seen += len(row) + merges.width() + 1
            if seen > MOST_CELLS_IN_A_SHEET:
                raise InputError(f"row {number}: more than {MOST_CELLS_IN_A_SHEET:,} cells")
            cells = merges.filled(number, [_cell_text(cell) for cell in row])
            if any(cell.strip() for cell in cells):
                yield Row(number, cells)
    except InputError:
        raise
    except Exception as error:  # openpyxl has no error type of its own for damaged files.
        raise InputError(f"the workbook is damaged: {plain(str(error)[:100])}") from None


def _workbook_sheets(data: bytes) -> list[Sheet]:
    import openpyxl

    try:
        unpacked = sum(member.file_size for member in zipfile.ZipFile(io.BytesIO(data)).infolist())
        if unpacked <= limits.FILE_BYTES:
            with warnings.catch_warnings():
                warnings.simplefilter("ignore")  # They concern styles and extensions, which are not read.
                book = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=True)
            return [Sheet(sheet.title, _sheet_rows(sheet)) for sheet in book.worksheets]
    except Exception as error:  # As above.
        raise InputError(f"not a readable xlsx workbook: {plain(str(error)[:100])}") from None
    raise InputError(f"the workbook unpacks to more than {limits.FILE_BYTES // 2**20} MB")


def read_sheets(path: FilePath, encoding: str | None = None, delimiters: str = DELIMITERS) -> list[Sheet]:
    """The sheets of a workbook, or a text file as each delimiter would split it."""
    data = read_bytes(path)
    if data.startswith(b"PK\x03\x04"):
        return _workbook_sheets(data)
    if data.startswith(b"\xd0\xcf\x11\xe0"):
        raise InputError("an old .xls or a password-protected workbook; save it as .xlsx or CSV")
    text = decode_text(data, encoding)
    declared = re.match(r'"?sep=(.)"?[^\n]*\n', text)
    body = "\n" + text[declared.end() :] if declared else text
    # Like Excel, write_csv ends a row with CR LF and breaks a line inside a cell with LF alone.
    row_ends = data.count(b"\r\n") if data.endswith(b"\r\n") else None
    delimiters = declared[1] if declared else delimiters
    return [Sheet(None, _text_rows(body, delimiter, row_ends)) for delimiter in delimiters]


def _shown(text: str) -> str:
    return "\n".join(map(plain, text.split("\n"))) if isinstance(text, Lines) else plain(text)


def _inert(value: Any) -> Any:
    """An apostrophe in front keeps a spreadsheet from running a CSV cell as a formula."""
    if not isinstance(value, str):
        return value
    return f"'{_shown(value)}" if FORMULA.match(value) else _shown(value)


def unguarded(cell: str) -> str:
    """A CSV cell without the apostrophe that keeps it from being a formula."""
    return cell[1:] if cell.startswith("'") and FORMULA.match(unescaped(cell)) else cell


def write_csv(path: FilePath, rows: Iterable[Sequence[Any]], kind: Kind) -> None:
    # Without the byte-order mark, Excel reads UTF-8 as a legacy code page.
    with replacing(path, kind) as scratch, open(scratch, "w", encoding="utf-8-sig", newline="") as file:
        usual = csv.writer(file)
        quoting = csv.writer(file, quoting=csv.QUOTE_NONNUMERIC)
        for row in rows:
            cells = list(map(_inert, row))
            # Outside quotation marks, a reader skips the spaces that a cell starts with.
            is_indented = any(isinstance(cell, str) and cell.startswith(" ") for cell in cells)
            (quoting if is_indented else usual).writerow(cells)


def write_xlsx(path: FilePath, rows: Sequence[Sequence[Any]], kind: Kind) -> None:
    from openpyxl import Workbook
    from openpyxl.cell import WriteOnlyCell

    if len(rows) > XLSX_ROWS or any(isinstance(v, str) and len(plain(v)) > XLSX_CELL for row in rows for v in row):
        raise InputError(
            f"{path}: a sheet holds {XLSX_ROWS:,} rows and {XLSX_CELL:,} characters a cell; write CSV instead"
        )
    book = Workbook(write_only=True)
    sheet = book.create_sheet(SHEET)
    sheet.freeze_panes = "A2"
    for letter, column in zip("ABCDEFGH", zip(*rows[:200])):
        sheet.column_dimensions[letter].width = min(60, 3 + max(len(str(value)) for value in column))

    def cell(value: Any) -> Any:
        if not isinstance(value, str):
            return value
        text = WriteOnlyCell(sheet, _shown(value))
        text.data_type = "s"  # openpyxl would take a leading = for a formula.
        return text

    for row in rows:
        sheet.append([cell(value) for value in row])
    # A save that fails half way leaves openpyxl objects that complain when they are collected.
    saved = io.BytesIO()
    book.save(saved)
    write_bytes(path, saved.getvalue(), kind)

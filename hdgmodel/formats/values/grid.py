"""Finds the table of values in a text file or a workbook, and reads the numbers in its cells."""

import re
from collections.abc import Iterable
from typing import NamedTuple

from hdgmodel.errors import InputError, quoted, unknown

from ..files import FilePath
from ..language.numbers import NUMBER, SHORT_WHOLE
from ..sheets.headers import folded, tidy
from ..sheets.tables import Row, Sheet, read_sheets, unguarded

KNOWN_LAYOUTS = "a square matrix, a triangle, a list of edges, GraphML, GEXF, GML, Pajek and MatrixMarket"
# Commas come late, since they may be decimal, and spaces last, since names have them.
DELIMITERS = "\t;|, "
MINUS_SIGNS = str.maketrans("\u2212\u2013", "--")
COMMENT = re.compile(r"[#%]+(\s|$)")
DECIMAL_COMMA = re.compile(r"[-+]?[0-9]+,[0-9]+([eE][-+]?[0-9]+)?")
ZERO = re.compile(r"[-+]?[0.]+([eE][-+]?[0-9]+)?%?")
GROUPED = re.compile(r"[-+]?[1-9][0-9]{0,2}[.,][0-9]{3}")
UNSIGNED = re.compile(r"[0-9]+(\.[0-9]*)?([eE][-+]?[0-9]+)?")
EARLIEST_TIME = 10**8  # In 1973, as seconds since 1970.


class Grid(NamedTuple):
    """Holds the rows of a table, without the empty columns around it."""

    rows: list[Row]
    skipped: list[Row]  # The titles and the comments.


def _as_number(cell: str) -> str:
    return cell.translate(MINUS_SIGNS).replace(",", ".").lstrip("'")


def is_number(cell: str) -> bool:
    """Tells whether a cell holds a number, with a decimal point or comma."""
    return bool(SHORT_WHOLE.fullmatch(cell) or NUMBER.fullmatch(_as_number(cell)))


def is_zero(cell: str) -> bool:
    """Tells whether a cell holds the number 0, however it is spelled."""
    return is_number(cell) and bool(ZERO.fullmatch(_as_number(cell)))


def is_time(cell: str) -> bool:
    """Tells whether a cell holds a number as large as a Unix time."""
    return bool(UNSIGNED.fullmatch(cell)) and float(cell) >= EARLIEST_TIME


def trimmed(cells: list[str]) -> list[str]:
    """Returns the cells without the blanks at their end."""
    return cells[: max((column for column, cell in enumerate(cells) if cell), default=-1) + 1]


def filled(row: Row) -> int:
    """Counts the cells that are not blank."""
    return sum(map(bool, row.cells))


class Numbers:
    """Respells the numbers of one table. Whether 1,234 is more than a thousand depends on its other cells."""

    def __init__(self, rows: list[Row]) -> None:
        clear = (
            cell for row in rows for cell in row.cells if "," in cell and not GROUPED.fullmatch(_with_plain_minus(cell))
        )
        self.has_decimal_commas = any(map(is_number, clear))

    def text(self, cell: str) -> str:
        """Returns the cell as `read_number` takes it, or as it is if it holds no number."""
        if SHORT_WHOLE.fullmatch(cell):
            return cell
        if GROUPED.fullmatch(_with_plain_minus(cell)) and ("," in cell) != self.has_decimal_commas:
            raise InputError(f"{quoted(cell)} may be a decimal or have a thousands separator; add a 0 or drop the mark")
        return _as_number(cell) if is_number(cell) else cell


def _with_plain_minus(cell: str) -> str:
    return cell.translate(MINUS_SIGNS)


def _tidied(rows: Iterable[Row]) -> list[Row]:
    tidied = (Row(number, [tidy(unguarded(cell)) for cell in cells]) for number, cells in rows)
    return [row for row in tidied if any(row.cells)]


def _has_only_decimal_commas(row: Row) -> bool:
    words = ",".join(row.cells).split()
    return len(words) > 1 and all(DECIMAL_COMMA.fullmatch(_with_plain_minus(word)) for word in words if "," in word)


def _is_one_number(row: Row) -> bool:
    return len(row.cells) == 1 and bool(NUMBER.fullmatch(row.cells[0]))


def _with_whole_titles(rows: list[Row], delimiter: str) -> list[Row]:
    """Puts together again the comments and the title that the delimiter has cut into words."""
    width = len(rows[len(rows) // 2].cells)
    whole = []
    for position, row in enumerate(rows):
        is_words = 2 * sum(map(is_number, row.cells)) < filled(row)
        misfits = len(row.cells) < width - 1 or (delimiter == " " and filled(row) > width)
        # In other files, a # by itself may be the corner of a matrix.
        is_comment = COMMENT.match(row.cells[0]) and (delimiter == " " or " " in row.cells[0])
        is_cut = is_comment or (position == 0 and is_words and misfits and not row.cells[-1].endswith("}"))
        whole.append(Row(row.number, [" ".join(row.cells).strip()]) if is_cut else row)
    return whole


def _split_text(ways: list[Sheet]) -> list[Row]:
    """Returns the rows by the first delimiter that splits most of them."""
    raw = []
    fault = None
    for delimiter, way in zip(DELIMITERS, ways):
        try:
            raw = list(way.rows)
        except InputError as error:
            fault = fault or error
            continue
        if all(len(row.cells) <= 1 for row in raw):
            continue
        rows = _tidied(raw)
        # A size line and the tip of a triangle have one number, whatever the delimiter.
        data = [row for row in rows if not COMMENT.match(row.cells[0]) and not _is_one_number(row)]
        split = [row for row in data if len(row.cells) > 1]
        is_decimal = delimiter == "," and all(map(_has_only_decimal_commas, split))
        is_in_braces = delimiter == "," and all("{'" in row.cells[0] for row in split)
        if split and 2 * len(split) >= len(data) and not is_decimal and not is_in_braces:
            return _with_whole_titles(rows, delimiter)
    if fault:
        raise fault
    return _tidied(raw)


def _chosen_sheet(sheets: list[Sheet], name: str | None) -> list[Row]:
    tables = {
        str(sheet.name): _tidied(sheet.rows)
        for sheet in sheets
        if name is None or folded(str(sheet.name)) == folded(name)
    }
    if not tables:
        raise InputError(unknown("sheet", name, (str(sheet.name) for sheet in sheets)))
    tables = {title: rows for title, rows in tables.items() if any(filled(row) > 1 for row in rows)}
    if len(tables) > 1:
        raise InputError(f"the sheets {', '.join(map(quoted, tables))} hold tables; choose one with --sheet")
    rows = next(iter(tables.values()), [])
    # A workbook does not store the blanks at the end of a row.
    width = max((len(row.cells) for row in rows), default=0)
    return [Row(number, cells + [""] * (width - len(cells))) for number, cells in rows]


def _is_remark(row: Row) -> bool:
    return filled(row) == 1 and not any(map(is_number, row.cells))


def read_grid(path: FilePath, sheet: str | None, encoding: str | None) -> Grid:
    """Reads the table of a file, however it is delimited."""
    sheets = read_sheets(path, encoding, DELIMITERS)
    is_workbook = any(found.name for found in sheets)
    if sheet is not None and not is_workbook:
        raise InputError("--sheet goes with a workbook, and this is text")
    rows: list[Row] = []
    skipped = []
    for row in _chosen_sheet(sheets, sheet) if is_workbook else _split_text(sheets):
        if _is_remark(row) and (not rows or COMMENT.match(row.cells[0])):
            skipped.append(row)
        else:
            rows.append(row)
    if not rows:
        raise InputError(f"there is no table in it, or its layout is unknown; the known layouts are {KNOWN_LAYOUTS}")
    used = {column for row in rows for column, cell in enumerate(row.cells) if cell}
    return Grid([Row(number, cells[min(used) : max(used) + 1]) for number, cells in rows], skipped)

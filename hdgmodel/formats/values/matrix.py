"""Reads a table as a square matrix, with labels above it, beside it, both or neither."""

from typing import NamedTuple

from hdgmodel.errors import InputError, quoted
from hdgmodel.text import plural

from ..fields import at
from ..rosters.tables import Row
from .grid import Numbers, filled, is_number
from .worth import Worth, doubt

NO_VALUE = frozenset({"", "-", "–", "—", "x", "na", "n/a", "#n/a", "nan"})


class Matrix(NamedTuple):
    """Holds the rows of values, with the labels of the columns and of the rows where there are any."""

    rows: list[Row]
    above: list[str] | None
    beside: list[str] | None

    @property
    def has_empty_diagonal(self) -> bool:
        """Tells whether no agent values itself, as is usual."""
        cells = (row.cells[position] for position, row in enumerate(self.rows) if position < len(row.cells))
        return not any(is_number(cell) and cell.strip("+-0.,") for cell in cells)


def _are_words(cells: list[str]) -> bool:
    words = [cell for cell in cells if not is_number(cell) and cell.casefold() not in NO_VALUE]
    return 2 * len(words) > len(cells) or (bool(words) and all(cells) and not any(map(is_number, cells)))


def _count_up(cells: list[str]) -> bool:
    return len(cells) > 2 and any(cells == [str(first + step) for step in range(len(cells))] for first in (0, 1))


def _without_first_column(rows: list[Row]) -> list[Row]:
    return [Row(number, cells[1:]) for number, cells in rows]


def _trimmed(cells: list[str]) -> list[str]:
    return cells[: max(column for column, cell in enumerate(cells) if cell) + 1]


def labelled_twice(rows: list[Row]) -> Matrix | None:
    """Returns the matrix if the first row and the first column list the same agents."""
    header = _trimmed(rows[0].cells)
    for above in (header[1:], header):
        body, below = rows[1 : len(above) + 1], rows[len(above) + 1 :]
        beside = [row.cells[0] for row in body]
        is_whole = all(filled(row) == 1 for row in below) and all(above) and len(set(above)) == len(above) > 1
        if not is_whole or sorted(above) != sorted(beside):
            continue
        if above is header and max(len(row.cells) for row in body) <= len(above):
            continue
        if all(map(is_number, above)) and above is not header:
            # The first row of a symmetric matrix equals its first column, too.
            if is_number(header[0]):
                continue
            diagonal = ("".join(row.cells[position : position + 1]) for position, row in enumerate(body, 1))
            if header[0].casefold() in NO_VALUE and set(diagonal) == {header[0]} and not _count_up(above):
                raise InputError(
                    f"row {rows[0].number} may hold labels or values; put a word in its first cell for labels, or 0"
                )
        return Matrix(_without_first_column(body), above, beside)
    return None


def matrix_of(rows: list[Row]) -> Matrix:
    """Tells labels from values in a table that `labelled_twice` does not take. It may not be square."""
    header, width = _trimmed(rows[0].cells), max(len(row.cells) for row in rows)
    has_header = _are_words(header[1:]) or (_count_up(header) and len(rows) == width + 1)
    body = rows[1:] if has_header else rows
    first = [row.cells[0] for row in body]
    if _are_words(first) or (_count_up(first) and width == len(body) + 1):
        above = header[1:] if len(header) == width or not header[0] else header
        return Matrix(_without_first_column(body), above if has_header else None, first)
    return Matrix(body, header if has_header else None, None)


def read_matrix(matrix: Matrix) -> Worth:
    """Reads the values, of which a blank one is 0. Columns are matched with rows by their labels."""
    rows, above, beside = matrix
    with at("the labels"):
        worth = Worth(beside or above or range(len(rows)))
        if "" in worth.agents.labels:
            raise InputError(f"that of agent number {worth.agents.labels.index('') + 1} is blank")
    with at("a column has no row"):
        columns = list(map(worth.agents.position, above) if above else range(len(rows)))
    if len(columns) != len(rows) or len(set(columns)) != len(rows):
        lacking = [label for position, label in enumerate(beside or ()) if position not in columns]
        cause = f"the row of {quoted(lacking[0])} has no column" if lacking else "a matrix is square"
        raise InputError(f"there are {plural(len(rows), 'row')} and {plural(len(columns), 'column')}; {cause}")
    numbers = Numbers(rows)
    for judge, (number, cells) in enumerate(rows):
        with at(f"row {number}"):
            if len(cells) < len(rows) or any(cells[len(rows) :]):
                found = len(cells) if len(cells) < len(rows) else len(_trimmed(cells))
                raise InputError(f"it has {plural(found, 'value')}, but the matrix has {plural(len(rows), 'row')}")
            for other, cell in zip(columns, cells):
                if cell:
                    worth.add(judge, other, numbers.text(cell))
    sides = {other > judge for judge, row in enumerate(worth.rows) for other in row}
    if len(sides) == 1 and len(rows) > 2:
        doubt("one triangle of the matrix is blank, and is read as 0; for mutual values, fill in both")
    return worth

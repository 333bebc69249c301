"""Reads a table as a square matrix, with labels above it, beside it, both or neither."""

from typing import NamedTuple

from hdgmodel.errors import InputError, quoted
from hdgmodel.text import plural

from ..fields import at
from ..labels import caseless
from ..sheets.tables import Row
from .graph import TWO_SIDED
from .grid import Numbers, filled, is_number, is_zero, trimmed
from .worth import Worth, doubt

NO_VALUE = frozenset({"", "-", "–", "—", "x", "na", "n/a", "#n/a", "nan"})


class Matrix(NamedTuple):
    """Holds the rows of values, with the labels of the columns and of the rows where there are any."""

    rows: list[Row]
    above: list[str] | None
    beside: list[str] | None
    triangle: str = ""
    """It is "upper" or "lower" if the file lists only that triangle, which then stands for both."""
    size_line: Row | None = None

    @property
    def is_square(self) -> bool:
        """Tells whether the longest row has a cell for each row."""
        return max((len(row.cells) for row in self.rows), default=0) == len(self.rows) > 0

    @property
    def is_half_filled(self) -> bool:
        """Tells whether all numbers other than 0 are on one side of the diagonal, with the columns as they stand."""
        sides = {
            column > position
            for position, row in enumerate(self.rows)
            for column, cell in enumerate(row.cells)
            if column != position and is_number(cell) and not is_zero(cell)
        }
        return len(sides) == 1

    @property
    def has_empty_diagonal(self) -> bool:
        """Tells whether no agent values itself, as is usual."""
        cells = (row.cells[position] for position, row in enumerate(self.rows) if position < len(row.cells))
        return not any(is_number(cell) and not is_zero(cell) for cell in cells)


def _are_words(cells: list[str]) -> bool:
    words = [cell for cell in cells if not is_number(cell) and cell.casefold() not in NO_VALUE]
    return 2 * len(words) > len(cells) or (bool(words) and all(cells) and not any(map(is_number, cells)))


def count_up(cells: list[str]) -> bool:
    """Tells whether the cells number something, from 0 or from 1."""
    return len(cells) > 2 and any(cells == [str(first + step) for step in range(len(cells))] for first in (0, 1))


def _without_first_column(rows: list[Row]) -> list[Row]:
    return [Row(number, cells[1:]) for number, cells in rows]


def labelled_twice(rows: list[Row]) -> Matrix | None:
    """Returns the matrix if the first row and the first column list the same agents."""
    header = trimmed(rows[0].cells)
    # The header may start with a corner cell, or straight with the first label.
    for above in (header[1:], header):
        body = rows[1 : len(above) + 1]
        below = rows[len(above) + 1 :]
        beside = [row.cells[0] for row in body]
        has_only_remarks_below = all(filled(row) == 1 for row in below)
        are_labels = all(above) and len(set(above)) == len(above) > 1
        if (
            not has_only_remarks_below
            or not are_labels
            or sorted(map(caseless, above)) != sorted(map(caseless, beside))
        ):
            continue
        # Without a corner, the rows need a cell more than the header, for their own labels.
        if above is header and max(len(row.cells) for row in body) <= len(above):
            continue
        if all(map(is_number, above)) and above is not header:
            # The first row of a symmetric matrix equals its first column, too.
            if is_number(header[0]):
                continue
            diagonal = ("".join(row.cells[position : position + 1]) for position, row in enumerate(body, 1))
            if header[0].casefold() in NO_VALUE and set(diagonal) == {header[0]} and not count_up(above):
                raise InputError(
                    f"row {rows[0].number} may hold labels or values; put a word in its first cell for labels, or 0"
                )
        return Matrix(_without_first_column(body), above, beside)
    return None


def matrix_of(rows: list[Row]) -> Matrix:
    """Tells labels from values in a table that `labelled_twice` does not take. It may not be square."""
    header = trimmed(rows[0].cells)
    width = max(len(row.cells) for row in rows)
    has_header = _are_words(header[1:]) or (count_up(header) and len(rows) == width + 1)
    body = rows[1:] if has_header else rows
    first = [row.cells[0] for row in body]
    if _are_words(first) or (count_up(first) and width == len(body) + 1):
        above = header[1:] if len(header) == width or not header[0] else header
        return Matrix(_without_first_column(body), above if has_header else None, first)
    return Matrix(body, header if has_header else None, None)


def _filled_up(matrix: Matrix) -> list[Row]:
    """Adds blanks to the rows of a labelled lower triangle, which end at the diagonal or just before it."""
    size = len(matrix.rows)
    overhangs = {len(trimmed(row.cells)) - position for position, row in enumerate(matrix.rows)}
    if not (matrix.above and matrix.beside) or overhangs not in ({0}, {1}):
        return matrix.rows
    return [Row(number, cells + [""] * (size - len(cells))) for number, cells in matrix.rows]


def _mirror(worth: Worth, rows: list[Row]) -> None:
    """Gives each pair one value. A 0 is a value like any other, unless it fills a whole triangle."""
    is_half_filled = len(_filled_sides(worth)) == 1
    given = worth.rows
    worth.rows = [{} for _ in given]
    for judge, values in enumerate(given):
        with at(f"row {rows[judge].number}"):
            for other, value in values.items():
                if value or not is_half_filled:
                    worth.add_both_ways(judge, other, value, merges_repeats=True)


def _filled_sides(worth: Worth) -> set[bool]:
    return {other > judge for judge, row in enumerate(worth.rows) for other, value in row.items() if value}


def _is_mirrored(matrix: Matrix, worth: Worth, is_directed: bool | None) -> bool:
    """Tells whether each value counts both ways, as it does if one triangle is blank. A flag wins over the file."""
    if matrix.triangle and is_directed:
        doubt("the file lists one triangle, which stands for both, but --directed wins: the other is read as 0")
    given_sides = {other > judge for judge, row in enumerate(worth.rows) for other in row}
    has_blank_triangle = bool(matrix.triangle) or len(given_sides) == 1
    if has_blank_triangle and worth.on_diagonal and not (matrix.above or matrix.beside or matrix.size_line):
        raise InputError(
            f"the triangle may have its diagonal ({len(matrix.rows):,} agents) or lack it ({len(matrix.rows) + 1:,}); "
            "if it has one, put 0 in its cells, and if not, add a diagonal of 0"
        )
    if is_directed is not None:
        return not is_directed
    if not has_blank_triangle and len(_filled_sides(worth)) == 1 and len(matrix.rows) > 2:
        raise InputError(
            "one triangle of the matrix is all 0, which may be meant or only fill it; "
            "if the zeros are meant give --directed, and to mirror the other triangle give --undirected"
        )
    return has_blank_triangle


def read_matrix(matrix: Matrix, is_directed: bool | None) -> tuple[Worth, bool]:
    """Returns the values, and whether they were mirrored. Columns are matched with rows by their labels."""
    rows = _filled_up(matrix)
    above = matrix.above
    beside = matrix.beside

    # Name the agents, and find the agent of each column.
    with at("the labels"):
        worth = Worth(beside or above or range(len(rows)))
        if "" in worth.agents.labels:
            raise InputError(f"that of agent number {worth.agents.labels.index('') + 1} is blank")
    if above and beside and set(map(caseless, above)).isdisjoint(map(caseless, beside)):
        raise InputError(f"no label is both on a row and on a column; if this is a two-sided network, {TWO_SIDED}")
    with at("a column has no row"):
        columns = worth.agents.columns(above) if above else list(range(len(rows)))
    if len(columns) != len(rows) or len(set(columns)) != len(rows):
        lacking = [label for position, label in enumerate(beside or ()) if position not in columns]
        cause = f"the row of {quoted(lacking[0])} has no column" if lacking else "a matrix is square"
        raise InputError(f"there are {plural(len(rows), 'row')} and {plural(len(columns), 'column')}; {cause}")

    # Read the cells.
    numbers = Numbers(rows)
    given_sides = {
        other > judge
        for judge, row in enumerate(rows)
        for other, cell in zip(columns, row.cells)
        if other != judge and cell.casefold() not in NO_VALUE
    }
    has_marked_triangle = len(given_sides) == 1 and len(rows) > 2
    for judge, (number, cells) in enumerate(rows):
        with at(f"row {number}"):
            if len(cells) < len(rows) or any(cells[len(rows) :]):
                found = len(cells) if len(cells) < len(rows) else len(trimmed(cells))
                raise InputError(f"it has {plural(found, 'value')}, but the matrix has {plural(len(rows), 'row')}")
            for other, cell in zip(columns, cells):
                # A triangle of nothing but marks, such as dashes, is blank too.
                if cell and (other == judge or (other > judge) in given_sides or not has_marked_triangle):
                    worth.add(judge, other, numbers.text(cell))
    is_mirrored = _is_mirrored(matrix, worth, is_directed)
    if is_mirrored:
        _mirror(worth, rows)
    return worth, is_mirrored

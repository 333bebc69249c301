"""Recognizes a first line that gives the size of what follows, and a triangle that stands for a whole matrix."""

import re

from hdgmodel.errors import InputError, quoted
from hdgmodel.text import plural

from ..sheets.tables import Row
from .graph import TWO_SIDED, numbered_agents
from .grid import is_number, is_zero, trimmed
from .matrix import Matrix, matrix_of

COUNT = re.compile(r"[0-9]{1,9}")
MOST_COUNTS = 3
CELLS_OF_AN_EDGE = 3


def _counts(rows: list[Row]) -> list[int]:
    """Returns the numbers of the first row, if it can be a size line."""
    cells = trimmed(rows[0].cells)
    is_possible = len(rows) > 1 and len(cells) <= MOST_COUNTS and all(map(COUNT.fullmatch, cells))
    return list(map(int, cells)) if is_possible and int(cells[0]) else []


def _triangle(rows: list[Row], size: int, is_upper: bool, size_line: Row | None) -> Matrix:
    """Fills up the rows of a triangle with blanks. Without its diagonal, it is one row short."""
    full = []
    for number, cells in rows:
        values = [cell for cell in cells if cell]
        blanks = [""] * (size - len(values))
        full.append(Row(number, blanks + values if is_upper else values + blanks))
    if len(rows) < size:
        full.insert(len(full) if is_upper else 0, Row(rows[0].number, [""] * size))
    return Matrix(full, None, None, "upper" if is_upper else "lower", size_line)


def _staircase(rows: list[Row]) -> bool | None:
    """Returns True if the rows shrink by one number down to one, False if they grow so, and else None."""
    lengths = [len(trimmed(row.cells)) for row in rows]
    if not all(is_number(cell) for row in rows for cell in trimmed(row.cells)):
        return None
    growing = list(range(1, len(rows) + 1))
    if lengths == growing[::-1]:
        return True
    return False if lengths == growing else None


def _refuse_a_wrapped_triangle(body: list[Row], size: int) -> None:
    """If the numbers below the size line exactly fill a triangle, only the breaks of lines could tell which."""
    cells = [cell for row in body for cell in row.cells if cell]
    may_be_edges = len({len(trimmed(row.cells)) for row in body}) == 1 and 2 <= len(trimmed(body[0].cells)) <= 4
    if not may_be_edges and len(cells) == size * (size - 1) // 2 and all(map(is_number, cells)):
        raise InputError("the numbers may be the upper or the lower triangle of a matrix; give each row its own line")


def sized_matrix(rows: list[Row]) -> Matrix | None:
    """Returns the square matrix or the triangle below a line that starts with its size."""
    if not (counts := _counts(rows)):
        return None
    size_line, *body = rows
    size = counts[0]
    is_only_a_size = set(counts) == {size} and len(counts) < MOST_COUNTS
    if is_only_a_size and len(body) in (size - 1, size) and (is_upper := _staircase(body)) is not None:
        return _triangle(body, size, is_upper, size_line)
    matrix = matrix_of(body)
    if matrix.is_square and len(matrix.rows) == size > len(counts):
        # Up to three columns may be edges as well.
        return matrix._replace(size_line=size_line) if size > CELLS_OF_AN_EDGE or matrix.has_empty_diagonal else None
    if len(counts) == 1:
        _refuse_a_wrapped_triangle(body, size)
    return None


def bare_triangle(rows: list[Row]) -> Matrix | None:
    """Returns a triangle without a size line. Rows that are filled up with blanks are an ordinary matrix."""
    is_ragged = len({len(row.cells) for row in rows}) > 1
    if len(rows) < 3 or not is_ragged or (is_upper := _staircase(rows)) is None:
        return None
    if not all(is_zero(trimmed(row.cells)[0 if is_upper else -1]) for row in rows):
        raise InputError(
            f"the triangle may have its diagonal ({len(rows):,} agents) or lack it ({len(rows) + 1:,}); "
            "put the number of agents in a line above it"
        )
    return _triangle(rows, len(rows), is_upper, None)


def _ends(rows: list[Row]) -> set[str]:
    return {cell for row in rows for cell in row.cells[:2]}


def _fits_edges(counts: list[int], body: list[Row]) -> bool:
    """A size line is `agents`, `edges`, `agents edges` or `agents agents edges`."""
    has_room = counts[0] >= len(_ends(body))
    if len(counts) == 1:
        return has_room or counts[0] == len(body)
    return has_room and counts[-1] == len(body) and len(set(counts[:-1])) == 1


def _fits_two_sides(counts: list[int], body: list[Row]) -> bool:
    """The size line of a two-sided network is `rows columns edges`."""
    if len(counts) != MOST_COUNTS or not all(map(COUNT.fullmatch, _ends(body))):
        return False
    return counts == [*(max(int(row.cells[side]) for row in body) for side in (0, 1)), len(body)]


def _plain_size_line(agents: int, body: list[Row]) -> str:
    """Returns a size line with another number of cells than an edge, so that it has one reading."""
    counts = [agents, agents, len(body)] if len(trimmed(body[0].cells)) == 2 else [agents, len(body)]
    return f"the numbers {' '.join(map(str, counts))}"


def size_line_of_edges(rows: list[Row]) -> Row | None:
    """Returns the first row if it counts the agents and edges below it, and cannot be an edge itself."""
    counts = _counts(rows)
    first, *body = rows
    widths = {len(trimmed(row.cells)) for row in body}
    if not counts or len(widths) != 1 or not 2 <= (width := widths.pop()) <= 4:
        return None
    shown = f"row {first.number}, {quoted(' '.join(first.cells).strip())},"
    as_an_edge = "for an edge put a header such as 'from to' or 'from to weight' above it"
    if len(body) > 2 and _fits_two_sides(counts, body) and counts[0] != counts[1]:
        raise InputError(f"{shown} may give the sizes of a two-sided network; if so, {TWO_SIDED}, and {as_an_edge}")
    if width == len(counts):
        if len(body) > 1 and _fits_edges(counts, body):
            raise InputError(
                f"{shown} may be an edge or the numbers of agents and edges; {as_an_edge}, "
                f"and for the sizes replace it by {_plain_size_line(counts[0], body)}"
            )
        return None
    if _fits_edges(counts, body):
        return first
    if len(first.cells) < width <= CELLS_OF_AN_EDGE:
        found = f"{plural(len(_ends(body)), 'agent')} and {plural(len(body), 'edge')}"
        raise InputError(f"{shown} is too short for an edge, and as a size line it does not fit the {found} below it")
    return None


def declared_agents(size_line: Row, named: list[str], body: list[Row]) -> list[str]:
    """Adds the agents without edges to those that the edges name, if they are numbered from 1 or from 0."""
    counts = [int(cell) for cell in size_line.cells if cell]
    size = counts[0]
    may_count_edges = counts == [len(body)]
    if size < len(named):
        return named
    for first in (1, 0):
        numbered = numbered_agents(size, first)
        if not set(named) <= set(numbered):
            continue
        if may_count_edges and size > len(named):
            raise InputError(
                f"row {size_line.number} may count the agents or the edges; if it counts the edges delete it, "
                f"and for {size:,} agents replace it by {_plain_size_line(size, body)}"
            )
        return numbered
    if size > len(named) and not may_count_edges:
        raise InputError(
            f"row {size_line.number} declares {size:,} agents, but only {len(named):,} have names; "
            "delete it to leave the others out, or replace it by an edge from each of them to itself"
        )
    return named

"""Decides whether a table is a matrix or a list of edges. Where both fit, it names both and says how to choose."""

from hdgmodel.errors import InputError

from ..sheets.tables import Row
from .edges import Edges, attributed_edges, indexed_edges, plain_edges, titled_edges
from .grid import UNSIGNED, is_number, is_time, trimmed
from .matrix import Matrix, labelled_twice, matrix_of
from .sizes import CELLS_OF_AN_EDGE, bare_triangle, size_line_of_edges, sized_matrix

MOST_TITLE_ROWS = 3
CELLS_WITH_A_TIME = 4


def _labelled_matrix(rows: list[Row]) -> Matrix | None:
    for start, row in enumerate(rows[: MOST_TITLE_ROWS + 1]):
        if matrix := labelled_twice(rows[start:]):
            return matrix
        if any(map(is_number, row.cells)) and len(row.cells) == len(rows[-1].cells):
            break
    return None


def _is_whole(cell: str) -> bool:
    return bool(UNSIGNED.fullmatch(cell)) and float(cell).is_integer()


def _start_with_two_agents(rows: list[Row]) -> bool:
    """Tells whether the first two columns can both hold names: all whole numbers, or all words."""
    ends = [cell for row in rows for cell in row.cells[:2]]
    return all(map(_is_whole, ends)) or (all(ends) and not any(map(is_number, ends)))


def _ends_in_a_time(row: Row) -> bool:
    return list(map(is_time, trimmed(row.cells)[2:])) == [False, True]


def _wide_layout(rows: list[Row], weight: str | None) -> Matrix | Edges:
    """More than three columns are a matrix, unless they are SNAP's: source, target, value and time."""
    matrix = matrix_of(rows)
    body = rows if any(map(is_number, rows[0].cells)) else rows[1:]
    if 2 * sum(map(_ends_in_a_time, body)) > len(body):
        return plain_edges(rows, weight)
    if not body or not _start_with_two_agents(body):
        return matrix
    if weight is not None:
        return plain_edges(rows, weight)
    if any(len(trimmed(row.cells)) != CELLS_WITH_A_TIME for row in body):
        return matrix
    if not is_number(body[0].cells[1]):
        return plain_edges(rows, weight)
    if not matrix.has_empty_diagonal:
        raise InputError(
            "this may be a matrix or a list of edges in four columns; a matrix is square and has 0 on the diagonal, "
            "and for edges give --weight 3, or the number of another column with the values"
        )
    return matrix


def _narrow_layout(rows: list[Row], is_directed: bool | None, weight: str | None) -> Matrix | Edges:
    """Up to three columns are edges, unless they are a square of numbers."""
    matrix = matrix_of(rows)
    cells = [cell for row in matrix.rows for cell in row.cells]
    is_mostly_numbers = 2 * sum(map(is_number, cells)) > sum(map(bool, cells))
    if is_mostly_numbers and matrix.above and matrix.beside and not rows[0].cells[0] and all(matrix.above):
        return matrix  # A blank corner is no header of edges, even if the labels do not match.
    if weight is not None or not matrix.is_square or not is_mostly_numbers:
        return plain_edges(rows, weight)
    if is_directed is None:
        if not matrix.has_empty_diagonal and len({len(row.cells) for row in matrix.rows}) == 1:
            raise InputError(
                "this may be a matrix or a list of edges; for a matrix put 0 on the diagonal, "
                "and for edges give --directed or --undirected"
            )
        return matrix
    if matrix.has_empty_diagonal:
        if not all(cells) or matrix.is_half_filled or not _start_with_two_agents(matrix.rows):
            return matrix
        raise InputError(
            "this may be a matrix or a list of edges; for a matrix leave out the flag for a direction, "
            "and for edges put a header such as 'from,to' or 'from,to,weight' above it"
        )
    return plain_edges(rows, weight)


def layout_of(rows: list[Row], is_directed: bool | None, weight: str | None) -> Matrix | Edges:
    """Tries the layouts that say what they are, and then judges by the shape."""
    layout = (
        _labelled_matrix(rows)
        or attributed_edges(rows)
        or indexed_edges(rows, weight)
        or titled_edges(rows, weight)
        or sized_matrix(rows)
        or bare_triangle(rows)
    )
    if layout:
        return layout
    if size_line := size_line_of_edges(rows):
        is_wide = len(trimmed(rows[-1].cells)) > CELLS_OF_AN_EDGE
        layout = _wide_layout(rows[1:], weight) if is_wide else plain_edges(rows[1:], weight, has_size_line=True)
        if isinstance(layout, Matrix):
            raise InputError(f"row {size_line.number} is a size line, but the matrix below it has another size")
        return layout._replace(size_line=size_line)
    if len(rows[-1].cells) > CELLS_OF_AN_EDGE or len(rows[len(rows) // 2].cells) > CELLS_OF_AN_EDGE:
        return _wide_layout(rows, weight)
    return _narrow_layout(rows, is_directed, weight)

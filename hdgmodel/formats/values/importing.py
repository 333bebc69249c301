"""Decides whether a file holds a matrix or a list of edges, reads it, and says how it was read."""

from hdgmodel.errors import InputError, quoted
from hdgmodel.text import listed, plural

from ..fields import at
from ..files import FilePath
from ..rosters.tables import Row
from .edges import Edges, attributed_edges, plain_edges, read_edges, titled_edges
from .grid import is_number, read_grid
from .matrix import Matrix, labelled_twice, matrix_of, read_matrix
from .worth import Worth

CELLS_OF_AN_EDGE = 3
MOST_TITLE_ROWS = 3


def _layout(rows: list[Row], has_direction: bool) -> Matrix | Edges:
    """Only a list of edges has a direction to choose, so a flag for it settles what is in doubt."""
    for start, row in enumerate(rows[: MOST_TITLE_ROWS + 1]):
        if matrix := labelled_twice(rows[start:]):
            return matrix
        if any(map(is_number, row.cells)) and len(row.cells) == len(rows[-1].cells):
            break
    if edges := attributed_edges(rows) or titled_edges(rows):
        return edges
    matrix = matrix_of(rows)
    if len(rows[-1].cells) > CELLS_OF_AN_EDGE or len(rows[len(rows) // 2].cells) > CELLS_OF_AN_EDGE:
        return matrix
    is_square = max((len(row.cells) for row in matrix.rows), default=0) == len(matrix.rows) > 0
    cells = [cell for row in matrix.rows for cell in row.cells if cell]
    if has_direction or not is_square or 2 * sum(map(is_number, cells)) <= len(cells):
        return plain_edges(rows)
    if not matrix.has_empty_diagonal:
        raise InputError(
            "this may be a matrix or a list of edges; for a matrix put 0 on the diagonal, "
            "and for edges give --directed or --undirected"
        )
    return matrix


def _matrix_note(matrix: Matrix) -> str:
    names = matrix.beside or matrix.above
    labels = f"of {listed(list(map(quoted, names[:3])), len(names), ', ')}" if names else "of agents numbered from 0"
    return f"Read as a matrix {labels}: each row says what the others are worth to its agent."


def _edges_note(edges: Edges, is_directed: bool | None) -> str:
    tail, head = (quoted(edges.rows[0].cells[column]) for column in edges.columns[:2])
    start = f"Read as {plural(len(edges.rows), 'undirected edge' if is_directed is False else 'directed edge')}"
    start += f" below the header in row {edges.header.number}" if edges.header else ""
    start += ", each worth 1" if len(edges.columns) == 2 else ""
    if is_directed is False:
        return f"{start}: each counts both ways."
    hint = "" if is_directed else " With --undirected, each counts both ways."
    return f"{start}: the first says what {head} is worth to {tail}.{hint}"


def read_value_file(
    path: FilePath, is_directed: bool | None = None, sheet: str | None = None, encoding: str | None = None
) -> tuple[Worth, list[str]]:
    """Returns the values, and sentences on how they were read. Edges are directed unless `is_directed` is False."""
    with at(path):
        rows, skipped = read_grid(path, sheet, encoding)
        layout = _layout(rows, is_directed is not None)
        used = {row.number for row in layout.rows}
        if isinstance(layout, Matrix):
            if is_directed is not None:
                raise InputError("this is a matrix; --directed and --undirected go with a list of edges")
            worth = read_matrix(layout)
            notes = [_matrix_note(layout)]
            used |= {max(row.number for row in rows if row.number < min(used))} if layout.above else set()
        else:
            worth = read_edges(layout, is_directed is not False)
            notes = [_edges_note(layout, is_directed)]
            if header := layout.header:
                used.add(header.number)
                if titles := [title for at, title in enumerate(header.cells) if title and at not in layout.columns]:
                    notes.append(f"Columns left out: {', '.join(map(quoted, titles))}.")
    if unused := sorted(row for row in skipped + rows if row.number not in used):
        more = f", and {plural(len(unused) - 1, 'more row')}" if len(unused) > 1 else ""
        notes.append(f"Left out: row {unused[0].number}, {quoted(' '.join(unused[0].cells).strip())}{more}.")
    return worth, notes

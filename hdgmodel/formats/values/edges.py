"""Finds the columns of a list of edges: who judges, who is judged, and perhaps a value."""

import re
from string import digits
from typing import NamedTuple

from hdgmodel.errors import InputError, quoted, unknown

from ..sheets.tables import Row
from .attributes import IDENTIFIERS, name_among
from .graph import DIRECTIONS, TWO_SIDED
from .grid import is_number, is_time, trimmed
from .matrix import NO_VALUE, Matrix, count_up

END_TITLES = (
    re.compile(r"(from|source|src|tail|ego|judge|rater|sender)[ _]?(node|id|name)?"),
    re.compile(r"(to|target|dst|dest|head|alter|other|friend|partner|neighbou?r|receiver)[ _]?(node|id|name)?"),
)
VALUE_TITLE = re.compile(r"weight|value|worth|utility|score|rating")
EITHER_END = re.compile(r"(agent|node|vertex|person|player|student|name|id)[ _]?[12ab]?")
INDEX_TITLES = ("", "unnamed: 0", "index")
GEPHI_TITLES = ("label", "timeset", "interval", "kind")
ROWS_ABOVE_HEADER = 5


class Edges(NamedTuple):
    """Holds the rows of edges, and what their columns mean."""

    rows: list[Row]
    header: Row | None
    titles: list[str]
    ends: list[int]
    value: int | None = None
    direction: int | None = None  # Gephi's column `Type`.
    has_mappings: bool = False
    had_index: bool = False
    size_line: Row | None = None

    @property
    def other_columns(self) -> list[int]:
        """Lists the columns that hold neither agents nor a direction."""
        return [column for column in range(len(self.titles)) if column not in (*self.ends, self.direction)]


def cell_at(row: Row, column: int) -> str:
    """Returns a cell, which is blank beyond the end of the row."""
    return row.cells[column] if column < len(row.cells) else ""


def _titles(header: Row | None, width: int) -> list[str]:
    """A column without a title of its own is known by its number."""
    given = header.cells if header else []
    titles: list[str] = []
    for column, title in enumerate(given + [""] * (width - len(given)), 1):
        titles.append(title if title and title not in titles else f"column {column}")
    return titles


def _with_weight(edges: Edges, weight: str | None) -> Edges:
    """Takes the values from the column that the user has named, by its title or its number."""
    if weight is None:
        return edges
    title = name_among(edges.titles, weight) or name_among(edges.titles, f"column {weight}")
    if title is None:
        raise InputError(f"--weight: {unknown('column', weight, edges.titles)}")
    if (column := edges.titles.index(title)) not in edges.other_columns:
        advice = "if that is wrong, call the columns of agents 'from' and 'to'"
        raise InputError(f"--weight: {quoted(title)} is read as a column of agents or directions; {advice}")
    return edges._replace(value=column)


def _names(rows: list[Row]) -> set[str]:
    return {cell for row in rows for cell in row.cells[:2]}


def _mapping_text(row: Row) -> str:
    return " ".join(row.cells[2:]).strip()


def attributed_edges(rows: list[Row]) -> Edges | None:
    """Returns the edges if each ends in a mapping of attributes, as networkx writes them."""
    if not all(text.startswith("{") and text.endswith("}") for text in map(_mapping_text, rows)):
        return None
    edges = [Row(row.number, [*row.cells[:2], _mapping_text(row)]) for row in rows]
    return Edges(edges, None, _titles(None, 3), [0, 1], has_mappings=True)


def _direction_column(titles: list[str], body: list[Row]) -> int | None:
    """Gephi calls the column `Type`. Under another title, it is known by holding nothing but directions."""
    for column, title in enumerate(titles):
        words = {cell_at(row, column).casefold() for row in body} - {""}
        if title == "type" and not words.isdisjoint(DIRECTIONS):
            return column
        if words and words <= {"directed", "undirected"}:
            return column
    return None


def _with_only_value(edges: Edges, header: Row) -> Edges:
    """Finds the values by a title such as `weight`, or else in the one column of numbers, or the one that is left."""
    titles = {column: cell_at(header, column).casefold() for column in edges.other_columns}
    if titled := [column for column, title in titles.items() if VALUE_TITLE.fullmatch(title)]:
        return edges._replace(value=titled[0])
    others = [column for column, title in titles.items() if title not in IDENTIFIERS]
    numeric = [column for column in others if any(is_number(cell_at(row, column)) for row in edges.rows)]
    no_values = {"", *(GEPHI_TITLES if edges.direction is not None else ())}
    candidates = numeric or [column for column in others if titles[column] not in no_values]
    return edges._replace(value=candidates[0]) if len(candidates) == 1 else edges


def titled_edges(rows: list[Row], weight: str | None) -> Edges | None:
    """Returns the edges if a header such as `from, to, weight` says where they are."""
    for position, header in enumerate(rows[:ROWS_ABOVE_HEADER]):
        titles = [cell.casefold() for cell in header.cells]
        body = rows[position + 1 :]

        # Find the columns by their titles.
        tail, head = ([at for at, title in enumerate(titles) if words.fullmatch(title)] for words in END_TITLES)
        either = [column for column, title in enumerate(titles) if EITHER_END.fullmatch(title)]
        ends = tail[:1] + head[:1] if tail and head else [*tail, *either, *head]
        if tail and head and (again := [row.number for row in body if row.cells == header.cells]):
            raise InputError(
                f"row {again[0]} starts a second list; keep one, or delete that row if both are of one relation"
            )

        # The row is a header only if it is unlike the edges. Above player3 and player4, player1 and player2 are agents.
        stems = {name.casefold().rstrip(digits) for name in _names(body)}
        is_like_an_edge = any(title and title.rstrip(digits) in stems for title in titles[:2]) and len(titles) == 2
        has_no_names = not any(map(is_number, titles)) and _names(body).isdisjoint(filter(None, header.cells))
        if len(ends) == 2 and has_no_names and not is_like_an_edge:
            edges = Edges(body, header, _titles(header, 2), ends, direction=_direction_column(titles, body))
            return _with_only_value(edges, header) if weight is None else _with_weight(edges, weight)
    return None


def indexed_edges(rows: list[Row], weight: str | None) -> Edges | None:
    """Returns the edges beside a first column that only numbers the rows, as pandas and R write it."""
    if len(rows) < 2 or rows[0].cells[0].casefold() not in INDEX_TITLES:
        return None
    header, *body = (Row(number, cells[1:]) for number, cells in rows)
    titles = trimmed(header.cells)
    if len(titles) < 2 or not all(titles) or not all(is_number(row.cells[0]) for row in rows[1:]):
        return None
    if edges := titled_edges([header, *body], weight):
        return edges._replace(had_index=True)
    # pandas numbers the columns that have no names.
    are_numbered = titles in (["0", "1"], ["0", "1", "2"])
    if any(map(is_number, titles)) and not are_numbered:
        return None
    square = Matrix(body, None, None)
    has_numbers = all(is_number(cell) for row in body for cell in row.cells[:1] if cell)
    if has_numbers and square.has_empty_diagonal and (square.is_square or are_numbered) and weight is None:
        raise InputError(
            f"row {header.number} may label a matrix or a list of edges beside an index; for a matrix give its rows "
            "the same labels, and for edges call the columns of agents 'from' and 'to'"
        )
    if len(titles) > 3 and weight is None:
        raise InputError(
            f"row {header.number}: the rows are numbered, and the columns are not; for a matrix give both the same "
            "labels, and for edges name the column of values with --weight"
        )
    edges = Edges(body, header, _titles(header, 2), [0, 1], had_index=True)
    return _with_only_value(edges, header) if weight is None else _with_weight(edges, weight)


def _refuse_an_index(edges: Edges) -> None:
    """A first column that counts up may be agents, as in a path. It takes one more sign to doubt that."""
    if len(edges.titles) < 3:
        return
    first = [row.cells[0] for row in edges.rows]
    is_untitled = edges.header is not None and sum(map(bool, edges.header.cells[:2])) == 1
    is_never_judged = set(first).isdisjoint(cell_at(row, 1) for row in edges.rows)
    lacks_a_title = edges.header is not None and len(trimmed(edges.header.cells)) < len(edges.titles)
    is_counter = count_up(first) and (is_never_judged or lacks_a_title or edges.titles[0].casefold() in IDENTIFIERS)
    # Without a header, the next two columns can be agents as well, unless the first two plainly form a path.
    is_path = first[1:] == [cell_at(row, 1) for row in edges.rows[:-1]]
    are_whole = all(cell_at(row, column).isdigit() for row in edges.rows for column in (1, 2))
    may_be_indexed = edges.header is None and count_up(first) and are_whole and not is_path
    if is_untitled or is_counter or may_be_indexed:
        raise InputError(
            "one of the first two columns may hold agents or number the rows; say which in a header, "
            "such as 'from,to,weight' for agents, or 'id,from,to' for an index"
        )


def _refuse_a_table_of_two_sides(edges: Edges) -> None:
    """Names beside numbers, or nothing but 0 and 1, may say who belongs to what."""
    is_all_marks = all(cell in ("0", "1") for row in edges.rows for cell in row.cells)
    has_names_beside_numbers = all(not is_number(row.cells[0]) and is_number(cell_at(row, 1)) for row in edges.rows)
    if len(edges.rows) > 1 and (is_all_marks or has_names_beside_numbers):
        raise InputError(
            "this may be a list of edges or the matrix of a two-sided network; for edges call the columns of agents "
            f"'from' and 'to' in a header, and for such a network, {TWO_SIDED}"
        )


def _refuse_unclear_values(edges: Edges) -> None:
    """Without titles, the values are in the third column. SNAP puts times there, or in a fourth."""
    if all(is_time(cell_at(row, 2)) for row in edges.rows):
        raise InputError("column 3 may hold values or times; for values give --weight 3, and else delete it")
    if any(is_number(cell) and not is_time(cell) for row in edges.rows for cell in row.cells[3:]):
        raise InputError("the edges have several numbers; choose the column of values with --weight 3 or --weight 4")


def plain_edges(rows: list[Row], weight: str | None, has_size_line: bool = False) -> Edges:
    """Takes the columns in their order. The first row is a header if it is unlike the others."""
    first = rows[0]
    body = rows[1:]
    has_values = any(cell_at(row, 2) for row in body or rows)
    width = max(3, len(trimmed(rows[len(rows) // 2].cells))) if has_values else 2
    edges = Edges(rows, None, _titles(None, width), [0, 1], 2 if has_values else None)

    # A first row without numbers, whose names come up nowhere else, may be a header.
    if body and _names(body).isdisjoint(first.cells[:2]) and not any(map(is_number, first.cells)):
        has_title_of_values = has_values and any(cell.casefold() not in NO_VALUE for cell in first.cells[2:])
        if has_title_of_values or all(map(is_number, _names(body))):
            edges = edges._replace(rows=body, header=first, titles=_titles(first, width))
        elif not has_size_line and all(len(trimmed(row.cells)) == width for row in body):
            titles = "from,to,weight" if has_values else "from,to"
            raise InputError(
                f"row {first.number} may be a header or an edge; for a header write '{titles}' in its place, "
                "and for an edge write that above it"
            )

    # Below a header, the third column may hold directions instead of values.
    column = _direction_column(list(map(str.casefold, edges.titles)), body) if edges.header else None
    if column in edges.ends:
        raise InputError(f"{quoted(edges.titles[column])} holds directions, where an edge's two agents are expected")
    if column is not None or (edges.header and width > 3):
        edges = _with_only_value(edges._replace(value=None, direction=column), first)
    if not has_size_line and (weight is None or width > 3):
        _refuse_an_index(edges)
    if weight is None:
        _refuse_a_table_of_two_sides(edges)
    if weight is None and edges.header is None:
        _refuse_unclear_values(edges)
    return _with_weight(edges, weight)

"""Reads a table as a list of edges: who judges, who is judged, and perhaps a value."""

import re
from itertools import islice
from string import digits
from typing import NamedTuple

from hdgmodel.errors import InputError, quoted, unknown

from ..doubts import MOST_WARNINGS, lookalikes
from ..fields import at
from ..numbers import read_number
from ..rosters.tables import Row
from .graph import DIRECTIONS, IDENTIFIERS, Edge, Graph, name_among, read_direction
from .grid import Numbers, is_number, trimmed
from .matrix import Matrix, count_up
from .sizes import declared_agents
from .worth import doubt

TITLES = (
    re.compile(r"(from|source|src|tail|ego|judge|rater|sender)[ _]?(node|id|name)?"),
    re.compile(r"(to|target|dst|dest|head|alter|other|friend|partner|neighbou?r|receiver)[ _]?(node|id|name)?"),
    re.compile(r"weight|value|worth|utility|score|rating"),
)
EITHER_END = re.compile(r"(agent|node|vertex|person|player|student|name|id)[ _]?[12ab]?")
ATTRIBUTE = re.compile(r"'([^']*)': (?:np\.\w+\()?('[^']*'|[^,)} ]+)")
NESTED = re.compile(r"\{[^{}]*\}")
INDEX_TITLES = ("", "unnamed: 0", "index")
COUNTER_TITLES = ("id", "no", "no.", "#", "row", "edge")
GEPHI_TITLES = ("label", "timeset", "interval", "kind")
DECLARING_COMMENT = re.compile(r"% (a?sym) \w|# ((?:un)?directed) graph\b", re.IGNORECASE)
"""KONECT and SNAP state the direction in a comment."""
ROWS_ABOVE_HEADER = 5


class Edges(NamedTuple):
    """Holds the rows of edges, and what their columns mean."""

    rows: list[Row]
    header: Row | None
    titles: list[str]
    ends: list[int]
    value: int | None = None
    direction: int | None = None
    """This is Gephi's column `Type`."""
    has_mappings: bool = False
    had_index: bool = False
    size_line: Row | None = None

    @property
    def other_columns(self) -> list[int]:
        """Lists the columns that hold neither agents nor a direction."""
        return [column for column in range(len(self.titles)) if column not in (*self.ends, self.direction)]


def _cell(row: Row, column: int) -> str:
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
    for column, title in enumerate(titles):
        if title == "type" and any(_cell(row, column).casefold() in DIRECTIONS for row in body):
            return column
    return None


def _with_only_value(edges: Edges, header: Row) -> Edges:
    """If no title says so, the values are in the one column that is left."""
    no_values = {"", *IDENTIFIERS, *(GEPHI_TITLES if edges.direction is not None else ())}
    others = [column for column in edges.other_columns if _cell(header, column).casefold() not in no_values]
    if len(others) == 1:
        return edges._replace(value=others[0])
    if numeric := [column for column in others if any(is_number(_cell(row, column)) for row in edges.rows)]:
        example = f"--weight {quoted(edges.titles[numeric[0]])}"
        raise InputError(f"row {header.number}: it is unclear which column has the values; name it, as in {example}")
    return edges


def titled_edges(rows: list[Row], weight: str | None) -> Edges | None:
    """Returns the edges if a header such as `from, to, weight` says where they are."""
    for position, header in enumerate(rows[:ROWS_ABOVE_HEADER]):
        titles, body = [cell.casefold() for cell in header.cells], rows[position + 1 :]
        tail, head, value = ([at for at, title in enumerate(titles) if words.fullmatch(title)] for words in TITLES)
        either = [column for column, title in enumerate(titles) if EITHER_END.fullmatch(title)]
        ends = tail[:1] + head[:1] if tail and head else [*tail, *either, *head]
        # Above player3 and player4, player1 and player2 are agents.
        stems = {name.casefold().rstrip(digits) for name in _names(body)}
        is_like_an_edge = any(title and title.rstrip(digits) in stems for title in titles[:2]) and len(titles) == 2
        is_apart = not any(map(is_number, titles)) and _names(body).isdisjoint(filter(None, header.cells))
        if len(ends) == 2 and is_apart and not is_like_an_edge:
            edges = Edges(body, header, _titles(header, 2), ends, direction=_direction_column(titles, body))
            if weight is not None:
                return _with_weight(edges, weight)
            return edges._replace(value=value[0]) if value else _with_only_value(edges, header)
    return None


def indexed_edges(rows: list[Row], weight: str | None) -> Edges | None:
    """Returns the edges beside a first column that only numbers the rows, as pandas and R write it."""
    if len(rows) < 2 or rows[0].cells[0].casefold() not in INDEX_TITLES:
        return None
    header, *body = (Row(number, cells[1:]) for number, cells in rows)
    titles = trimmed(header.cells)
    if len(titles) < 2 or not all(titles) or not all(row.cells[0].isdigit() for row in rows[1:]):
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


def _warn_of_an_index(edges: Edges) -> None:
    """A first column that counts up may be agents, as in a path. It takes one more sign to doubt that."""
    first = [row.cells[0] for row in edges.rows]
    if len(edges.titles) < 3 or not count_up(first):
        return
    is_apart = set(first).isdisjoint(_cell(row, 1) for row in edges.rows)
    lacks_a_title = edges.header is not None and len(trimmed(edges.header.cells)) < len(edges.titles)
    if is_apart or lacks_a_title or edges.titles[0].casefold() in COUNTER_TITLES:
        doubt(
            "the first column may hold agents or number the rows, and is read as agents; "
            "to choose, call the columns of agents 'from' and 'to' in a header"
        )


def plain_edges(rows: list[Row], weight: str | None) -> Edges:
    """Takes the columns in their order. The first row is a header if it is unlike the others."""
    first, body = rows[0], rows[1:]
    has_values = any(_cell(row, 2) for row in body or rows)
    width = max(3, len(trimmed(rows[len(rows) // 2].cells))) if has_values else 2
    edges = Edges(rows, None, _titles(None, width), [0, 1], 2 if has_values else None)
    if body and _names(body).isdisjoint(first.cells[:2]) and not any(map(is_number, first.cells)):
        if has_values or all(map(is_number, _names(body))):
            edges = edges._replace(rows=body, header=first, titles=_titles(first, width))
        else:
            doubt(f"row {first.number} is read as an edge; if it is a header, write 'from' and 'to' in it")
    if edges.header and (column := _direction_column(list(map(str.casefold, edges.titles)), body)):
        edges = _with_only_value(edges._replace(value=None, direction=column), first)
    _warn_of_an_index(edges)
    return _with_weight(edges, weight)


def _name(cell: str) -> str:
    """Arrays of floats save the agent 1 as 1.0, or as 1.000e+00."""
    if cell.isdigit() or not is_number(cell):
        return cell
    number = read_number(cell) if cell[0].isdigit() and "," not in cell else None
    if number is None or number.denominator != 1:
        raise InputError(f"{quoted(cell)} is no name in an edge, and the table is no square matrix")
    return str(number)


def _attributes(edges: Edges, row: Row, numbers: Numbers) -> dict[str, str]:
    if edges.has_mappings:
        flat = NESTED.sub("nested", row.cells[2][1:-1])
        return {name: value.strip("'") for name, value in ATTRIBUTE.findall(flat)}
    attributes = {edges.titles[column]: _cell(row, column) for column in edges.other_columns}
    if edges.value is not None:
        if not _cell(row, edges.value):
            raise InputError("its value is missing")
        attributes[edges.titles[edges.value]] = numbers.text(row.cells[edges.value])
    return attributes


def _declared_direction(comments: list[Row]) -> bool | None:
    for row in comments:
        if declared := DECLARING_COMMENT.match(" ".join(row.cells)):
            return (declared[1] or declared[2]).casefold() in ("asym", "directed")
    return None


def graph_of(edges: Edges, comments: list[Row]) -> Graph:
    """Reads the rows. The agents are those that they name, or that a size line declares."""
    if not edges.rows:
        raise InputError("there are no edges below the header")
    pairs = []
    for row in edges.rows:
        with at(f"row {row.number}"):
            if any(row.cells[len(edges.titles) :]):
                raise InputError(f"it has more than the {len(edges.titles)} cells of an edge")
            if not all(_cell(row, column) for column in edges.ends):
                raise InputError("an edge needs two agents")
            pairs.append([_name(row.cells[column]) for column in edges.ends])

    agents = list(dict.fromkeys(name for pair in pairs for name in pair))
    if edges.size_line:
        agents = declared_agents(edges.size_line, agents, len(pairs))
    for first, second in islice(lookalikes(agents), MOST_WARNINGS):
        doubt(f"{quoted(first)} and {quoted(second)} look alike, but are read as two agents")

    positions = {name: position for position, name in enumerate(agents)}
    numbers = Numbers([] if edges.value is None else [Row(row.number, [_cell(row, edges.value)]) for row in edges.rows])
    usual_direction = _declared_direction(comments)
    found = []
    for row, (tail, head) in zip(edges.rows, pairs):
        place = f"row {row.number}"
        with at(place):
            word = "" if edges.direction is None else _cell(row, edges.direction)
            direction = read_direction(word) if word else usual_direction
            found.append(Edge(positions[tail], positions[head], _attributes(edges, row, numbers), direction, place))
    return Graph(agents, found, f"below the header in row {edges.header.number}" if edges.header else "")

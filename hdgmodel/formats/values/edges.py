"""Reads a table as a list of edges: who judges, who is judged, and perhaps a value."""

import re
from itertools import islice
from string import digits
from typing import NamedTuple

from hdgmodel.errors import InputError, quoted

from ..doubts import MOST_WARNINGS, lookalikes
from ..fields import at
from ..numbers import read_number
from ..rosters.tables import Row
from .grid import Numbers, is_number
from .worth import Worth, doubt

TITLES = (
    re.compile(r"(from|source|src|tail|ego|judge|rater|sender)[ _]?(node|id|name)?"),
    re.compile(r"(to|target|dst|dest|head|alter|other|friend|partner|neighbou?r|receiver)[ _]?(node|id|name)?"),
    re.compile(r"weight|value|worth|utility|score|rating"),
)
EITHER_END = re.compile(r"(agent|node|vertex|person|player|student|name|id)[ _]?[12ab]?")
WEIGHT_ATTRIBUTE = re.compile(r"'weight': ([^,} ]+)")
ROWS_ABOVE_HEADER = 5


class Edges(NamedTuple):
    """Holds the rows of edges, with the header if there is one, and the columns of the ends and of any value."""

    rows: list[Row]
    header: Row | None
    columns: list[int]


def _names(rows: list[Row]) -> set[str]:
    return {cell for row in rows for cell in row.cells[:2]}


def attributed_edges(rows: list[Row]) -> Edges | None:
    """Returns the edges if each ends in a mapping of attributes, as networkx writes them."""
    edges = []
    for number, cells in rows:
        attributes = " ".join(cells[2:]).strip()
        if not (attributes.startswith("{") and attributes.endswith("}")):
            return None
        weight = WEIGHT_ATTRIBUTE.search(attributes)
        edges.append(Row(number, [*cells[:2], weight[1] if weight else "1"]))
    return Edges(edges, None, [0, 1, 2])


def titled_edges(rows: list[Row]) -> Edges | None:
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
            others = [column for column, title in enumerate(titles) if title and column not in ends]
            if len(others) > 1 and not value:
                raise InputError(f"row {header.number}: it is unclear which column has the values; name it 'weight'")
            return Edges(body, header, ends + (value or others)[:1])
    return None


def plain_edges(rows: list[Row]) -> Edges:
    """Takes the columns in their order. The first row is a header if it is unlike the others."""
    first, body = rows[0], rows[1:]
    columns = list(range(3 if any(len(row.cells) > 2 and row.cells[2] for row in body or rows) else 2))
    if body and _names(body).isdisjoint(first.cells[:2]) and not any(map(is_number, first.cells)):
        if len(columns) == 3 or all(map(is_number, _names(body))):
            return Edges(body, first, columns)
        doubt(f"row {first.number} is read as an edge; if it is a header, write 'from' and 'to' in it")
    return Edges(rows, None, columns)


def _name(cell: str) -> str:
    """Arrays of floats save the agent 1 as 1.0, or as 1.000e+00."""
    if cell.isdigit() or not is_number(cell):
        return cell
    number = read_number(cell) if cell[0].isdigit() and "," not in cell else None
    if number is None or number.denominator != 1:
        raise InputError(f"{quoted(cell)} is no name in an edge, and the table is no square matrix")
    return str(number)


def read_edges(edges: Edges, is_directed: bool) -> Worth:
    """Reads the edges. Without a column of values, each is worth 1."""
    width = max(len(edges.header.cells) if edges.header else 0, max(edges.columns) + 1)
    rows = []
    for number, cells in edges.rows:
        picked = [cells[column] if column < len(cells) else "" for column in edges.columns]
        with at(f"row {number}"):
            if any(cells[width:]):
                raise InputError(f"it has more than the {width} cells of an edge")
            if not all(picked):
                raise InputError("its value is missing" if all(picked[:2]) else "an edge needs two agents")
            picked[:2] = map(_name, picked[:2])
        rows.append(Row(number, picked))
    if not rows:
        raise InputError("there are no edges below the header")
    worth, numbers = Worth(dict.fromkeys(name for row in rows for name in row.cells[:2])), Numbers(rows)
    for first, second in islice(lookalikes(worth.agents.names), MOST_WARNINGS):
        doubt(f"{quoted(first)} and {quoted(second)} look alike, but are read as two agents")
    for number, (tail, head, *value) in rows:
        with at(f"row {number}"):
            ends = worth.agents.position(tail), worth.agents.position(head)
            worth.add_edge(*ends, numbers.text(value[0]) if value else 1, is_directed)
    return worth

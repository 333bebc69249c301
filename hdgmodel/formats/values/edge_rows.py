"""Reads the rows of a list of edges, once it is known what its columns mean."""

import re
from itertools import islice

from hdgmodel.errors import InputError, quoted

from ..doubts import MOST_WARNINGS, lookalikes
from ..fields import at
from ..language.numbers import read_number
from ..rosters.tables import Row
from .edges import Edges, cell_at
from .graph import Edge, Graph, read_direction
from .grid import Numbers, is_number
from .sizes import declared_agents
from .worth import doubt

ATTRIBUTE = re.compile(r"'([^']*)': (?:np\.\w+\()?('[^']*'|[^,)} ]+)")
NESTED = re.compile(r"\{[^{}]*\}")
DECLARING_COMMENT = re.compile(r"% (a?sym) \w|# ((?:un)?directed) graph\b", re.IGNORECASE)
"""KONECT and SNAP state the direction in a comment."""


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
    attributes = {edges.titles[column]: cell_at(row, column) for column in edges.other_columns}
    if edges.value is not None:
        if not cell_at(row, edges.value):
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
            if not all(cell_at(row, column) for column in edges.ends):
                raise InputError("an edge needs two agents")
            pairs.append([_name(row.cells[column]) for column in edges.ends])

    agents = list(dict.fromkeys(name for pair in pairs for name in pair))
    if edges.size_line:
        agents = declared_agents(edges.size_line, agents, len(pairs))
    for first, second in islice(lookalikes(agents), MOST_WARNINGS):
        doubt(f"{quoted(first)} and {quoted(second)} look alike, but are read as two agents")

    positions = {name: position for position, name in enumerate(agents)}
    numbers = Numbers(
        [] if edges.value is None else [Row(row.number, [cell_at(row, edges.value)]) for row in edges.rows]
    )
    usual_direction = _declared_direction(comments)
    found = []
    for row, (tail, head) in zip(edges.rows, pairs):
        place = f"row {row.number}"
        with at(place):
            word = "" if edges.direction is None else cell_at(row, edges.direction)
            direction = read_direction(word) if word else usual_direction
            found.append(Edge(positions[tail], positions[head], _attributes(edges, row, numbers), direction, place))
    return Graph(agents, found, f"below the header in row {edges.header.number}" if edges.header else "")

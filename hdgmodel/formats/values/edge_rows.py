"""Reads the rows of a list of edges, once it is known what its columns mean."""

import re
from collections import Counter
from string import digits

from hdgmodel.errors import InputError, quoted
from hdgmodel.text import listed

from ..fields import at
from ..language.numbers import read_number
from ..lookalikes import lookalikes, skeleton
from ..sheets.tables import Row
from .edges import Edges, cell_at
from .graph import TWO_SIDED, Edge, Graph, read_direction
from .grid import Numbers, is_number
from .sizes import declared_agents

ATTRIBUTE = re.compile(r"'([^']*)': (?:np\.\w+\()?('[^']*'|[^,)} ]+)")
NESTED = re.compile(r"\{[^{}]*\}")
DECLARING_COMMENT = re.compile(r"% ?(a?sym|bip)\b|# ((?:un)?directed) graph\b", re.IGNORECASE)
"""KONECT and SNAP state the direction in a comment."""
TWO_SIDED_COMMENT = re.compile(r"\b(bip|bipartite|(two|2)[- ](mode|sided))\b", re.IGNORECASE)
OTHER_SIDE = re.compile(
    r"(item|movie|film|product|book|paper|project|event|group|club|team|course|school|hospital|firm|job|task|wom[ae]n)"
    r"s?(id)?"
)
"""A column whose title has such a skeleton lists other things than the column beside it."""
CODE = re.compile(r"[a-z]?[0-9]*")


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


def _require_one_numbering(edges: Edges, comments: list[Row], pairs: list[list[str]]) -> None:
    """The sides of a two-sided network are often both numbered from 1, and must not merge."""
    shared = {tail for tail, _ in pairs} & {head for _, head in pairs}
    numbers = sorted(filter(str.isdigit, shared))
    signs = [row for row in comments if TWO_SIDED_COMMENT.search(" ".join(row.cells))]
    titles = {skeleton(edges.titles[column]).rstrip(digits) for column in edges.ends}
    if edges.header and len(titles) == 2 and any(map(OTHER_SIDE.fullmatch, titles)):
        signs.append(edges.header)
    if numbers and signs:
        raise InputError(
            f"by row {signs[0].number} this is a two-sided network, with an agent {numbers[0]} on both sides; "
            f"{TWO_SIDED}, or change that row if they are one agent"
        )


def _usual_spellings(pairs: list[list[str]]) -> dict[str, str]:
    """Maps the rarer spellings of a name to its most frequent one."""
    counts = Counter(name for pair in pairs for name in pair)
    usual = {rare: first for first, rare in lookalikes(name for name, _ in counts.most_common())}
    # An edge between two spellings, or names such as A and a, speak for two agents.
    linked = [(tail, head) for tail, head in pairs if tail != head and usual.get(tail, tail) == usual.get(head, head)]
    codes = [(first, rare) for rare, first in usual.items() if CODE.fullmatch(skeleton(rare))]
    if unclear := linked + codes:
        both = " and ".join(map(quoted, unclear[0]))
        raise InputError(f"{both} may be one agent or two; for one spell them alike, and for two rename one of them")
    return usual


def graph_of(edges: Edges, comments: list[Row]) -> Graph:
    """Reads the rows. The agents are those that they name, or that a size line declares."""
    if not edges.rows:
        raise InputError("there are no edges below the header")
    if edges.header:
        comments = [*comments, edges.header]  # A comment such as `%sym weighted` passes for a header.
    pairs = []
    for row in edges.rows:
        with at(f"row {row.number}"):
            if any(row.cells[len(edges.titles) :]):
                raise InputError(f"it has more than the {len(edges.titles)} cells of an edge")
            if not all(cell_at(row, column) for column in edges.ends):
                raise InputError("an edge needs two agents")
            pairs.append([_name(row.cells[column]) for column in edges.ends])

    _require_one_numbering(edges, comments, pairs)
    usual = _usual_spellings(pairs)
    pairs = [[usual.get(name, name) for name in pair] for pair in pairs]
    merged = [f"{quoted(rare)} as {quoted(name)}" for rare, name in usual.items()]
    notes = [f"Merged spellings: read {listed(merged[:5], len(merged), ', ')}."] if merged else []
    agents = list(dict.fromkeys(name for pair in pairs for name in pair))
    if edges.size_line:
        agents = declared_agents(edges.size_line, agents, edges.rows)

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
    return Graph(agents, found, f"below the header in row {edges.header.number}" if edges.header else "", notes)

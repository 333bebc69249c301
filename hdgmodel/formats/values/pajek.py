"""Reads a Pajek network.

networkx's parser is not used: it reads all sections like the first, skips lists of neighbors, merges vertices of one
label and drops a weight that it cannot read, all without a word.
"""

import re
from string import digits
from typing import NamedTuple

from hdgmodel.errors import InputError, quoted
from hdgmodel.text import plural

from ..fields import at
from ..language.numbers import read_whole
from ..sheets.tables import Row
from .graph import TWO_SIDED, USUAL_WEIGHT, Edge, Graph, graph_of_nodes, numbered_agents
from .grid import is_number, is_zero

WORD = re.compile(r'"([^"]*)"|(\S+)')
IS_DIRECTED = {"*arcs": True, "*arcslist": True, "*matrix": True, "*edges": False, "*edgeslist": False}
ABOUT_VERTICES = ("*partition", "*vector", "*permutation", "*cluster", "*hierarchy")
DRAWING = re.compile(r"[wcpsa]|[hak][12]|ap|l[prca]|lphi|fos|font", re.IGNORECASE)
"""These attributes say how a line is drawn: its width, color, pattern and so on."""
RELATION_NUMBER = re.compile(r":\s*([0-9]+)")


class Section(NamedTuple):
    """Holds a line that starts with a star, and the lines below it."""

    heading: Row
    rows: list[Row]

    @property
    def kind(self) -> str:
        return self.heading.cells[0].casefold()


def _sections(text: str) -> list[Section]:
    sections: list[Section] = []
    for number, line in enumerate(map(str.strip, text.split("\n")), 1):
        if not line or line.startswith(("%", "#")):
            continue
        row = Row(number, [inside or bare for inside, bare in WORD.findall(line)])
        if any(word.startswith('"') for word in row.cells):
            raise InputError(f"line {number}: a quotation mark is not closed")
        if line.startswith("*"):
            sections.append(Section(row, []))
        elif sections:
            sections[-1].rows.append(row)
        else:
            raise InputError(f"line {number}: a Pajek file starts with *Network or *Vertices")
    return sections


def _labels(vertices: Section) -> dict[str, str]:
    """Maps ids to labels. A vertex without a label needs no line."""
    with at(f"line {vertices.heading.number}"):
        count = read_whole("".join(vertices.heading.cells[1:2]), 1)
        labels = dict.fromkeys(numbered_agents(count), "")
    listed: dict[str, str] = {}
    for number, (vertex, *rest) in vertices.rows:
        if vertex in listed:
            raise InputError(f"line {number}: the vertex {quoted(vertex)} is listed twice")
        listed[vertex] = rest[0] if rest else ""
    if listed.keys() <= labels.keys():
        return labels | listed
    if len(listed) != count:
        raise InputError(f"line {vertices.heading.number}: the vertices below it are not those from 1 to {count:,}")
    return listed


def _attributes(words: list[str]) -> dict[str, str]:
    """Reads what follows the ends of an edge: perhaps a weight, and then pairs such as `c Blue`."""
    if words and (is_number(words[0]) or len(words) % 2):
        words = [USUAL_WEIGHT, *words]
    if len(words) % 2:
        raise InputError(f"{quoted(words[-1])} is left over after the edge's ends, weight and named attributes")
    pairs = zip(words[::2], words[1::2])
    return {"label" if name == "l" else name: value for name, value in pairs if not DRAWING.fullmatch(name)}


def _listed_edges(section: Section, positions: dict[str, int]) -> list[Edge]:
    edges = []
    for number, words in section.rows:
        place = f"line {number}"
        if words[0].endswith(":"):
            words = words[1:]  # The number of the relation.
        ends = words if section.kind.endswith("list") else words[:2]
        with at(place):
            if len(ends) < (1 if section.kind.endswith("list") else 2):
                raise InputError("an edge needs two vertices")
            if strangers := [end for end in ends if end not in positions]:
                raise InputError(f"{quoted(strangers[0])} is not the number of a vertex")
            attributes = _attributes(words[len(ends) :])
        tail, *heads = (positions[end] for end in ends)
        edges += [Edge(tail, head, attributes, IS_DIRECTED[section.kind], place) for head in heads]
    return edges


def _matrix_edges(section: Section, count: int) -> list[Edge]:
    cells = [(number, word) for number, words in section.rows for word in words]
    if len(cells) != count**2:
        found = plural(len(cells), "value")
        raise InputError(f"line {section.heading.number}: the matrix has {found}, not {count:,} times {count:,}")
    return [
        Edge(position // count, position % count, {USUAL_WEIGHT: word}, True, f"line {number}")
        for position, (number, word) in enumerate(cells)
        if not is_zero(word)
    ]


def _require_one_relation(sections: list[Section]) -> None:
    """`*Arcs :2 "dislikes"` starts another relation, whose edges mean something else. So does a line `2: 1 3`."""
    first_lines: dict[str, int] = {}
    for heading, rows in (section for section in sections if section.kind in IS_DIRECTED):
        title = " ".join(heading.cells[1:])
        numbered = RELATION_NUMBER.match(title)
        # Some programs put the number of edges in the heading.
        usual = numbered[1] if numbered else title.lstrip(digits)
        for number, (first, *_) in rows:
            first_lines.setdefault(first.removesuffix(":") if first.endswith(":") else usual, number)
    if len(first_lines) > 1:
        one, other, *_ = first_lines.values()
        raise InputError(f"it holds several relations: the edges in lines {one} and {other} are of two; keep one")


def _require_no_two_mode_matrix(sections: list[Section]) -> None:
    """`*Vertices 5 3` has sides of 3 and 2 vertices. Its edges are as usual, but its matrix has a side on each axis."""
    has_matrix = any(section.kind == "*matrix" for section in sections)
    for heading, _ in (section for section in sections if section.kind == "*vertices"):
        if has_matrix and "".join(heading.cells[2:3]).lstrip("0").isdigit():
            raise InputError(f"line {heading.number}: this is the matrix of a two-mode network; {TWO_SIDED}")


def read_pajek(text: str) -> Graph:
    """Returns the graph. Arcs are directed, and edges are not."""
    sections = _sections(text)
    _require_one_relation(sections)
    _require_no_two_mode_matrix(sections)
    labels: dict[str, str] = {}
    edges: list[Edge] = []
    notes = []
    is_about_vertices = False
    for section in sections:
        place = f"line {section.heading.number}"
        if section.kind in ABOUT_VERTICES:
            notes.append(f"Left out: {place}, {quoted(section.heading.cells[0])}.")
        elif section.kind == "*vertices" and is_about_vertices:
            pass  # It lists the entries of the partition or vector above it.
        elif section.kind in ("*network", "*vertices") and labels:
            raise InputError(f"{place}: a second network starts here, and a game is made from one")
        elif section.kind == "*vertices":
            labels = _labels(section)
        elif section.kind == "*matrix":
            edges += _matrix_edges(section, len(labels))
        elif section.kind in IS_DIRECTED:
            edges += _listed_edges(section, {vertex: position for position, vertex in enumerate(labels)})
        elif section.kind != "*network":
            raise InputError(f"{place}: the section {quoted(section.heading.cells[0])} cannot be read")
        is_about_vertices = section.kind in ABOUT_VERTICES
    return graph_of_nodes(labels, (), edges, "of a Pajek file")._replace(notes=notes)

"""Reads a Pajek network.

networkx's parser is not used: it reads all sections like the first, skips lists of neighbors, merges vertices of one
label and drops a weight that it cannot read, all without a word.
"""

import re
from typing import NamedTuple

from hdgmodel.errors import InputError, quoted
from hdgmodel.text import plural

from ..fields import at
from ..language.numbers import read_whole
from ..rosters.tables import Row
from .graph import USUAL_WEIGHT, Edge, Graph, names_of_nodes, numbered_agents
from .grid import is_number, is_zero

WORD = re.compile(r'"([^"]*)"|(\S+)')
IS_DIRECTED = {"*arcs": True, "*arcslist": True, "*matrix": True, "*edges": False, "*edgeslist": False}
ABOUT_VERTICES = ("*partition", "*vector", "*permutation", "*cluster", "*hierarchy")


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
    return dict(zip(words[::2], words[1::2]))


def _listed_edges(section: Section, positions: dict[str, int]) -> list[Edge]:
    edges = []
    for number, words in section.rows:
        place = f"line {number}"
        ends = words if section.kind.endswith("list") else words[:2]
        with at(place):
            if len(ends) < 2 and not section.kind.endswith("list"):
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
    """`*Arcs :2 "dislikes"` starts another relation, whose edges mean something else."""
    relations = {"".join(section.heading.cells[1:2]) for section in sections if section.kind in IS_DIRECTED}
    numbered = sorted(relation for relation in relations if relation.startswith(":"))
    if len(numbered) > 1:
        raise InputError(
            f"it holds several relations, such as {quoted(numbered[0])} and {quoted(numbered[1])}; keep one"
        )


def read_pajek(text: str) -> Graph:
    """Returns the graph. Arcs are directed, and edges are not."""
    sections = _sections(text)
    _require_one_relation(sections)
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
    return Graph(names_of_nodes(labels), edges, "of a Pajek file", notes)

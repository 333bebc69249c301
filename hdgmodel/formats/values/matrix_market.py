"""Reads a MatrixMarket file: a banner, a size line, and entries whose rows and columns count from 1."""

import re
from collections.abc import Iterator

from hdgmodel.errors import InputError, quoted, unknown
from hdgmodel.text import plural

from ..fields import at
from ..language.numbers import read_number, read_whole
from ..sheets.tables import Row
from .graph import TWO_SIDED, USUAL_WEIGHT, Edge, Graph, numbered_agents
from .grid import is_zero

BANNER = re.compile(r"%\s*MatrixMarket[\s,;|]+(?=matrix|vector)(.*)", re.IGNORECASE)
BANNER_WORDS = {
    "object": ("matrix",),
    "format": ("coordinate", "array"),
    "field": ("real", "double", "integer", "unsigned-integer", "pattern"),
    "symmetry": ("general", "symmetric", "skew-symmetric", "hermitian"),
}


def _banner_words(text: str) -> list[str]:
    banner = BANNER.search(text)
    words = banner[1].casefold().split() if banner else []
    if len(words) != len(BANNER_WORDS):
        raise InputError("expected a banner such as '%%MatrixMarket matrix coordinate real general'")
    for word, (kind, known) in zip(words, BANNER_WORDS.items()):
        if word == "complex":
            raise InputError("its entries are complex, but a value is a real number")
        if word not in known:
            raise InputError(f"the banner: {unknown(kind, word, known)}")
    return words


def _require_entries(rows: list[Row], count: int, width: int) -> None:
    for number, words in rows:
        if len(words) != width:
            raise InputError(f"line {number}: by the banner, an entry is {plural(width, 'number')}, not {len(words)}")
    if len(rows) != count:
        raise InputError(f"by the size line, the number of entries is {count:,}, but the file has {len(rows):,}")


def _coordinate_entries(rows: list[Row], size: int) -> Iterator[Edge]:
    for number, (row, column, *value) in rows:
        place = f"line {number}"
        with at(place):
            tail = read_whole(row, 1)
            head = read_whole(column, 1)
            if max(tail, head) > size:
                raise InputError(f"the matrix has no row or column {max(tail, head):,}; its size is {size:,}")
        yield Edge(tail - 1, head - 1, {USUAL_WEIGHT: value[0]} if value else {}, True, place)


def _array_entries(rows: list[Row], size: int, symmetry: str) -> Iterator[Edge]:
    """An array is listed column by column. With a symmetry, each column starts at the diagonal or just below it."""
    below_diagonal = 1 if symmetry == "skew-symmetric" else 0
    columns = [range(0 if symmetry == "general" else head + below_diagonal, size) for head in range(size)]
    _require_entries(rows, sum(map(len, columns)), 1)
    cells = ((tail, head) for head, tails in enumerate(columns) for tail in tails)
    for (tail, head), (number, (value,)) in zip(cells, rows):
        if not is_zero(value):
            yield Edge(tail, head, {USUAL_WEIGHT: value}, True, f"line {number}")


def _opposite(edge: Edge) -> Edge:
    with at(edge.place):
        value = -read_number(edge.attributes.get(USUAL_WEIGHT, 1))
    return edge._replace(tail=edge.head, head=edge.tail, attributes={USUAL_WEIGHT: value})


def read_matrix_market(text: str) -> Graph:
    """Returns the entries as edges. That in row i and column j says what j is worth to i."""
    _, layout, field, symmetry = _banner_words(text)
    lines = (Row(number, line.split()) for number, line in enumerate(text.split("\n"), 1))
    rows = [row for row in lines if row.cells and not row.cells[0].startswith("%")]
    if not rows:
        raise InputError("the size line is missing")
    size_line, *entries = rows

    with at(f"line {size_line.number}"):
        meanings = ["rows", "columns", "entries"] if layout == "coordinate" else ["rows", "columns"]
        if len(size_line.cells) != len(meanings):
            found = quoted(" ".join(size_line.cells))
            raise InputError(f"expected the size line, with the numbers of {', '.join(meanings)}, not {found}")
        size, columns, *declared_entries = (read_whole(word, 0) for word in size_line.cells)
        if size != columns:
            shape = f"{plural(size, 'row')} and {plural(columns, 'column')}"
            raise InputError(f"there are {shape}, but a matrix is square; for a two-sided network, {TWO_SIDED}")
        agents = numbered_agents(size)

    if layout == "coordinate":
        _require_entries(entries, declared_entries[0], 2 if field == "pattern" else 3)
        edges = list(_coordinate_entries(entries, size))
    else:
        edges = list(_array_entries(entries, size, symmetry))

    # With a symmetry, the file lists only one triangle.
    if symmetry == "skew-symmetric":
        edges += [_opposite(edge) for edge in edges if edge.tail != edge.head]
    elif symmetry != "general":
        edges = [edge._replace(is_directed=False) for edge in edges]
    return Graph(agents, edges, f"of a {symmetry} MatrixMarket matrix", ["The agents are numbered from 1."])

"""Reads a file of values in any format, and says how it was read."""

from collections import Counter

from hdgmodel.errors import InputError, quoted
from hdgmodel.model.collector import collector_paused
from hdgmodel.text import listed, plural

from ..fields import at
from ..files import FilePath, read_bytes, rereadable
from .attributes import MOST_NAMED_ATTRIBUTES, chosen_weight
from .edge_rows import graph_of
from .edges import Edges
from .graph import USUAL_WEIGHT, Graph, with_direction, worth_of
from .graph_files import read_graph_file
from .grid import KNOWN_LAYOUTS, Grid, is_number, read_grid
from .layout import layout_of
from .matrix import Matrix, read_matrix
from .matrix_market import BANNER
from .worth import Worth

Reading = tuple[Worth, list[str]]  # The values, and sentences on how they were read.


def _matrix_note(matrix: Matrix, is_mirrored: bool, has_flag: bool) -> str:
    names = matrix.beside or matrix.above
    labels = f"of {listed(list(map(quoted, names[:3])), len(names), ', ')}" if names else "of agents numbered from 0"
    shape = f"the {matrix.triangle} triangle of a matrix" if matrix.triangle else "a matrix"
    if is_mirrored:
        hint = "" if has_flag else " With --directed, the other triangle is 0."
        return f"Read as {shape} {labels}, and mirrored: each value counts both ways.{hint}"
    return f"Read as {shape} {labels}: each row says what the others are worth to its agent."


def _edges_note(graph: Graph, has_values: bool, has_flag: bool) -> str:
    directed = [edge for edge in graph.edges if edge.is_directed is not False]
    counts = {"directed edge": len(directed), "undirected edge": len(graph.edges) - len(directed)}
    kinds = " and ".join(plural(count, kind) for kind, count in counts.items() if count)
    start = f"Read as {kinds or 'agents without edges'} {graph.source}".strip()
    if not graph.edges:
        return f"{start}."
    is_declared = not has_flag and any(edge.is_directed is not None for edge in graph.edges)
    start += ", as the file declares" if is_declared else ""
    start += "" if has_values else ", each worth 1"
    if not directed:
        return f"{start}: each counts both ways."
    tail = quoted(graph.agents[directed[0].tail])
    head = quoted(graph.agents[directed[0].head])
    if len(directed) < len(graph.edges):
        return f"{start}: the first directed one says what {head} is worth to {tail}; undirected ones count both ways."
    hint = "" if has_flag or is_declared else " With --undirected, each counts both ways."
    return f"{start}: the first says what {head} is worth to {tail}.{hint}"


def _require_no_repeats(graph: Graph) -> None:
    """An undirected edge that comes twice may count once or twice, unless the file lists every edge from both ends."""
    edges = [edge for edge in graph.edges if edge.is_directed is False and edge.tail != edge.head]
    counts = Counter((edge.tail, edge.head) for edge in edges)
    if all(count == counts[head, tail] == 1 for (tail, head), count in counts.items()):
        return
    for tail, head in counts:
        if counts[tail, head] + counts[head, tail] > 1:
            raise InputError(
                f"the edge between {quoted(graph.agents[tail])} and {quoted(graph.agents[head])} is repeated, and may "
                "count once or add up; to count it once give --undirected, and else list it once, with the sum"
            )


def _read_graph(graph: Graph, is_directed: bool | None, wanted: str | None, column: str | None = None) -> Reading:
    """`column` is the attribute that holds the values by a table's layout."""
    weight = chosen_weight(graph, wanted, "--weight ", column)
    if is_directed is not None:
        graph = with_direction(graph, is_directed)
    worth = worth_of(graph, weight, merges_repeats=True)
    if is_directed is None:
        _require_no_repeats(graph)

    valued = sum(weight in edge.attributes for edge in graph.edges)
    notes = [_edges_note(graph, valued > 0, is_directed is not None), *graph.notes]
    if 0 < valued < len(graph.edges):
        notes.append(
            f"The values are those of {quoted(weight)}, and 1 for {plural(len(graph.edges) - valued, 'edge')}."
        )
    elif valued and str(weight).casefold() != USUAL_WEIGHT:
        notes.append(f"The values are those of {quoted(weight)}.")
    if unused := [quoted(name) for name in graph.attribute_names if name != weight]:
        notes.append(f"Left out of the edges: {listed(unused[:MOST_NAMED_ATTRIBUTES], len(unused), ', ')}.")
    if worth.merged_repeats:
        repeats = plural(worth.merged_repeats, "repeated edge")
        notes.append(f"Merged: {repeats} with the same value as before.")
    return worth, notes


def _read_edges(edges: Edges, grid: Grid, is_directed: bool | None, wanted: str | None) -> Reading:
    graph = graph_of(edges, grid.skipped)
    if edges.has_mappings:
        return _read_graph(graph, is_directed, wanted)
    column = None if edges.value is None else edges.titles[edges.value]
    worth, notes = _read_graph(graph, is_directed, None if wanted is None else column, column)
    if edges.had_index:
        notes.append("The first column is an index, and is left out.")
    return worth, notes


def _read_layout(layout: Matrix | Edges, grid: Grid, is_directed: bool | None, weight: str | None) -> Reading:
    try:
        if isinstance(layout, Edges):
            return _read_edges(layout, grid, is_directed, weight)
        worth, is_mirrored = read_matrix(layout, is_directed)
        return worth, [_matrix_note(layout, is_mirrored, is_directed is not None)]
    except InputError as error:
        # In uneven rows, or among words alone, the fault is less likely one cell than the layout.
        widths = {len(row.cells) for row in layout.rows}
        has_numbers = any(is_number(cell) for row in layout.rows for cell in row.cells)
        is_titled = isinstance(layout, Edges) and (layout.header or layout.has_mappings)
        if len(widths) <= 1 and (widths == {2} or has_numbers or is_titled):
            raise
        raise InputError(f"{error}. Or else the layout is unknown; the known layouts are {KNOWN_LAYOUTS}") from None


def _read_table(grid: Grid, is_directed: bool | None, weight: str | None) -> Reading:
    if any(BANNER.search(" ".join(row.cells)) for row in grid.skipped + grid.rows[:1]):
        raise InputError("this is a MatrixMarket file inside a table; give it as the text that it was")
    layout = layout_of(grid.rows, is_directed, weight)

    if isinstance(layout, Matrix) and weight is not None:
        raise InputError("this is a matrix; --weight names a column or an attribute of edges")
    worth, notes = _read_layout(layout, grid, is_directed, weight)

    # Note which rows of the file the layout accounts for.
    used = {row.number for row in layout.rows}
    if isinstance(layout, Matrix):
        if layout.above:
            used.add(max(row.number for row in grid.rows if row.number < min(used)))
    elif layout.header:
        used.add(layout.header.number)

    # Tell the user what became of the other rows.
    if size_line := layout.size_line:
        used.add(size_line.number)
        names = worth.agents.names
        agents = f"{plural(len(names), 'agent')}, from {quoted(names[0])} to {quoted(names[-1])}"
        notes.append(f"Row {size_line.number}, {quoted(' '.join(size_line.cells).strip())}, is a size line: {agents}.")
    if unused := sorted(row for row in grid.skipped + grid.rows if row.number not in used):
        more = f", and {plural(len(unused) - 1, 'more row')}" if len(unused) > 1 else ""
        notes.append(f"Left out: row {unused[0].number}, {quoted(' '.join(unused[0].cells).strip())}{more}.")
    return worth, notes


def read_value_file(
    path: FilePath,
    is_directed: bool | None = None,
    sheet: str | None = None,
    encoding: str | None = None,
    weight: str | None = None,
) -> Reading:
    """Reads a matrix or a graph. Unless `is_directed` or the file says otherwise, values count one way."""
    with at(path), collector_paused():
        data = read_bytes(path)
        # --sheet asks for a workbook, and the reader of tables says if this is none.
        if sheet is None and (graph := read_graph_file(data, encoding)):
            return _read_graph(graph, is_directed, weight)
        with rereadable(path, data) as table:
            grid = read_grid(table, sheet, encoding)
        return _read_table(grid, is_directed, weight)

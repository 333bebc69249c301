"""Reads a file of values in any format, and says how it was read."""

from hdgmodel.errors import InputError, quoted
from hdgmodel.text import listed, plural

from ..fields import at
from ..files import FilePath, read_bytes, rereadable
from .edge_rows import graph_of
from .edges import Edges
from .graph import (
    USUAL_WEIGHT,
    Graph,
    name_among,
    require_attribute,
    warn_of_missing_values,
    warn_of_unused_numbers,
    with_direction,
    worth_of,
)
from .graph_files import read_graph_file
from .grid import Grid, read_grid
from .layout import layout_of
from .matrix import Matrix, is_mirrored, read_matrix
from .matrix_market import BANNER
from .worth import Worth, doubt

Reading = tuple[Worth, list[str]]  # The values, and sentences on how they were read.


def _matrix_note(matrix: Matrix, is_directed: bool | None) -> str:
    names = matrix.beside or matrix.above
    labels = f"of {listed(list(map(quoted, names[:3])), len(names), ', ')}" if names else "of agents numbered from 0"
    shape = f"the {matrix.triangle} triangle of a matrix" if matrix.triangle else "a matrix"
    if is_mirrored(matrix, is_directed):
        return f"Read as {shape} {labels}, and mirrored: each value counts both ways."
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


def _chosen_attribute(graph: Graph, wanted: str | None) -> str:
    if wanted is None:
        return name_among(graph.attribute_names, USUAL_WEIGHT) or USUAL_WEIGHT
    weight = name_among(graph.attribute_names, wanted) or wanted
    with at("--weight"):
        require_attribute(graph, weight)
    warn_of_missing_values(graph, weight)
    return weight


def _read_graph(graph: Graph, is_directed: bool | None, weight: str | None) -> Reading:
    """`weight` is the attribute that holds the values, as the graph spells it."""
    if is_directed is not None:
        graph = with_direction(graph, is_directed)
    warn_of_unused_numbers(graph, weight, "--weight ")
    worth = worth_of(graph, weight, merges_repeats=True)

    valued = sum(weight in edge.attributes for edge in graph.edges)
    notes = [_edges_note(graph, valued > 0, is_directed is not None), *graph.notes]
    if 0 < valued < len(graph.edges):
        notes.append(
            f"The values are those of {quoted(weight)}, and 1 for {plural(len(graph.edges) - valued, 'edge')}."
        )
    elif valued and str(weight).casefold() != USUAL_WEIGHT:
        notes.append(f"The values are those of {quoted(weight)}.")
    if worth.merged_repeats:
        repeats = plural(worth.merged_repeats, "repeated edge")
        notes.append(f"Merged: {repeats} with the same value as before.")
        if is_directed is None:
            doubt(f"{repeats} of equal value: each pair counts once, not as a sum; if that is right, give --undirected")
    return worth, notes


def _read_edges(edges: Edges, grid: Grid, is_directed: bool | None, wanted: str | None) -> Reading:
    graph = graph_of(edges, grid.skipped)
    if edges.has_mappings:
        return _read_graph(graph, is_directed, _chosen_attribute(graph, wanted))
    worth, notes = _read_graph(graph, is_directed, None if edges.value is None else edges.titles[edges.value])
    if edges.had_index:
        notes.append("The first column is an index, and is left out.")
    if titles := [edges.titles[column] for column in edges.other_columns if column != edges.value]:
        notes.append(f"Columns left out: {', '.join(map(quoted, titles))}.")
    return worth, notes


def _read_table(grid: Grid, is_directed: bool | None, weight: str | None) -> Reading:
    if any(BANNER.search(" ".join(row.cells)) for row in grid.skipped + grid.rows[:1]):
        raise InputError("this is a MatrixMarket file inside a table; give it as the text that it was")
    layout = layout_of(grid.rows, is_directed, weight)

    # Read the layout, and note which rows of the file it accounts for.
    used = {row.number for row in layout.rows}
    if isinstance(layout, Matrix):
        if weight is not None:
            raise InputError("this is a matrix; --weight names a column or an attribute of edges")
        worth = read_matrix(layout, is_directed)
        notes = [_matrix_note(layout, is_directed)]
        if layout.above:
            used.add(max(row.number for row in grid.rows if row.number < min(used)))
        if layout.triangle:
            used |= {row.number for row in grid.rows}  # One of its rows may fill several lines.
    else:
        worth, notes = _read_edges(layout, grid, is_directed, weight)
        if layout.header:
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
    with at(path):
        data = read_bytes(path)
        # --sheet asks for a workbook, and the reader of tables says if this is none.
        if sheet is None and (graph := read_graph_file(data, encoding)):
            return _read_graph(graph, is_directed, _chosen_attribute(graph, weight))
        with rereadable(path, data) as table:
            grid = read_grid(table, sheet, encoding)
        return _read_table(grid, is_directed, weight)

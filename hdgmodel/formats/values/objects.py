"""Reads values from Python's objects. Graphs and data frames are known by their methods, and never imported."""

from collections.abc import Hashable, Mapping, Sequence
from typing import Any

from hdgmodel.errors import InputError, quoted
from hdgmodel.text import plural

from ..cells import array_rows, frame_rows
from ..fields import at, read_list, read_mapping
from ..labels import Agents
from .graph import (
    USUAL_WEIGHT,
    Edge,
    Graph,
    require_attribute,
    warn_of_missing_values,
    warn_of_unused_numbers,
    worth_of,
)
from .worth import Worth, doubt


def read_values(values: Any, weight: Any = None) -> Worth:
    """Reads whatever `Game.from_values` takes."""
    is_frame = hasattr(values, "columns") and hasattr(values, "to_numpy")
    if not is_frame and hasattr(values, "is_directed") and hasattr(values, "nodes"):
        return _of_graph(values, weight)
    if weight is not None:
        advice = "; networkx.from_pandas_edgelist makes a graph from a table of edges" if is_frame else ""
        raise InputError(f"weight= names an attribute of a graph's edges, and these values are no graph{advice}")
    if is_frame:
        return _of_frame(values)
    if isinstance(values, Mapping):
        return _of_mapping(values)
    if getattr(values, "ndim", None) == 2:
        values = array_rows(values.toarray() if hasattr(values, "toarray") else values)
    if not isinstance(values, list | tuple):
        raise InputError(f"expected a square matrix, a mapping of mappings or a graph, not {quoted(values)}")
    return _of_matrix(Worth(range(len(values))), values, range(len(values)))


def _of_matrix(worth: Worth, rows: Sequence[Any], columns: Sequence[int]) -> Worth:
    for judge, row in enumerate(rows):
        with at(f"row {quoted(worth.agents.labels[judge])}"):
            if len(cells := read_list(row)) != len(rows):
                raise InputError(f"it has {plural(len(cells), 'value')}, but the matrix has {plural(len(rows), 'row')}")
            for other, value in zip(columns, cells):
                if type(value) is not int or value:
                    worth.add(judge, other, value)
    return worth


def _of_frame(frame: Any) -> Worth:
    columns = list(frame.columns)
    numbers = list(range(len(frame)))
    rows = list(getattr(frame, "index", range(len(frame))))
    if len(rows) != len(columns):
        raise InputError(
            f"the DataFrame has {plural(len(rows), 'row')} and {plural(len(columns), 'column')}; "
            "a matrix is square, with its labels in the index"
        )
    with at("the columns"):
        titles = Agents(columns)
    # An axis that was never labelled follows the other one.
    if rows == numbers and any(titles.find(row) is None for row in rows):
        rows = columns
    with at("the index"):
        worth = Worth(rows)
    if columns == numbers and any(worth.agents.find(column) is None for column in columns):
        columns = rows
    with at("a column has no row"):
        order = worth.agents.columns(columns)
    if lacking := set(range(len(rows))).difference(order):
        raise InputError(f"the row of {quoted(rows[min(lacking)])} has no column")
    return _of_matrix(worth, frame_rows(frame), order)


def _of_graph(source: Any, weight: Any) -> Worth:
    positions = {node: position for position, node in enumerate(source.nodes)}
    is_directed = bool(source.is_directed())
    # networkx keeps the defaults of a GraphML or GEXF file here, and not on the edges.
    defaults = getattr(source, "graph", {}).get("edge_default", {})
    edges = [
        Edge(positions[tail], positions[head], {**defaults, **attributes}, is_directed)
        for tail, head, attributes in source.edges(data=True)
    ]
    graph = Graph(list(positions), edges)
    if weight is None:
        weight = USUAL_WEIGHT
    elif not isinstance(weight, Hashable):
        raise InputError(f"weight= is the name of an attribute, not {quoted(weight)}")
    else:
        require_attribute(graph, weight)
        warn_of_missing_values(graph, weight)
    warn_of_unused_numbers(graph, weight, "weight=")
    return worth_of(graph, weight, merges_repeats=False)


def _of_mapping(values: Mapping[Any, Any]) -> Worth:
    judges = Agents(values)
    others: dict[Any, Any] = {}
    for label, row in values.items():
        with at(f"the values of {quoted(label)}"):
            others |= {other: label for other in read_mapping(row) if judges.find(other) is None}
    if others:
        other, label = next(iter(others.items()))
        more = len(others) - 1
        rest = f"; so it is with {more:,} more" if more else ""
        doubt(f"{quoted(other)}, whom {quoted(label)} values, has no row, and is an agent who values nobody{rest}")
    worth = Worth([*values, *others])
    for judge, row in enumerate(values.values()):
        for other, value in row.items():
            worth.add(judge, worth.agents.position(other), value)
    return worth

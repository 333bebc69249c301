"""Reads values from Python's objects. Graphs and data frames are known by their methods, and never imported."""

from collections.abc import Hashable, Mapping, Sequence
from typing import Any

from hdgmodel.errors import InputError, quoted
from hdgmodel.text import plural

from ..cells import array_rows, frame_rows
from ..fields import at, read_list, read_mapping
from ..labels import Agents
from ..lookalikes import lookalikes
from .attributes import chosen_weight
from .edges import END_TITLES
from .graph import Edge, Graph, require_few_agents, with_key, without_groups, worth_of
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
    if getattr(values, "ndim", None) == 2 and hasattr(values, "tocoo"):
        return _of_sparse_matrix(values)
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


def _of_sparse_matrix(matrix: Any) -> Worth:
    """Reads a sparse matrix of scipy, in which entries at one place add up."""
    rows, columns = matrix.shape
    if rows != columns:
        raise InputError(f"there are {plural(rows, 'row')} and {plural(columns, 'column')}, but a matrix is square")
    require_few_agents(rows)
    worth = Worth(range(rows))
    entries = matrix.tocoo(copy=True)
    entries.sum_duplicates()
    (values,) = array_rows([entries.data])
    for judge, other, value in zip(entries.row.tolist(), entries.col.tolist(), values):
        worth.add(judge, other, value)
    return worth


def _of_frame(frame: Any) -> Worth:
    columns = list(frame.columns)
    numbers = list(range(len(frame)))
    rows = list(getattr(frame, "index", range(len(frame))))
    if rows == numbers and all(any(end.fullmatch(str(title).casefold()) for title in columns) for end in END_TITLES):
        raise InputError("the DataFrame lists edges; networkx.from_pandas_edgelist makes a graph of them")
    if len(rows) != len(columns):
        raise InputError(
            f"the DataFrame has {plural(len(rows), 'row')} and {plural(len(columns), 'column')}; "
            "a matrix is square, with its labels in the index; for a two-sided network, give a mapping of mappings"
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


def _groups(source: Any) -> list[Any]:
    """networkx keeps the marks by which GML and GEXF tell the nodes that only hold others."""
    nodes = dict(source.nodes(data=True))
    parents = {own["pid"] for node, own in nodes.items() if isinstance(own.get("pid"), str) and own["pid"] != node}
    return [node for node, own in nodes.items() if node in parents or own.get("isGroup") == 1]


def _of_graph(source: Any, weight: Any) -> Worth:
    positions = {node: position for position, node in enumerate(source.nodes)}
    is_directed = bool(source.is_directed())
    # networkx keeps the defaults of a GraphML or GEXF file here, and not on the edges.
    defaults = getattr(source, "graph", {}).get("edge_default", {})
    if getattr(source, "is_multigraph", bool)():
        keyed = source.edges(keys=True, data=True)
        found = [(tail, head, with_key(attributes, key)) for tail, head, key, attributes in keyed]
    else:
        found = source.edges(data=True)
    edges = [Edge(positions[tail], positions[head], {**defaults, **own}, is_directed) for tail, head, own in found]
    graph = without_groups(Graph(list(positions), edges), {positions[node]: node for node in _groups(source)})
    for note in graph.notes:
        doubt(note)
    if not isinstance(weight, Hashable):
        raise InputError(f"weight= is the name of an attribute, not {quoted(weight)}")
    return worth_of(graph, chosen_weight(graph, weight, "weight="), merges_repeats=False)


def _of_mapping(values: Mapping[Any, Any]) -> Worth:
    worth = Worth(values)
    judges = worth.agents
    others: dict[Any, Any] = {}
    for label, row in values.items():
        if type(row) is dict and row.keys() <= judges.positions.keys():
            continue
        with at(f"the values of {quoted(label)}"):
            others |= {other: label for other in read_mapping(row) if judges.find(other) is None}
    texts = [label for label in [*values, *others] if isinstance(label, str)] if others else []
    for first, second in lookalikes(texts):
        if first in values and second in others:
            raise InputError(
                f"{quoted(second)}, whom {quoted(others[second])} values, may be {quoted(first)} or another agent; "
                "spell them alike, or give it a row of its own, which may be empty"
            )
    if others:
        other, label = next(iter(others.items()))
        more = len(others) - 1
        rest = f"; so it is with {more:,} more" if more else ""
        doubt(f"{quoted(other)}, whom {quoted(label)} values, has no row, and is an agent who values nobody{rest}")
        worth = Worth([*values, *others])
    for judge, row in enumerate(values.values()):
        worth.add_row(judge, row)
    return worth

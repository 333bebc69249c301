"""Reads GML through networkx, after respelling what it would round, drop or refuse."""

import re
from collections.abc import Mapping
from typing import Any

from hdgmodel.errors import InputError, quoted
from hdgmodel.text import plain

from .graph import Edge, Graph, graph_of_nodes, with_key

TOKEN = re.compile(r'"[^"]*"|#.*|graph\s*\[|[^\s\[\]"]+')
DECLARED = "declared_directed"


def _respelled(match: re.Match[str]) -> str:
    token = match[0]
    if token.startswith("#"):
        return ""
    if token.startswith('"'):
        # The breaks move behind the text, so that errors keep their line numbers.
        return re.sub(r"\s*\n\s*", " ", token) + "\n" * token.count("\n")
    if token.endswith("["):
        # Only a directed multigraph keeps each edge as it was written.
        return f"{token} directed 1 multigraph 1 "
    if token == "directed":
        return DECLARED
    # As text, a number keeps all its digits, and 1e-3 is not taken for 1 and a key `e`.
    return token if token[0].isalpha() else f'"{token}"'


def _take_direction(attributes: dict[str, Any], default: bool) -> bool:
    declared = attributes.pop(DECLARED, None)
    if declared not in (None, "0", "1"):
        raise InputError(f"'directed' is 0 or 1, not {quoted(declared)}")
    return default if declared is None else declared == "1"


def _label(attributes: Mapping[str, Any]) -> object:
    return attributes.get("label") or attributes.get("name")


def read_gml(text: str) -> Graph:
    """Returns the graph. It is undirected unless the file says `directed 1`."""
    import networkx

    try:
        parsed = networkx.parse_gml(TOKEN.sub(_respelled, text).split("\n"), label=None)
    except MemoryError:
        raise
    except Exception as error:  # A damaged file raises KeyError, TypeError and more.
        raise InputError(f"not readable as GML: {plain(str(error)[:200])}") from None
    is_directed = _take_direction(parsed.graph, default=False)
    positions = {node: position for position, node in enumerate(parsed)}
    edges = []
    for tail, head, key, attributes in parsed.edges(keys=True, data=True):
        direction = _take_direction(attributes, is_directed)
        edges.append(Edge(positions[tail], positions[head], with_key(attributes, key), direction))
    labels = {node: _label(attributes) for node, attributes in parsed.nodes(data=True)}
    groups = {node for node, attributes in parsed.nodes(data=True) if attributes.get("isGroup") == "1"}
    return graph_of_nodes(labels, groups, edges, "of a GML file")

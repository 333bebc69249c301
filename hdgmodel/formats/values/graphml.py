"""Reads GraphML. Numbers stay text, so that they keep all their digits."""

from typing import Any
from xml.etree.ElementTree import Element

from hdgmodel.errors import InputError, quoted

from ..fields import at
from .graph import Edge, Graph, graph_of_nodes, read_direction
from .xml_files import TRUTHS, local_name, node_positions, only_graph, typed

DRAWN_LABELS = ("NodeLabel", "EdgeLabel")


def _name(key: Element) -> str:
    return key.get("attr.name") or key.get("id", "")


def _attributes(element: Element, keys: dict[str | None, Element]) -> dict[str, Any]:
    attributes: dict[str, Any] = {}
    for data in element.findall("data"):
        if (key := keys.get(data.get("key"))) is None:
            raise InputError(f"the key {quoted(data.get('key'))} is not declared")
        if len(data) == 0:
            attributes[_name(key)] = typed(data.text or "", key.get("attr.type"))
        # yEd keeps a label inside the description of a shape.
        for part in data.iter():
            if local_name(part) in DRAWN_LABELS and (text := (part.text or "").strip()):
                attributes.setdefault("label", text)
    return attributes


def _is_directed(edge: Element, usual: str | None) -> bool | None:
    own = edge.get("directed", "").casefold()
    if own and own not in TRUTHS:
        raise InputError(f"'directed' is true or false, not {quoted(own)}")
    return TRUTHS.get(own, read_direction(usual) if usual else None)


def read_graphml(root: Element) -> Graph:
    """Returns the graph, with the nodes and edges of nested graphs."""
    top = only_graph(root)
    if top.find(".//hyperedge") is not None:
        raise InputError("it has hyperedges, but a value is between two agents")
    if top.find(".//locator") is not None:
        raise InputError("a part of the graph is in another file, which is not fetched")
    keys = {key.get("id"): key for key in root.findall("key")}
    defaults = {
        _name(key): typed(default, key.get("attr.type"))
        for key in keys.values()
        if key.get("for", "all") in ("edge", "all") and (default := key.findtext("default", "").strip())
    }

    # An edge without a direction of its own has that of the graph that it stands in.
    nodes = list(top.iter("node"))
    usual_directions = {
        edge: graph.get("edgedefault") or top.get("edgedefault")
        for graph in top.iter("graph")
        for edge in graph.findall("edge")
    }
    positions = node_positions(nodes, usual_directions)
    edges = []
    for number, (edge, usual) in enumerate(usual_directions.items(), 1):
        place = f"edge number {number}"
        tail, head = (positions[edge.attrib[end]] for end in ("source", "target"))
        with at(place):
            edges.append(Edge(tail, head, defaults | _attributes(edge, keys), _is_directed(edge, usual), place))

    labels = {}
    for node in nodes:
        attributes = _attributes(node, keys)
        labels[node.attrib["id"]] = attributes.get("label") or attributes.get("name")
    groups = {node.attrib["id"] for node in nodes if node.find("graph") is not None or node.get("yfiles.foldertype")}
    return graph_of_nodes(labels, groups, edges, "of a GraphML file")

"""Reads GEXF. Numbers stay text, so that they keep all their digits."""

from typing import Any
from xml.etree.ElementTree import Element

from hdgmodel.errors import InputError, quoted

from ..fields import at
from .graph import USUAL_WEIGHT, Edge, Graph, graph_of_nodes, read_direction
from .xml_files import node_positions, only_graph, typed

IN_THE_TAG = (USUAL_WEIGHT, "label", "kind")
TIMES = ("start", "end", "startopen", "endopen", "timestamp", "timestamps", "intervals")
ONE_MOMENT = "export one moment of the graph"


def _title(declaration: Element) -> str:
    title = declaration.get("title") or declaration.get("id", "")
    return USUAL_WEIGHT if title.casefold() == USUAL_WEIGHT else title


def _attributes(edge: Element, declarations: dict[str | None, Element]) -> dict[str, Any]:
    """Joins the listed attributes with those that stand in the edge's own tag."""
    attributes: dict[str, Any] = {}
    for given in edge.findall("attvalues/attvalue"):
        identifier = given.get("for") or given.get("id", "")
        # Gephi lists the weight without declaring it.
        declaration = declarations.get(identifier, Element("attribute", id=identifier))
        value = typed(given.get("value", ""), declaration.get("type"))
        if attributes.setdefault(_title(declaration), value) != value:
            raise InputError(f"its attribute {quoted(_title(declaration))} changes over time; {ONE_MOMENT}")
    for name in IN_THE_TAG:
        if name in edge.attrib:
            if attributes.get(name, edge.attrib[name]) != edge.attrib[name]:
                attributes[f"declared {name}"] = attributes[name]
            attributes[name] = edge.attrib[name]
    return attributes


def _lifetime(element: Element) -> tuple[str, ...]:
    spans = [element, *element.findall("spells/spell"), *element.findall("slices/slice")]
    return tuple(span.attrib[time] for span in spans for time in TIMES if time in span.attrib)


def _groups(nodes: list[Element]) -> set[str]:
    """A group holds its members, or they name it as their parent."""
    holders = {node.attrib["id"] for node in nodes if node.find("nodes") is not None}
    parents = {parent.get("for", "") for node in nodes for parent in node.findall("parents/parent")}
    return holders | parents | {node.attrib["pid"] for node in nodes if "pid" in node.attrib}


def read_gexf(root: Element) -> Graph:
    """Returns the graph. Its edges are undirected unless the file says otherwise."""
    top = only_graph(root)
    nodes = list(top.iter("node"))
    elements = list(top.iter("edge"))
    positions = node_positions(nodes, elements)
    if any(len(set(map(_lifetime, parts))) > 1 for parts in (nodes, elements)):
        raise InputError(f"its nodes or edges come and go; {ONE_MOMENT}, or remove their times to count them all")
    declarations = {found.get("id"): found for found in top.findall("attributes[@class='edge']/attribute")}
    defaults = {
        _title(declaration): typed(default, declaration.get("type"))
        for declaration in declarations.values()
        if (default := declaration.findtext("default", "").strip())
    }

    edges = []
    for number, edge in enumerate(elements, 1):
        place = f"edge number {number}"
        tail, head = (positions[edge.attrib[end]] for end in ("source", "target"))
        with at(place):
            direction = read_direction(edge.get("type") or top.get("defaultedgetype") or "undirected")
            edges.append(Edge(tail, head, defaults | _attributes(edge, declarations), direction, place))
    labels = {node.attrib["id"]: node.get("label") for node in nodes}
    return graph_of_nodes(labels, _groups(nodes), edges, "of a GEXF file")

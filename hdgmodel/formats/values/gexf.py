"""Reads GEXF through networkx, which is handed one flat, static, directed graph whose numbers are text."""

from io import BytesIO
from typing import Any
from xml.etree.ElementTree import Element, SubElement, tostring

from hdgmodel.errors import InputError, quoted

from ..fields import at
from .graph import USUAL_WEIGHT, Edge, Graph, names_of_nodes, read_direction
from .parsing import networkx_reading
from .worth import doubt
from .xml_files import node_positions, only_graph

NAMESPACE = "http://www.gexf.net/1.2draft"
MARK = "_"  # Sets the file's attributes apart from those that networkx treats specially, such as `weight` and `key`.


def _declarations(top: Element) -> Element:
    """Declares the attributes of edges as text, so that their numbers keep all their digits."""
    block = Element("attributes", {"class": "edge", "mode": "static"})
    for attribute in top.findall("attributes[@class='edge']/attribute"):
        identifier = attribute.get("id", "")
        title = attribute.get("title", identifier)
        kind = "boolean" if attribute.get("type") == "boolean" else "string"
        declared = SubElement(block, "attribute", id=MARK + identifier, title=MARK + title, type=kind)
        declared.extend(default for default in attribute.findall("default") if (default.text or "").strip())
    return block


def _values(edge: Element) -> Element:
    values: dict[str, str] = {}
    for given in edge.findall("attvalues/attvalue"):
        identifier = given.get("for") or given.get("id", "")
        value = given.get("value", "")
        if values.setdefault(identifier, value) != value:
            raise InputError(f"its attribute {quoted(identifier)} changes over time; export one moment of the graph")
    block = Element("attvalues")
    block.extend(Element("attvalue", {"for": MARK + identifier, "value": values[identifier]}) for identifier in values)
    return block


def _flat_document(top: Element, edges: list[Element]) -> bytes:
    """The id of each edge is its position, so that networkx merges none."""
    root = Element("gexf", xmlns=NAMESPACE)
    graph = SubElement(root, "graph", defaultedgetype="directed")
    graph.append(_declarations(top))
    block = SubElement(graph, "edges")
    for position, edge in enumerate(edges):
        ends = {end: edge.attrib[end] for end in ("source", "target")}
        with at(f"edge number {position + 1}"):
            SubElement(block, "edge", ends, id=str(position)).append(_values(edge))
    return tostring(root)


def _attributes(element: Element, marked: dict[str, Any], defaults: dict[str, Any]) -> dict[str, Any]:
    """Joins the declared attributes with the weight and the label, which stand in the edge's own tag."""
    attributes = {name.removeprefix(MARK): value for name, value in (defaults | marked).items() if name != "id"}
    for name in (USUAL_WEIGHT, "label"):
        if name not in element.attrib:
            continue
        if marked.get(MARK + name, element.attrib[name]) != element.attrib[name]:
            attributes[f"declared {name}"] = attributes[name]
        attributes[name] = element.attrib[name]
    return attributes


def read_gexf(root: Element) -> Graph:
    """Returns the graph. Its edges are undirected unless the file says otherwise."""
    top = only_graph(root)
    nodes = list(top.iter("node"))
    elements = list(top.iter("edge"))
    positions = node_positions(nodes, elements)
    if top.get("mode") == "dynamic":
        doubt("the graph changes over time; all its nodes and edges are read, whatever their times")
    if (group := top.find(".//node[nodes]")) is not None:
        doubt(f"a node that holds others, such as {quoted(group.get('id'))}, is read as an agent beside its members")

    document = _flat_document(top, elements)
    with networkx_reading("GEXF") as networkx:
        parsed = networkx.read_gexf(BytesIO(document))

    edges = []
    for tail, head, marked in sorted(parsed.edges(data=True), key=lambda edge: int(edge[2]["id"])):
        position = int(marked["id"])
        element = elements[position]
        place = f"edge number {position + 1}"
        with at(place):
            direction = read_direction(element.get("type") or top.get("defaultedgetype") or "undirected")
        attributes = _attributes(element, marked, parsed.graph["edge_default"])
        edges.append(Edge(positions[tail], positions[head], attributes, direction, place))
    labels = {node.attrib["id"]: node.get("label") for node in nodes}
    return Graph(names_of_nodes(labels), edges, "of a GEXF file")

"""Reads GraphML through networkx, which is handed one flat, directed graph whose numbers are text."""

from xml.etree.ElementTree import Element, SubElement, tostring

from hdgmodel.errors import InputError, quoted

from .graph import Edge, Graph, names_of_nodes, read_direction
from .parsing import networkx_reading
from .worth import doubt
from .xml_files import node_positions, only_graph

NAMESPACE = "http://graphml.graphdrawing.org/xmlns"
TRUTHS = {"true": True, "1": True, "false": False, "0": False}


def _directions(top: Element) -> dict[Element, bool | None]:
    """Maps each edge to its own direction, or else to that of the graph that it stands in."""
    directions = {}
    for graph in top.iter("graph"):
        word = graph.get("edgedefault") or top.get("edgedefault")
        default = read_direction(word) if word else None
        for edge in graph.findall("edge"):
            own = edge.get("directed", "").casefold()
            if own and own not in TRUTHS:
                raise InputError(f"an edge's 'directed' is true or false, not {quoted(own)}")
            directions[edge] = TRUTHS.get(own, default)
    return directions


def _as_text(key: Element) -> Element:
    """Declares an attribute as text, so that its numbers keep all their digits."""
    key.attrib.setdefault("attr.name", key.get("id", ""))
    if key.get("attr.type") != "boolean":
        key.set("attr.type", "string")
    # A default for all elements holds for edges too, which networkx overlooks.
    if key.get("for", "all") == "all":
        key.set("for", "edge")
    key[:] = [default for default in key.findall("default") if (default.text or "").strip()]
    return key


def _flat_document(keys: list[Element], nodes: list[Element], edges: list[Element]) -> str:
    """The id of each edge is its position, so that networkx merges none."""
    root = Element("graphml", xmlns=NAMESPACE)
    root.extend(map(_as_text, keys))
    graph = SubElement(root, "graph", edgedefault="directed")
    for node in nodes:
        SubElement(graph, "node", id=node.attrib["id"]).extend(node.findall("data"))
    for position, edge in enumerate(edges):
        ends = {end: edge.attrib[end] for end in ("source", "target")}
        SubElement(graph, "edge", ends, id=str(position)).extend(edge.findall("data"))
    return tostring(root, encoding="unicode")


def read_graphml(root: Element) -> Graph:
    """Returns the graph, with the nodes and edges of nested graphs."""
    top = only_graph(root)
    if top.find(".//hyperedge") is not None:
        raise InputError("it has hyperedges, but a value is between two agents")
    if top.find(".//locator") is not None:
        raise InputError("a part of the graph is in another file, which is not fetched")
    nodes = list(top.iter("node"))
    directions = _directions(top)
    elements = list(directions)
    positions = node_positions(nodes, elements)
    if (group := top.find(".//node[graph]")) is not None:
        doubt(f"a node that holds a graph, such as {quoted(group.get('id'))}, is read as an agent beside its members")

    with networkx_reading("GraphML") as networkx:
        document = _flat_document(root.findall("key"), nodes, elements)
        parsed = networkx.parse_graphml(document, force_multigraph=True)

    edges = []
    for tail, head, position, attributes in sorted(parsed.edges(keys=True, data=True), key=lambda edge: edge[2]):
        with_defaults = parsed.graph["edge_default"] | attributes
        direction = directions[elements[position]]
        edges.append(Edge(positions[tail], positions[head], with_defaults, direction, f"edge number {position + 1}"))
    labels = {node: attributes.get("label") or attributes.get("name") for node, attributes in parsed.nodes(data=True)}
    return Graph(names_of_nodes(labels), edges, "of a GraphML file")

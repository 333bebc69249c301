"""Parses XML so that it fetches nothing and expands nothing, and checks what GraphML and GEXF share."""

import re
from collections.abc import Iterable
from xml.etree.ElementTree import Element, TreeBuilder
from xml.parsers import expat

from hdgmodel.errors import InputError, quoted

from ..files import decode_text

DECLARED_ENCODING = re.compile(rb"""\s*<\?xml[^>]*\sencoding\s*=\s*["'](?!utf)([\w.-]+)""", re.IGNORECASE)
TRUTHS = {"true": True, "1": True, "false": False, "0": False}


def _refuse_definitions(_name: str, _system: str | None, _public: str | None, has_definitions: bool) -> None:
    if has_definitions:
        raise InputError("its DOCTYPE has definitions, such as entities, which are not expanded; remove them")


def _refuse_entity(name: str, _is_parameter: bool) -> None:
    raise InputError(f"the entity {quoted(name)} is defined in another file, which is not fetched; write it out")


def read_xml(data: bytes, encoding: str | None) -> Element:
    """Returns the root. Without definitions of its own, a document is no larger than its text."""
    declared = DECLARED_ENCODING.match(data)
    text = decode_text(data, encoding or (declared[1].decode() if declared else None)).lstrip()
    # expat opens no file and no address, so a DOCTYPE that only names one is harmless.
    builder = TreeBuilder()
    parser = expat.ParserCreate(namespace_separator="}")
    parser.StartDoctypeDeclHandler = _refuse_definitions
    parser.SkippedEntityHandler = _refuse_entity
    parser.StartElementHandler = builder.start
    parser.EndElementHandler = builder.end
    parser.CharacterDataHandler = builder.data
    try:
        parser.Parse(text, True)
    except expat.ExpatError as error:
        raise InputError(f"not well-formed XML: {error}") from None
    return builder.close()


def typed(text: str, declared_type: str | None) -> str | bool:
    """Returns an attribute's text, or the truth value that it stands for."""
    text = text.strip()
    return TRUTHS.get(text.casefold(), text) if declared_type == "boolean" else text


def local_name(element: Element) -> str:
    """Returns the tag without its namespace."""
    return element.tag.rpartition("}")[2]


def only_graph(root: Element) -> Element:
    """Returns the document's graph. The format's own tags lose their namespace, which differs between versions."""
    namespace = root.tag.removesuffix(local_name(root))
    for element in root.iter():
        element.tag = element.tag.removeprefix(namespace)
    graphs = root.findall("graph")
    if len(graphs) != 1:
        raise InputError(f"it holds {len(graphs):,} graphs, and a game is made from one")
    return graphs[0]


def node_positions(nodes: Iterable[Element], edges: Iterable[Element]) -> dict[str, int]:
    """Maps ids to positions. Each id is listed once, and each edge names two of them."""
    positions: dict[str, int] = {}
    for position, node in enumerate(nodes):
        if "id" not in node.attrib:
            raise InputError(f"node number {position + 1} has no id")
        if positions.setdefault(node.attrib["id"], position) != position:
            raise InputError(f"the node {quoted(node.attrib['id'])} is listed twice")
    for number, edge in enumerate(edges, 1):
        for end in ("source", "target"):
            if edge.get(end) not in positions:
                raise InputError(f"edge number {number}: its {end} {quoted(edge.get(end, ''))} is no node's id")
    return positions

"""Tells the formats that declare themselves from tables, by how a file begins and not by its name."""

import re

from hdgmodel.errors import InputError, quoted

from ..files import decode_text, opening_text
from .gexf import read_gexf
from .gml import read_gml
from .graph import Graph
from .graphml import read_graphml
from .matrix_market import BANNER, read_matrix_market
from .pajek import read_pajek
from .xml_files import local_name, read_xml

XML = re.compile(r"\s*<(\?xml|!--|!DOCTYPE|(\w+:)?(graphml|gexf)\b)")
GML = re.compile(r'(^|")[ \t]*graph\s*\[\s*(\]|#|[A-Za-z]\w*[\s\["])', re.MULTILINE)
PAJEK = re.compile(r'^[ \t"]*\*vertices\b', re.MULTILINE | re.IGNORECASE)
DOT = re.compile(r"^[ \t]*(strict )?(di)?graph\b[^\n{]*\{(?!['}])", re.MULTILINE)
TEXT_READERS = ((BANNER, read_matrix_market), (PAJEK, read_pajek), (GML, read_gml))
XML_READERS = {"graphml": read_graphml, "gexf": read_gexf}
FORMATS = "GraphML, GEXF, GML, Pajek, MatrixMarket or a list of edges"


def read_graph_file(data: bytes, encoding: str | None) -> Graph | None:
    """Returns the graph, or None if the file is in none of these formats."""
    opening = opening_text(data, encoding)
    if XML.match(opening):
        root = read_xml(data, encoding)
        if local_name(root) not in XML_READERS:
            raise InputError(f"this is XML of the kind {quoted(local_name(root))}; save the graph as {FORMATS}")
        return XML_READERS[local_name(root)](root)
    for mark, reader in TEXT_READERS:
        if mark.search(opening):
            return reader(decode_text(data, encoding))
    if DOT.search(opening):
        raise InputError(f"this is Graphviz's DOT, which is not read; save the graph as {FORMATS}")
    return None

"""Tells the formats that declare themselves from tables, by how a file begins and not by its name."""

import re

from hdgmodel.errors import InputError, quoted

from ..files import OPENING_BYTES, decode_text, skim_text
from .gexf import read_gexf
from .gml import read_gml
from .graph import Graph
from .graphml import read_graphml
from .grid import KNOWN_LAYOUTS
from .matrix_market import BANNER, read_matrix_market
from .pajek import read_pajek
from .xml_files import local_name, read_xml

XML = re.compile(r"\s*<(\?xml|!--|!DOCTYPE|(\w+:)?(graphml|gexf)\b)")
GML = re.compile(r'(^|")[ \t]*graph\s*\[\s*(\]|#|[A-Za-z]\w*[\s\["])', re.MULTILINE)
PAJEK = re.compile(r'^[ \t"]*\*vertices\b', re.MULTILINE | re.IGNORECASE)
TEXT_READERS = ((BANNER, read_matrix_market), (PAJEK, read_pajek), (GML, read_gml))
XML_READERS = {"graphml": read_graphml, "gexf": read_gexf}
PACKED = {
    "gzip": rb"\x1f\x8b",
    "bzip2": rb"BZh[1-9]1AY",
    "xz": rb"\xfd7zXZ",
    "Zstandard": rb"\x28\xb5\x2f\xfd",
    "7-Zip": rb"7z\xbc\xaf",
    "RAR": rb"Rar!\x1a",
    "tar": rb".{257}ustar[\0 ]",
    "zip": rb"PK\x03\x04(?!.*xl/work|.*opendocument)",  # Workbooks are zip files too.
}
FOREIGN = {
    "Graphviz's DOT": r"^[ \t]*(strict )?(di)?graph\b[^\n{]*\{(?!['}])",
    "UCINET's DL": r"\A\s*dl\b[\s,]*n[rcm]?\s*=?\s*[0-9]+\b(?s:.*)\bdata\s*:",
    "NetDraw's VNA": r"^\*(node|tie) data",
    "GUESS's GDF": r"^(node|edge)def>",
    "the Trivial Graph Format": r"\A\s*[01]( [^\W\d].*)?\n[12]( [^\W\d].*)?\n(?s:.*)^# *$",
    "a DIMACS graph": r"^p (edges?|col|sp|max|min|tw) +[0-9]+ +[0-9]+",
    "a LEDA graph": r"^LEDA\.GRAPH",
    "a Tulip graph": r"\A\s*\(tlp\b",
    "an adjacency list": r"\A#.*\n# GMT ",  # networkx starts one so.
    "JSON": r'\A\s*(\{\s*"|\[\s*[\[{])',
    "a NumPy array": r"\A.NUMPY",
    "a MATLAB file": r"\AMATLAB [0-9.]+ MAT-file",
}


def _foreign(kind: str) -> InputError:
    return InputError(f"this is {kind}, which is not read; the known layouts are {KNOWN_LAYOUTS}")


def read_graph_file(data: bytes, encoding: str | None) -> Graph | None:
    """Returns the graph, or None if the file is in none of these formats."""
    for packer, signature in PACKED.items():
        if re.match(signature, data, re.DOTALL):
            raise InputError(f"this file is packed with {packer}; unpack it first")
    opening = skim_text(data, encoding)[:OPENING_BYTES]
    if XML.match(opening):
        root = read_xml(data, encoding)
        if local_name(root) not in XML_READERS:
            raise _foreign(f"XML of the kind {quoted(local_name(root))}")
        return XML_READERS[local_name(root)](root)
    for mark, reader in TEXT_READERS:
        if mark.search(opening):
            return reader(decode_text(data, encoding))
    for kind, pattern in FOREIGN.items():
        if re.search(pattern, opening, re.MULTILINE | re.IGNORECASE):
            raise _foreign(kind)
    return None

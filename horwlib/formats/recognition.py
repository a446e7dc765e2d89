"""Telling the formats apart, by a file's name or by how it begins."""

import re
import warnings
from collections.abc import Sequence

from horwlib.formats import facets, graphs
from horwlib.formats.files import FormatError

_COMMENTS = r"(?:\s*+[#%].*+)*+\s*+"
_PROLOGUE = r"\s*+(?:<[?!](?:--(?s:.*?)--|[^>\[]*+(?:\[[^\]]*+\])?)\s*+>\s*+)*+"
_SIGNATURES = {
    "graphml": rf"{_PROLOGUE}<(\w+:)?graphml\b",
    "gexf": rf"{_PROLOGUE}<gexf\b",
    "gml": rf"{_COMMENTS}(?:(?:Creator|Version)\b.*+\s*+)*+graph\s*\[",
    "pajek": rf"(?i){_COMMENTS}\*(network|vertices)\b",
    "mtx": r"(?i)\s*%%?MatrixMarket\s",
    "konect": r"\s*% ?(bip|sym|asym)\s",
    "adjlist": r"#.*\n# GMT ",
    "off": rf"{_COMMENTS}(ST)?C?N?OFF[\s\d]",
    "ply": r"ply\s+(format|comment)\b",
    "obj": rf"{_COMMENTS}(?:(?:mtllib|usemtl|[ogs])\b.*+{_COMMENTS})*+"
    rf"v(\s+[-+.\deE]+){{3}}(?s:.*?)\n\s*f\s",
    "xgi": r'\s*\{(?s:.*?)"edge-dict"\s*:',
    "hypergraphx": r'\s*\[\s*\{\s*"(hypergraph_\w+|type|idx|interaction|metadata)"\s*:',
    "hif": r'\s*\{\s*("[^"]*"\s*:|\})',
}
_SUFFIXES = {
    **{f".{name}": name for name in ("adjlist", "metis", "graphml", "gexf", "gml", "hif")},
    **{f".{name}": name for name in ("off", "obj", "ply")},
    ".json": "hif",
}

_SAVE = "Open it with the program that wrote it, and save the edges or simplices as CSV."
_GRAPH = "Convert it to GraphML, as with {} and networkx.write_graphml."
_MESH = "Convert it to OFF, OBJ or PLY, as with meshio."
# What is known and not read: its signature, its name, and the way to convert it.
_BINARY = [
    (
        rb"PK\x03\x04|\xd0\xcf\x11\xe0",
        "a zip archive or a spreadsheet",
        "Unpack it, or save it as CSV.",
    ),
    (rb"BZh\d1AY|\xfd7zXZ|\x28\xb5\x2f\xfd|7z\xbc|(?s:.{257})ustar", "an archive", "Unpack it."),
    (rb"\x80[\x02-\x05]", "a pickle, which could run code", _SAVE),
    (rb"\x93NUMPY", "a NumPy array", "Save it with numpy.savetxt."),
    (rb"MATLAB \d|\x89HDF", "a MATLAB or HDF5 file", "Save its matrix with scipy.io.mmwrite."),
    (rb"PAR1\x15|ARROW1", "a Parquet or Arrow table", "Save it with pandas' to_csv."),
    (rb"RD[XA]\d\n|X\n\0", "R data", _SAVE),
    (rb"SQLite format", "an SQLite database", _SAVE),
    (rb"%PDF-|\{\\rtf", "a PDF or RTF document", _SAVE),
]
_TEXT = [
    (
        r"(?i)(\s*(//.*|/\*(?s:.*?)\*/))*+\s*(strict\s+)?(di)?graph\b[^{\n,]*\s*\{",
        "Graphviz DOT",
        _GRAPH.format("networkx.nx_pydot.read_dot"),
    ),
    (
        r"(c\b.*\n\s*)*+p\s+[a-z]+\s+\d+\s+\d+",
        "DIMACS",
        "Keep the two vertices of each e or a line.",
    ),
    (r"(?i)\s*dl\b[\s,]+n\s*=?\s*\d", "UCINET DL", "Export it from UCINET or Gephi as Pajek."),
    (rf"{_COMMENTS}LEDA\.GRAPH", "LEDA", _GRAPH.format("networkx.read_leda")),
    (r">>(graph|sparse)6<<", "graph6 or sparse6", _GRAPH.format("networkx.read_graph6")),
    (r"nodedef>", "GUESS GDF", "Export it from Gephi as GraphML."),
    (r"\s*solid\b.*\s+facet\s|# vtk DataFile|\$MeshFormat", "an STL, VTK or Gmsh mesh", _MESH),
    (
        r'\s*\{(?!(?s:.*?)"incidences")(?=(?s:.*?)"source"\s*:)(?s:.*?)"nodes"\s*:',
        "node-link JSON",
        _GRAPH.format("networkx.node_link_graph"),
    ),
    (r"(?i)\s*<(\?xml|!doctype|html|table)\b", "HTML, or XML of another kind", _SAVE),
]
_NAMED = {
    ".stl": ("an STL mesh", _MESH),
    ".g6": ("graph6", _GRAPH.format("networkx.read_graph6")),
    ".s6": ("sparse6", _GRAPH.format("networkx.read_sparse6")),
    ".hgr": ("hMETIS", "Remove its first line and any weights, and rename it to .txt."),
    ".ele": ("a Triangle or TetGen mesh", _MESH),
    ".lgl": ("LGL", "Convert it to GraphML, as with igraph's Read_Lgl and write_graphml."),
    ".tgf": ("Trivial Graph Format", "Keep the two vertices of each line below the #, as .txt."),
}


def refuse_binary(data: bytes) -> None:
    """Name a known kind of file that is not text."""
    for signature, name, way in _BINARY:
        if re.match(signature, data):
            raise FormatError(f"it is {name}. {way}")


def _is_metis(text: str) -> bool:
    """METIS has no signature, but no table has its counts and its symmetry by chance."""
    if not re.match(r"(%.*\n)*+\s*\d+([ \t]+\d+){1,3}[ \t]*\n", text):
        return False
    try:
        with warnings.catch_warnings(action="ignore"):
            return any(len(edge) == 2 for edge in graphs.metis(text))
    except FormatError:
        return False


def recognise(suffixes: Sequence[str], text: str) -> str | None:
    """Return a file's format, or None if it can only be a table."""
    suffix = next((s.lower() for s in reversed(suffixes) if s.lower() != ".gz"), "")
    found = next((name for name, start in _SIGNATURES.items() if re.match(start, text)), None)
    if found not in (None, "hif"):
        return found
    unread = [(name, way) for start, name, way in _TEXT if re.match(start, text)]
    if unread or (suffix in _NAMED and not found):
        name, way = unread[0] if unread else _NAMED[suffix]
        raise FormatError(f"it is {name}, which is not read. {way}")
    # One flat pair of brackets on each line makes a table, which gets all of a table's checks.
    if not found and (opening := re.match(facets.OPENING, text)):
        rest = text[opening.end() :]
        named = re.search(r"(=|facets)\s*$", opening[0])
        if named or suffix == ".json" or re.match(r"\w|.\s*([\[({']|[\w.]+\()", rest):
            return "facets"
    # Edge lists are called .graph too.
    uneven = suffix == ".graph" and re.search(r"(?m)^[ \t]*\d+([ \t]*$|([ \t]+\d+){2})", text)
    if uneven or _is_metis(text):
        return "metis"
    return found or _SUFFIXES.get(suffix)

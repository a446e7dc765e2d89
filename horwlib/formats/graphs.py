"""Files that hold a graph. Each reader returns its edges, and its vertices one by one."""

import io
import re
from collections import Counter
from collections.abc import Hashable, Mapping
from typing import Any
from xml.parsers import expat

import networkx as nx
import scipy.io
from scipy import sparse

from horwlib._checks import MAX_LABELS, within
from horwlib.formats.files import (
    FormatError,
    Simplices,
    check_brackets,
    limit_nesting,
    notice,
    parsing,
    shown,
)
from horwlib.formats.objects import graph_edges


def _named(simplices: Simplices, names: Mapping[Hashable, Any]) -> Simplices:
    """Use the vertices' names in place of their ids, if each has one of its own."""
    given = {vertex: str(name) for vertex, name in names.items() if name not in (None, "")}
    if len(set(given.values())) == len({vertex for simplex in simplices for vertex in simplex}):
        return [[given[vertex] for vertex in simplex] for simplex in simplices]
    if given:
        notice("Some vertices lack a label or share one, so all go by their ids.")
    return simplices


def _plain_xml(text: str) -> io.BytesIO:
    """Refuse entities, deep nesting, and the further graphs that NetworkX would pass over."""
    text, depth, graphs = re.sub(r"\A\s*<\?xml.*?\?>", "", text), 0, 0

    def enter(name: str, attributes: object) -> None:
        nonlocal depth, graphs
        depth, graphs = depth + 1, graphs + (name.rpartition(":")[2] == "graph")
        limit_nesting(depth)
        if graphs > 1:
            raise FormatError("it holds several graphs, or one inside another. Save one alone.")

    def leave(name: str) -> None:
        nonlocal depth
        depth -= 1

    def refuse(*declaration: object) -> None:
        raise FormatError("it declares XML entities or defaults, which are not read. Remove them.")

    parser = expat.ParserCreate()
    parser.StartElementHandler, parser.EndElementHandler = enter, leave
    parser.EntityDeclHandler = parser.AttlistDeclHandler = refuse
    parser.Parse(text, True)
    return io.BytesIO(text.encode())


@parsing("GraphML")
def graphml(text: str) -> Simplices:
    return graph_edges(nx.read_graphml(_plain_xml(text)))


@parsing("GEXF")
def gexf(text: str) -> Simplices:
    graph = nx.read_gexf(_plain_xml(text))
    return _named(graph_edges(graph), dict(graph.nodes(data="label")))


@parsing("GML")
def gml(text: str) -> Simplices:
    check_brackets(text)
    if not re.search(r"\bmultigraph\s", text):  # many published files repeat an edge
        text = re.sub(r"(?m)^\s*graph\s*\[", "graph [ multigraph 1 ", text, count=1)
    graph = nx.parse_gml(text, label=None)
    return _named(graph_edges(graph), dict(graph.nodes(data="label")))


@parsing("as an adjacency list")
def adjlist(text: str) -> Simplices:
    # NetworkX heads the file with comments; a later # with no space after it could be a label's.
    bare = re.sub(r"\A(#.*\n)+|(?<!\S)#( .*)?$", "", text, flags=re.MULTILINE)
    lines = [line for line in bare.split("\n") if line.strip()]
    for line in lines:
        if re.search(r'[][{}<>,;"#]|:(\s|$)', line):
            raise FormatError(f"{shown(line)} is not a vertex and its neighbours, between spaces")
    return graph_edges(nx.parse_adjlist(lines))


@parsing("Pajek")
def pajek(text: str) -> Simplices:
    """NetworkX gets a section at a time: given the whole, it merges namesakes and cuts lists."""
    _, *parts = re.split(r"(?m)^[ \t]*\*(\w+)(.*)", re.sub(r"(?m)^[ \t]*%.*", "", text))
    found, names, size = Simplices(), dict[Hashable, str | None](), 0
    for kind, heading, body in zip(
        map(str.lower, parts[::3]), parts[1::3], parts[2::3], strict=True
    ):
        lines = [line.strip() for line in body.split("\n") if line.strip()]
        if kind == "vertices" and not size:
            size = int(heading.split()[0])
            within("It has {} vertices", size, MAX_LABELS)
            for line in lines:
                number, *rest = re.findall(r'"[^"]*"|\S+', line)
                names[int(number)] = rest[0].strip('"') if rest else None
        elif kind in ("edges", "arcs") and all(len(line.split()) > 1 for line in lines):
            found += graph_edges(nx.parse_edgelist(lines, nodetype=int, data=False))
            if {cell for line in lines for cell in line.split()[2:3]} - {"1", "1.0"}:
                notice("The weights are ignored.")
        elif kind in ("edgeslist", "arcslist"):
            found += graph_edges(nx.parse_adjlist(lines, nodetype=int))
        elif kind == "matrix" and len(lines) == size:
            found += matrix_edges([[float(cell) for cell in line.split()] for line in lines])
        elif kind != "network":
            raise FormatError(f"its section *{kind} is malformed, or is no part of one network")
        if kind.startswith("arcs") and lines:
            notice("The directions are ignored.")
    vertices: list[Hashable] = list(range(1, size + 1))
    if strays := {vertex for edge in found for vertex in edge}.union(names).difference(vertices):
        raise FormatError(f"it names the vertex {strays.pop()}, but counts only 1 to {size}")
    return _named(found + [[vertex] for vertex in vertices], names)


def matrix_edges(entries: Any) -> Simplices:
    """Read an adjacency matrix, whose vertices are numbered from 1."""
    matrix = sparse.csr_array(entries)
    if matrix.shape[0] != matrix.shape[1]:
        raise FormatError(
            "its matrix is {} by {}, and only a square one is read. For an incidence matrix, list "
            "each row and column that meet, and give --format membership.".format(*matrix.shape)
        )
    matrix.eliminate_zeros()
    if (matrix.astype(bool) != matrix.T.astype(bool)).nnz:
        notice("The directions are ignored.")
    if (matrix.data != 1).any():
        notice("The weights are ignored: every entry but 0 is an edge.")
    rows, columns = (index + 1 for index in matrix.nonzero())
    edges = map(list, zip(rows.tolist(), columns.tolist(), strict=True))
    return [*edges, *([vertex + 1] for vertex in range(matrix.shape[0]))]


@parsing("Matrix Market")
def mtx(text: str) -> Simplices:
    data = f"%%{text.strip().lstrip('%')}\n".encode()  # some archives write one %
    rows, columns, entries, *_ = scipy.io.mminfo(io.BytesIO(data))
    within("Its matrix has {} rows or columns", max(rows, columns), MAX_LABELS)
    if entries > 2 * len(data):
        raise FormatError(f"it promises {entries:,} entries, and is too short to hold them")
    return matrix_edges(scipy.io.mmread(io.BytesIO(data)))


@parsing("METIS")
def metis(text: str) -> Simplices:
    """After the counts, line k lists the neighbours of the vertex k, and may be empty."""
    heading, *lines = [line.split() for line in text.lstrip().split("\n") if line[:1] != "%"]
    size, edges, code, weights = map(int, heading + ["0", "1"][len(heading) - 2 :])
    if any(lines[size:]) or len(lines) < size or set(str(code)) - set("01") or code > 111:
        raise FormatError("its first line must count the vertices, which get a line each")
    first, step = code // 100 + weights * (code // 10 % 10), 1 + code % 10
    arcs = Counter((v, int(w)) for v, line in enumerate(lines, 1) for w in line[first::step])
    if arcs.total() != 2 * edges or any(arcs[w, v] != count for (v, w), count in arcs.items()):
        raise FormatError(f"as METIS it must list each of its {edges:,} edges at both ends")
    if code:
        notice("The weights are ignored.")
    return [*map(list, arcs), *([vertex + 1] for vertex in range(size))]

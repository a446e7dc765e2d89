"""GraphML and GEXF. We need only vertices and edges, so no namespace or attribute matters."""

import re
from collections.abc import Iterator
from typing import NamedTuple
from xml.parsers import expat

from horwdata.formats.files import FormatError, Simplices, limit_nesting, notice, parsing
from horwdata.formats.graphs import by_names

_PIECE = 1 << 20  # characters that are parsed before their elements are passed on


class _Element(NamedTuple):
    """An opening tag. `path` has its name and those of the elements around it, without prefixes."""

    path: tuple[str, ...]
    attributes: dict[str, str]
    line: int

    def is_a(self, parent: str, name: str) -> bool:
        return self.path[-2:] == (parent, name)

    def required(self, attribute: str) -> str:
        if not self.attributes.get(attribute):
            raise FormatError(f"the {self.path[-1]} on line {self.line} has no {attribute}")
        return self.attributes[attribute]


def _elements(text: str, root: str) -> Iterator[_Element]:
    """Yield the elements of a file that holds one graph, less all that is inside an attribute."""

    found: list[_Element] = []
    path: list[str] = []
    graphs = 0

    def enter(name: str, attributes: dict[str, str]) -> None:
        nonlocal graphs
        path.append(name.rpartition(":")[2])
        limit_nesting(len(path))
        if path[0] != root:
            raise FormatError(f"its XML must begin with <{root}>, and not <{path[0]}>")
        if path == [root, "graph"]:
            graphs += 1
            if graphs > 1:
                raise FormatError("it holds several graphs. Save one alone.")
        if "data" not in path:
            found.append(_Element(tuple(path), attributes, parser.CurrentLineNumber))

    def refuse(*declaration: object) -> None:
        raise FormatError("it declares XML entities or defaults, which are not read. Remove them.")

    parser = expat.ParserCreate()
    parser.StartElementHandler = enter
    parser.EndElementHandler = lambda name: path.pop()
    parser.EntityDeclHandler = refuse
    parser.AttlistDeclHandler = refuse
    text = re.sub(r"\A\s*<\?xml.*?\?>", "", text)  # it names an encoding that we have undone
    for start in range(0, len(text), _PIECE):
        parser.Parse(text[start : start + _PIECE], start + _PIECE >= len(text))
        yield from found
        found.clear()
    if not graphs:
        raise FormatError("it holds no graph")


@parsing("GraphML")
def graphml(text: str) -> Simplices:
    """Read the edges, any hyperedges, and the vertices, also those inside a group."""
    edges = Simplices()
    vertices = Simplices()
    ignored = set()
    for element in _elements(text, "graphml"):
        about = element.attributes
        if element.is_a("graph", "node"):
            vertices.append([element.required("id")])
        elif element.is_a("graph", "edge"):
            edges.append([element.required("source"), element.required("target")])
        elif element.is_a("graph", "hyperedge"):
            edges.append([])
        elif element.is_a("hyperedge", "endpoint"):
            edges[-1].append(element.required("node"))
        if about.get("edgedefault") == "directed" or about.get("directed") == "true":
            ignored.add("directions")
        if about.get("attr.name", "").lower() == "weight":
            ignored.add("weights")
    for name in sorted(ignored):
        notice(f"The {name} are ignored.")
    return edges + vertices


@parsing("GEXF")
def gexf(text: str) -> Simplices:
    """Read the edges, whenever they exist, and the vertices, also those inside another."""
    edges = Simplices()
    labels: dict[str, str | None] = {}
    ignored = set()
    for element in _elements(text, "gexf"):
        about = element.attributes
        if element.is_a("nodes", "node"):
            labels[element.required("id")] = about.get("label")
        elif element.is_a("edges", "edge"):
            edges.append([element.required("source"), element.required("target")])
            if about.get("weight", "1") not in ("1", "1.0"):
                ignored.add("weights")
        if "directed" in (about.get("defaultedgetype"), about.get("type")):
            ignored.add("directions")
        if element.is_a("gexf", "graph") and about.get("mode") == "dynamic":
            ignored.add("times")
    for name in sorted(ignored):
        notice(f"The {name} are ignored.")
    return by_names(edges + [[vertex] for vertex in labels], labels)

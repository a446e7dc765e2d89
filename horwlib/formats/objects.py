"""Complexes from other libraries' objects. None of those libraries is imported here."""

from collections.abc import Hashable, Iterator
from typing import Any

from horwlib._checks import MAX_TRIANGLES, within
from horwlib.complexes import SimplicialComplex
from horwlib.formats.files import notice


def _cliques(graph: Any) -> Iterator[tuple[Hashable, ...]]:
    if graph.is_directed():
        notice("The directions are ignored.")
        graph = graph.to_undirected(as_view=True)
    if any("weight" in data for *_, data in graph.edges(data=True)):
        notice("The weights are ignored.")
    order = {vertex: place for place, vertex in enumerate(graph)}
    later = {v: {w for w in graph[v] if order[w] > order[v]} for v in graph}
    edges = [(u, v) for u in graph for v in later[u]]
    count = sum(len(later[u] & later[v]) for u, v in edges)
    within("The graph has {} triangles", count, MAX_TRIANGLES)
    yield from ((vertex,) for vertex in graph)
    yield from edges
    yield from ((u, v, w) for u, v in edges for w in later[u] & later[v])


def to_complex(source: Any) -> SimplicialComplex:
    """Convert another library's object, keeping its labels.

    Parameters
    ----------
    source
        A NetworkX graph, which gives its clique complex; an XGI hypergraph or simplicial
        complex; or a TopoNetX simplicial complex.

    Examples
    --------
    >>> import networkx as nx
    >>> to_complex(nx.complete_graph(4))
    <SimplicialComplex: 4 vertices, 6 edges, 4 triangles>
    """
    if isinstance(source, SimplicialComplex):
        return source
    kinds = {(kind.__module__.partition(".")[0], kind.__name__) for kind in type(source).__mro__}
    if ("networkx", "Graph") in kinds:
        return SimplicialComplex(_cliques(source))
    if kinds & {("xgi", "Hypergraph"), ("xgi", "DiHypergraph")}:
        if ("xgi", "DiHypergraph") in kinds:
            notice("The directions are ignored.")
        if any("weight" in source.edges[edge] for edge in source.edges):
            notice("The weights are ignored.")
        return SimplicialComplex([*source.edges.members(), *((v,) for v in source.nodes)])
    if ("toponetx", "SimplicialComplex") in kinds:
        if source.get_simplex_attributes("weight"):
            notice("The weights are ignored.")
        return SimplicialComplex(source.simplices)
    raise TypeError(
        "source must be a NetworkX graph, an XGI hypergraph or a TopoNetX simplicial complex; "
        f"got {type(source).__name__}. For a list of simplices, use SimplicialComplex."
    )

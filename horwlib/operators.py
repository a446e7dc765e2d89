"""The paper's operators as sparse arrays. P_ij takes dimension i to dimension j.

Columns are origins and rows are destinations, so that a distribution evolves as P @ p.
"""

import numpy as np
from scipy import sparse

from horwlib._checks import MAX_ARRAY, within
from horwlib.complexes import SimplicialComplex

__all__ = [
    "edge_to_triangle",
    "edge_to_vertex",
    "lower_walk",
    "triangle_to_edge",
    "upper_walk",
    "vertex_to_edge",
]


def _uniform_choice(incidence: sparse.sparray) -> sparse.csr_array:
    """Scale each column to sum to 1; an empty column stays empty."""
    options = np.maximum(incidence.sum(axis=0), 1)
    return sparse.csr_array(incidence.multiply(1 / options))


def edge_to_vertex(X: SimplicialComplex) -> sparse.csr_array:
    """Return P10 = B1 / 2."""
    return _uniform_choice(X.vertex_edge_incidence())


def vertex_to_edge(X: SimplicialComplex) -> sparse.csr_array:
    """Return P01 = B1^T D_V^-1; an isolated vertex has a zero column."""
    return _uniform_choice(X.vertex_edge_incidence().T)


def edge_to_triangle(X: SimplicialComplex) -> sparse.csr_array:
    """Return P12 = B2^T D_T^-1; an inactive edge has a zero column."""
    return _uniform_choice(X.edge_triangle_incidence().T)


def triangle_to_edge(X: SimplicialComplex) -> sparse.csr_array:
    """Return P21 = B2 / 3."""
    return _uniform_choice(X.edge_triangle_incidence())


def lower_walk(X: SimplicialComplex) -> sparse.csr_array:
    """Return P_down = P01 P10, the move through a vertex."""
    entries = float(np.sum(X.vertex_degrees() ** 2))
    within("The matrix would have about {} entries", entries, MAX_ARRAY, "Use EdgeWalk.evolve.")
    return vertex_to_edge(X) @ edge_to_vertex(X)


def upper_walk(X: SimplicialComplex) -> sparse.csr_array:
    """Return P_up = P21 P12, the move through a triangle."""
    return triangle_to_edge(X) @ edge_to_triangle(X)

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
    """Return P10 = B1 / 2, the step from an edge to one of its two ends.

    Parameters
    ----------
    X
        The complex.

    Returns
    -------
    scipy.sparse.csr_array
        A row for each vertex, and a column for each edge.
    """
    return _uniform_choice(X.vertex_edge_incidence())


def vertex_to_edge(X: SimplicialComplex) -> sparse.csr_array:
    """Return P01 = B1^T D_V^-1, the step from a vertex to one of its edges.

    Parameters
    ----------
    X
        The complex.

    Returns
    -------
    scipy.sparse.csr_array
        A row for each edge, and a column for each vertex. That of an isolated vertex is zero.
    """
    return _uniform_choice(X.vertex_edge_incidence().T)


def edge_to_triangle(X: SimplicialComplex) -> sparse.csr_array:
    """Return P12 = B2^T D_T^-1, the step from an edge to one of its triangles.

    Parameters
    ----------
    X
        The complex.

    Returns
    -------
    scipy.sparse.csr_array
        A row for each triangle, and a column for each edge. That of an edge with no triangle is
        zero.
    """
    return _uniform_choice(X.edge_triangle_incidence().T)


def triangle_to_edge(X: SimplicialComplex) -> sparse.csr_array:
    """Return P21 = B2 / 3, the step from a triangle to one of its three sides.

    Parameters
    ----------
    X
        The complex.

    Returns
    -------
    scipy.sparse.csr_array
        A row for each edge, and a column for each triangle.
    """
    return _uniform_choice(X.edge_triangle_incidence())


def lower_walk(X: SimplicialComplex) -> sparse.csr_array:
    """Return P_down = P01 P10, the move from edge to edge through a vertex.

    Parameters
    ----------
    X
        The complex.

    Returns
    -------
    scipy.sparse.csr_array
        A row and a column for each edge. Every column sums to 1.

    Raises
    ------
    ValueError
        If the matrix would be too large to hold, as it is round a vertex with very many edges.

    Examples
    --------
    >>> lower_walk(SimplicialComplex([(1, 2), (2, 3)])).toarray()
    array([[0.75, 0.25],
           [0.25, 0.75]])
    """
    entries = float(np.sum(X.vertex_degrees() ** 2))
    within("The matrix would have about {} entries", entries, MAX_ARRAY, "Use EdgeWalk.evolve.")
    return vertex_to_edge(X) @ edge_to_vertex(X)


def upper_walk(X: SimplicialComplex) -> sparse.csr_array:
    """Return P_up = P21 P12, the move from edge to edge through a triangle.

    Parameters
    ----------
    X
        The complex.

    Returns
    -------
    scipy.sparse.csr_array
        A row and a column for each edge. The column of an edge with no triangle is zero, and all
        others sum to 1.
    """
    return triangle_to_edge(X) @ edge_to_triangle(X)

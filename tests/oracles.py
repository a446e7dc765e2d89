"""The paper's equations taken literally, in dense floats or exact fractions, and hard shapes."""

from decimal import Decimal
from fractions import Fraction
from itertools import combinations

import numpy as np
from hypothesis import strategies as st

import horwlib as hw


def complex_of(text):
    """Read "012 23" as a triangle and an edge."""
    return hw.SimplicialComplex([tuple(map(int, word)) for word in text.split()])


def incidences(X):
    row = {edge: e for e, edge in enumerate(X.edges)}
    B1 = np.array([[v in edge for edge in X.edges] for v in X.vertices], dtype=int)
    B2 = np.zeros((len(X.edges), len(X.triangles)), dtype=int)
    for f, triangle in enumerate(X.triangles):
        for edge in combinations(triangle, 2):
            B2[row[edge], f] = 1
    return B1, B2


def dense_matrix(X, q):
    """P_eff; its entries are fractions or decimals if q is one."""
    kind = object if isinstance(q, Fraction | Decimal) else float
    B1, B2 = (B.astype(kind) for B in incidences(X))
    one = q**0
    inverse_dv = np.array([one / d if d else 0 * one for d in B1.sum(axis=1)])
    inverse_dt = np.array([one / d if d else 0 * one for d in B2.sum(axis=1)])
    active = (B2.sum(axis=1) > 0).astype(int)
    lower = (B1.T * inverse_dv) @ B1 / 2
    upper = (B2 @ B2.T) * inverse_dt / 3
    return lower * (1 - (1 - q) * active) + (1 - q) * upper * active


def dense_slem(P):
    return np.sort(np.abs(np.linalg.eigvals(P)))[-2]


def exact_inverse(matrix):
    size = len(matrix)
    work = np.hstack([matrix, np.eye(size, dtype=int).astype(object)])
    for k in range(size):
        pivot = next(i for i in range(k, size) if work[i, k])
        work[[k, pivot]] = work[[pivot, k]]
        work[k] = work[k] / work[k, k]
        for i in range(size):
            if i != k:
                work[i] = work[i] - work[i, k] * work[k]
    return work[:, size:]


def stationary_and_times(P):
    """Kemeny and Snell's fundamental matrix. times[j, i] is the mean time from i to j."""
    size = len(P)
    invert = exact_inverse if P.dtype == object else np.linalg.inv
    identity, uniform = np.eye(size, dtype=int), P[0, 0] ** 0 / size
    pi = invert(identity - P + uniform).sum(axis=1) / size
    Z = invert(identity - P + pi[:, None])
    return pi, (Z.diagonal()[:, None] - Z) / pi[:, None]


def pair_mean(times):
    return times.sum() / (len(times) * (len(times) - 1))


def strip(length):
    return hw.SimplicialComplex([(i, i + 1, i + 2) for i in range(length)])


def path(length):
    return hw.SimplicialComplex([(i, i + 1) for i in range(length)])


def necklace(length):
    """Triangles in a ring, touching only at vertices."""
    return hw.SimplicialComplex(
        [(2 * i, 2 * i + 1, (2 * i + 2) % (2 * length)) for i in range(length)]
    )


def hub(spokes):
    """One vertex with many bare edges, lone triangles, and a book of triangles on one edge."""
    bare = [(0, f"leaf {i}") for i in range(spokes)]
    lone = [(0, f"left {i}", f"right {i}") for i in range(spokes // 4)]
    return hw.SimplicialComplex([*bare, *lone, *((0, 1, f"page {i}") for i in range(spokes // 4))])


def ratchet(length):
    """A chain of lopsided cells, along which the walker drifts and pi falls exponentially."""
    cell = [(0, 1, 2), (1, 2, 3), (1, 3, 4), (2, 3, 4), (0, 5), (0, 6), (0, 7), (4, 8)]
    return hw.SimplicialComplex([[8 * i + v for v in s] for i in range(length) for s in cell])


simplices = st.lists(st.sets(st.integers(0, 7), min_size=2, max_size=4), min_size=1, max_size=8)
complexes = simplices.map(hw.SimplicialComplex)
connected = complexes.map(lambda X: X.largest_component()).filter(lambda X: len(X.edges) > 1)
weights = st.floats(0.01, 1)


def faces(X):
    return X.vertices, X.edges, X.triangles

"""Complexes whose face clusters have a chosen shape, laid at random in a complete graph."""

from collections.abc import Sequence
from itertools import combinations

import horwlib as hw
import numpy as np

Shape = Sequence[tuple[int, int, int]]


def ring(size: int) -> Shape:
    """A closed strip. Whatever its size, half of the edges are in two triangles."""
    if size < 5:  # too short to close, except round a hub
        return [(size, k, (k + 1) % size) for k in range(size)]
    return [(k, (k + 1) % size, (k + 2) % size) for k in range(size)]


def book(size: int, pages: int) -> Shape:
    """Some triangles on one spine, and the rest as a strip. The edges are 2 size + 1."""
    corners = [0, 1, *range(pages + 1, size + 2)]
    strip = zip(corners[1:], corners[2:], corners[3:], strict=False)
    return [*((0, 1, k) for k in range(2, pages + 2)), *strip]


def lay(
    n: int, shape: Shape, triangles: int, rng: np.random.Generator
) -> hw.SimplicialComplex:
    """Fill copies of a shape that share no edge, up to this many triangles.

    The corners start on random vertices. One whose edge is also another's moves to the
    vertex where it clashes least, until no clash is left.
    """
    corners = int(np.max(shape)) + 1
    copies = range(triangles // len(shape))
    faces = np.concatenate([np.array(shape) + corners * k for k in copies])
    sides = [pair for face in np.sort(faces) for pair in combinations(face, 2)]
    edges = np.unique(sides, axis=0)
    place = rng.integers(n, size=corners * len(copies))
    for _ in range(100_000):
        used = 2 * np.eye(n, dtype=int)  # an edge from a vertex to itself clashes
        for ends in (edges, edges[:, ::-1]):
            np.add.at(used, tuple(place[ends].T), 1)
        clashing = edges[used[tuple(place[edges].T)] > 1].ravel()
        if not len(clashing):
            graph = hw.random_complex(n, p=0)
            return hw.SimplicialComplex(
                [*graph.edges, *(place[faces] + 1).tolist()]
            )
        corner = rng.choice(clashing)
        others = edges[(edges == corner).any(axis=1)].sum(axis=1) - corner
        cost = (used[place[others]] > 0).sum(axis=0) + rng.gumbel(0, 0.2, n)
        cost[place[corner]] = np.inf
        place[corner] = cost.argmin()
    raise ValueError(f"{triangles} such triangles do not fit on {n} vertices")

"""The ensemble X(n, p): all edges on n vertices, and each triangle with probability p."""

from collections.abc import Iterator
from functools import lru_cache
from math import comb, sqrt

import numpy as np

from horwlib import _checks
from horwlib.complexes import SimplicialComplex, Skeleton
from horwlib.solvers.structure import choose_triangles


@lru_cache(maxsize=8)
def _complete_graph(n: int) -> Skeleton:
    return Skeleton(range(1, n + 1), np.column_stack(np.triu_indices(n, 1)).astype(np.uint32))


def check_point(n: object, p: object) -> tuple[int, float]:
    """Return n and p, if X(n, p) is within the limits."""
    size, density = _checks.whole("n", n, 2, _checks.MAX_VERTICES), _checks.probability("p", p)
    what = f"X({size}, {density:g}) has {{}} triangles on average"
    _checks.within(what, comb(size, 3) * density, _checks.MAX_TRIANGLES, "Lower n or p.")
    return size, density


def _draw(n: int, p: float, rng: np.random.Generator) -> SimplicialComplex:
    expected = comb(n, 3) * p
    sides, finished = np.empty((0, 3), np.uint32), expected == 0
    uniforms = rng.random(int(expected + 4 * sqrt(expected)) + 4)
    while not finished:
        sides, finished = choose_triangles(n, p, uniforms)
        if not finished:
            uniforms = np.concatenate([uniforms, rng.random(len(uniforms))])
    return SimplicialComplex._on(_complete_graph(n), sides)


def random_complex(n: int, p: float, seed: _checks.Seed = None) -> SimplicialComplex:
    """Draw one complex from X(n, p), at a cost that grows with the triangles drawn.

    Parameters
    ----------
    n
        The number of vertices, which are labelled 1, ..., n.
    p
        The probability of each triangle.
    seed
        A whole number or a NumPy generator. With None, every call differs.

    Examples
    --------
    >>> random_complex(n=6, p=1)
    <SimplicialComplex: 6 vertices, 15 edges, 20 triangles>
    """
    return _draw(*check_point(n, p), _checks.generator(seed))


def members(n: int, p: float, seed: int, indices: range) -> Iterator[SimplicialComplex]:
    """Yield some members of an ensemble. Each depends on the seed, n, p and its index alone."""
    point = np.random.SeedSequence(seed, spawn_key=(n, int(np.float64(p).view(np.uint64))))
    bits = np.random.Philox(point)
    rng, origin = np.random.Generator(bits), bits.state
    for index in indices:
        # Philox encrypts a counter, so each index owns a stream that is reached at no cost.
        origin["state"]["counter"][3] = index
        bits.state = origin
        yield _draw(n, p, rng)


def ensemble(n: int, p: float, realizations: int, seed: int = 0) -> Iterator[SimplicialComplex]:
    """Yield the very complexes that `sweep` averages over, one at a time.

    Examples
    --------
    >>> [len(X.edges) for X in ensemble(n=8, p=0.1, realizations=3)]
    [28, 28, 28]
    """
    indices = range(_checks.whole("realizations", realizations, 1))
    return members(*check_point(n, p), _checks.whole("seed", seed, 0), indices)

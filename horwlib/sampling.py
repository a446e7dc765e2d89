"""Random complexes: X(n, p), the thinnings of a given complex, and ensembles of one's own."""

import hashlib
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field
from functools import cached_property
from math import comb, sqrt
from typing import Any

import numpy as np

from horwlib import _checks
from horwlib.complexes import SimplicialComplex, bare_graph
from horwlib.solvers.structure import choose_triangles

Ensemble = Callable[[Any, float, np.random.Generator], SimplicialComplex]


@dataclass(frozen=True)
class Complete:
    """The family X(n, p)."""

    n: int

    @property
    def edges(self) -> int:
        return comb(self.n, 2)

    @property
    def key(self) -> str:
        return f"X({self.n})"

    def check(self, p: object) -> float:
        """Return p, if the complexes that it gives are within the limits."""
        density = _checks.probability("p", p)
        what = f"X({self.n}, {density:g}) has {{}} triangles on average"
        _checks.within(what, comb(self.n, 3) * density, _checks.MAX_TRIANGLES, "Lower n or p.")
        return density

    def largest_cluster(self, p: float) -> float:
        """Estimate from above: all the active edges, once the clusters percolate."""
        percolates = (self.n - 2) * p > 0.5
        return self.edges * (1 - (1 - p) ** (self.n - 2)) if percolates else 0

    def draw(self, p: float, rng: np.random.Generator) -> SimplicialComplex:
        expected = comb(self.n, 3) * p
        sides = np.empty((0, 3), np.uint32)
        finished = expected == 0
        # A triangle takes one number, so four standard deviations to spare nearly always suffice.
        uniforms = rng.random(int(expected + 4 * sqrt(expected)) + 4)
        while not finished:
            sides, finished = choose_triangles(self.n, p, uniforms)
            if not finished:
                uniforms = np.concatenate([uniforms, rng.random(len(uniforms))])
        return bare_graph(self.n).with_sides(sides)


@dataclass(frozen=True)
class Thinned:
    """The family of a given complex's skeleton with some of its triangles."""

    whole: SimplicialComplex

    @property
    def n(self) -> int:
        return len(self.whole.vertices)

    @property
    def edges(self) -> int:
        return len(self.whole.ends)

    @cached_property
    def key(self) -> str:
        X = self.whole
        parts = [repr(X.vertices).encode(), X.ends.tobytes(), X.sides.tobytes()]
        return "".join(hashlib.sha256(part).hexdigest() for part in parts)

    def check(self, p: object) -> float:
        """Return p, if it is a probability."""
        return _checks.probability("p", p)

    def largest_cluster(self, p: float) -> float:
        """Estimate from one draw."""
        return self.draw(p, np.random.default_rng(0)).clusters.largest

    def draw(self, p: float, rng: np.random.Generator) -> SimplicialComplex:
        sides = self.whole.sides
        return self.whole.with_sides(sides[rng.random(len(sides)) < p])


@dataclass(frozen=True)
class Custom:
    """The family that the caller's own function draws from."""

    function: Ensemble = field(compare=False)
    given: int | SimplicialComplex  # its first argument
    key = None  # nothing says exactly what the function does

    @property
    def n(self) -> int:
        return self.given if isinstance(self.given, int) else len(self.given.vertices)

    @property
    def edges(self) -> int:
        """A guess, which only sets the size of a chunk."""
        return comb(self.n, 2) if isinstance(self.given, int) else len(self.given.ends)

    def check(self, p: object) -> float:
        """Return p, if it is a probability."""
        return _checks.probability("p", p)

    def draw(self, p: float, rng: np.random.Generator) -> SimplicialComplex:
        # The same stream with a seed of its own, so that `spawn` too differs between members.
        state = rng.bit_generator.state
        bits = np.random.Philox([*state["state"]["key"], *state["state"]["counter"]])
        bits.state = state  # type: ignore[assignment]
        X = self.function(self.given, p, np.random.Generator(bits))
        if not isinstance(X, SimplicialComplex):
            raise TypeError(
                f"ensemble(n, p, rng) must return a SimplicialComplex, got {type(X).__name__}"
            )
        return X


Family = Complete | Thinned | Custom


def family_of(n: object, ensemble: Ensemble | None = None) -> Family:
    """Return X(n, p) for a number and its thinnings for a complex, unless `ensemble` is given."""
    if ensemble is not None:
        given = n if isinstance(n, SimplicialComplex) else _checks.whole("n", n, 2)
        return Custom(ensemble, given)
    if isinstance(n, SimplicialComplex):
        return Thinned(n)
    return Complete(_checks.whole("n", n, 2, _checks.MAX_VERTICES))


def complete_graph(n: int, triangles: Iterable[Iterable[int]] = ()) -> SimplicialComplex:
    """Join every pair of the vertices 1 to n, and fill some triangles of your choosing.

    Parameters
    ----------
    n
        The number of vertices.
    triangles
        The three corners of each triangle to be filled.

    Raises
    ------
    ValueError
        If a triangle is not three different vertices from 1 to n.

    Examples
    --------
    >>> complete_graph(4, triangles=[(1, 2, 3)]).triangle_degrees().tolist()
    [1, 1, 0, 1, 0, 0]
    """
    graph = random_complex(n, p=0)
    chosen = [tuple(corners) for corners in triangles]
    vertices = set(graph.vertices)
    for corners in chosen:
        if not len(corners) == len(vertices.intersection(corners)) == 3:
            raise ValueError(f"A triangle is three different vertices from 1 to {n}, got {corners}")
    return SimplicialComplex([*graph.edges, *chosen])


def random_complex(
    n: int | SimplicialComplex, p: float, seed: _checks.Seed = None
) -> SimplicialComplex:
    """Draw one complex from X(n, p), at a cost that grows with the triangles drawn.

    Parameters
    ----------
    n
        The number of vertices, which are labelled 1, ..., n. Or a complex, whose vertices and
        edges are all kept and whose triangles are thinned.
    p
        The probability of each triangle.
    seed
        A whole number or a NumPy generator. With None, every call differs.

    Returns
    -------
    SimplicialComplex
        The complex, which has every edge whether or not it lies in a triangle.

    Raises
    ------
    ValueError
        If `p` is no probability, `n` is not between 2 and 2,000, or more than five million
        triangles are to be expected.

    Examples
    --------
    >>> random_complex(n=6, p=1)
    <SimplicialComplex: 6 vertices, 15 edges, 20 triangles>
    """
    family = family_of(n)
    return family.draw(family.check(p), _checks.generator(seed))


def members(family: Family, p: float, seed: int, indices: range) -> Iterator[SimplicialComplex]:
    """Yield some members of an ensemble. Each depends on the family, p, the seed and its index."""
    p_as_integer = int(np.float64(p).view(np.uint64))
    point = np.random.SeedSequence(seed, spawn_key=(family.n, p_as_integer))
    bits = np.random.Philox(point)
    rng = np.random.Generator(bits)
    origin = bits.state
    for index in indices:
        # Philox encrypts a counter, so each index owns a stream that is reached at no cost.
        origin["state"]["counter"][3] = index
        bits.state = origin
        yield family.draw(p, rng)


def ensemble(
    n: int | SimplicialComplex, p: float, realizations: int, seed: int = 0
) -> Iterator[SimplicialComplex]:
    """Yield the very complexes that `sweep` averages over, one at a time.

    Parameters
    ----------
    n, p
        As for `random_complex`.
    realizations
        The number of complexes. A longer sequence begins with the shorter one.
    seed
        The whole number that `sweep` is given.

    Returns
    -------
    iterator of SimplicialComplex
        Each is drawn only when it is asked for.

    Raises
    ------
    ValueError
        Where `random_complex` does, or if `realizations` is below 1.

    Examples
    --------
    >>> [len(X.edges) for X in ensemble(n=8, p=0.1, realizations=3)]
    [28, 28, 28]
    """
    family = family_of(n)
    indices = range(_checks.whole("realizations", realizations, 1))
    return members(family, family.check(p), _checks.whole("seed", seed, 0), indices)

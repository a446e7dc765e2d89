"""Checks on arguments, and the sizes past which the library refuses to work."""

from numbers import Integral, Real

import numpy as np

MAX_VERTICES = 2_000  # of X(n, p), and of the dense chain on vertices
MAX_TRIANGLES = 5_000_000
MAX_SIMPLEX = 300  # vertices of a simplex, which then brings 4.5 million triangles
MAX_FACES = 100_000_000  # triangles of all the distinct simplices, repeats counted
MAX_LABELS = 2_000_000  # so that three indices fit in 64 bits
MAX_CLUSTER = 8_000  # edges in a face cluster whose dense inverse is needed
MAX_DENSE = 5_000  # edges, where a method holds whole edge-by-edge matrices
MAX_ARRAY = 50_000_000  # entries of any other array whose size the caller decides
MIN_Q = 1e-100  # times of order 1/q, and their products, must not overflow

Seed = int | np.random.Generator | np.random.SeedSequence | None


def probability(name: str, value: object) -> float:
    """Return `value` as a float in [0, 1]."""
    if type(value) is not float and (isinstance(value, bool) or not isinstance(value, Real)):
        raise TypeError(f"{name} must be a number in [0, 1], got {value!r}")
    number = float(value)
    if not 0 <= number <= 1:
        raise ValueError(f"{name} must lie in [0, 1], got {value}")
    return number + 0.0  # turns -0.0 into 0.0, so that both give the same seeds


def mixing(value: object) -> float:
    """Return `value` as a usable q."""
    q = probability("q", value)
    if 0 < q < MIN_Q:
        raise ValueError(f"q must be 0 or at least {MIN_Q:g}, got {q}")
    return q


def whole(name: str, value: object, least: int, most: int | None = None) -> int:
    """Return `value` as an int in [least, most]."""
    if isinstance(value, bool) or not isinstance(value, Integral):
        raise TypeError(f"{name} must be a whole number, got {value!r}")
    number = int(value)
    if number < least:
        raise ValueError(f"{name} must be at least {least}, got {number}")
    if most is not None and number > most:
        raise ValueError(f"{name} must be at most {most:,}, got {number:,}")
    return number


def within(what: str, size: float, limit: int, way_out: str = "") -> None:
    """Refuse a size past its limit; `what` is a phrase with `{}` for the size."""
    if size > limit:
        said = what.format(f"{round(size):,}")
        raise ValueError(f"{said}; the limit is {limit:,}. {way_out}".strip())


def not_a_graph(name: str, value: object) -> None:
    """Refuse a graph, over which a loop would quietly give the vertices."""
    if hasattr(value, "nodes") and hasattr(value, "edges"):
        kind = type(value).__name__
        raise TypeError(f"{name} cannot be a {kind}. Make a complex of it with to_complex().")


def generator(seed: Seed) -> np.random.Generator:
    """Return a local random generator; the global ones are never used."""
    if seed is None or isinstance(seed, np.random.Generator | np.random.SeedSequence):
        return np.random.default_rng(seed)
    return np.random.default_rng(whole("seed", seed, 0))

"""The points that a sweep visits, and how many complexes it draws at each."""

import re
from collections.abc import Callable, Iterable
from math import comb
from numbers import Real
from typing import TypeVar

import numpy as np

from horwlib import _checks
from horwlib.complexes import SimplicialComplex

Value = TypeVar("Value")
MAX_REALIZATIONS = 10_000_000


def axis(name: str, given: object, check: Callable[[object], Value]) -> list[Value]:
    """Return one value or several as a checked list."""
    _checks.not_a_graph(name, given)
    several = isinstance(given, Iterable) and not isinstance(given, str)
    values = [check(value) for value in (given if several else [given])]  # type: ignore[attr-defined]
    if not values:
        raise ValueError(f"{name} must have at least one value")
    if len(set(values)) < len(values):
        raise ValueError(f"{name} has a value more than once: {given}")
    return values


def density_for(d: object, n: object) -> float:
    """Return the p at which an edge on n vertices has d triangles on average."""
    if not isinstance(n, int):
        raise ValueError("d = (n - 2) p needs a number n of vertices. To thin a complex, give p.")
    if isinstance(d, bool) or not isinstance(d, Real):
        raise TypeError(f"d must be a number, got {d!r}")
    if not 0 <= float(d) <= n - 2:
        raise ValueError(f"d must lie between 0 and n - 2, which is {n - 2} at n={n}; got {d}")
    return float(d) / max(n - 2, 1) + 0.0  # the sum turns -0.0 into 0.0


def ensemble_size(realizations: int | str, n: int) -> int:
    """Return the number of complexes on n vertices; "180000/n" is rounded up."""
    if isinstance(realizations, str):
        budget = re.fullmatch(r"\s*(\d{1,12})\s*/\s*n\s*", realizations)
        if not budget:
            raise ValueError(
                f"realizations must be a whole number or a rule like '180000/n', "
                f"got {realizations!r}"
            )
        realizations = -(-int(budget[1]) // n)
    return _checks.whole("realizations", realizations, 1, MAX_REALIZATIONS)


def can_be_complete(n: int) -> bool:
    """Say whether the limit on the number of triangles allows p = 1 on n vertices."""
    return comb(n, 3) <= _checks.MAX_TRIANGLES


def p_grid(
    n: int | Iterable[int] | SimplicialComplex, q: float | Iterable[float] = 0.1, points: int = 33
) -> list[float]:
    """Return values of p, with 0 and 1, that resolve the peaks of all the observables.

    The peaks lie where (n - 2) p is between about q and a few. So the grid is logarithmic from
    well below that, and turns linear towards p = 1. Beyond 311 vertices it stops short of 1, at the
    limit on the number of triangles.

    Parameters
    ----------
    n, q
        The values that the grid must serve. The largest n and the smallest q shape it.
        A complex in the place of n gives a grid for thinning its triangles.
    points
        The number of values.

    Returns
    -------
    list of float
        The values in rising order, each rounded to three digits.

    Raises
    ------
    ValueError
        If `n` is below 3, `q` is no probability, or `points` is not between 3 and 200.

    Examples
    --------
    >>> p_grid(16, points=6)
    [0.0, 0.000536, 0.00849, 0.0593, 0.307, 1.0]
    """
    if isinstance(n, SimplicialComplex):
        triangles, degree = max(len(n.sides), 1), max(n.triangle_degrees().mean(), 1.0)
    else:
        size = max(axis("n", n, lambda value: _checks.whole("n", value, 3)))
        triangles, degree = comb(size, 3), size - 2
    trapping = min(0.1, *(value or 0.1 for value in axis("q", q, _checks.mixing)))
    points = _checks.whole("points", points, 3, 200)
    # The grid starts at a fraction of one triangle, and is sparse until traps begin to matter.
    top = 0.98 * _checks.MAX_TRIANGLES / triangles if triangles > _checks.MAX_TRIANGLES else 1
    fine = np.geomspace(min(0.015 / degree, 0.3 / triangles), top, 4000)
    position = 0.35 * np.log(fine) + 0.65 * np.log(fine + 0.3 * trapping / degree) + fine
    grid = np.interp(np.linspace(position[0], position[-1], points - 1), position, fine)
    return [0.0, *(float(f"{value:.3g}") for value in grid)]

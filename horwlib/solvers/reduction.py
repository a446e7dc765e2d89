"""Absorbing chains by state reduction, with no subtraction.

Gaussian elimination finds the chance of leaving a state as 1 minus the chance of staying, and
loses its digits when the two are close. Adding up the ways to leave instead (Grassmann, Taksar
and Heyman) keeps every entry accurate to rounding, however slowly the chain mixes.
"""

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy import sparse

from horwlib.solvers.jit import Floats, kernel

BLOCK = 48  # above this size, matrix products are faster than the loops


@kernel
def eliminate(moves: Floats, leak: Floats) -> None:
    """Replace `moves` by (I - moves)^-1, given what each column lacks of 1; spends `leak`."""
    size = len(moves)
    for k in range(size):
        leaving = leak[k]
        for i in range(k + 1, size):
            leaving += moves[i, k]
        pivot = moves[k]
        pivot[k] = 1.0
        for j in range(size):
            pivot[j] /= leaving
        for j in range(k + 1, size):
            leak[j] += leak[k] * pivot[j]
        for i in range(size):
            row, weight = moves[i], moves[i, k]
            if i != k and weight != 0.0:
                row[k] = 0.0
                for j in range(size):
                    row[j] += weight * pivot[j]


def visits(moves: Floats, leak: Floats) -> Floats:
    """Return (I - moves)^-1: the mean number of visits to each row's state before leaking."""
    if len(moves) <= BLOCK:
        result = np.array(moves, order="C")
        eliminate(result, leak.copy())
        return result
    a, b = slice(len(moves) // 2), slice(len(moves) // 2, None)
    first = visits(moves[a, a], leak[a] + moves[b, a].sum(axis=0))
    detour = first @ moves[a, b]
    result = np.empty(moves.shape)
    result[b, b] = visits(moves[b, b] + moves[b, a] @ detour, leak[b] + leak[a] @ detour)
    result[b, a] = result[b, b] @ (moves[b, a] @ first)
    result[a, b] = detour @ result[b, b]
    result[a, a] = first + detour @ result[b, a]
    return result


def all_passage_times(moves: Floats, duration: Floats) -> Floats:
    """Return the mean time from each column's state to each row's, in an irreducible chain.

    A move out of state i takes `duration[i]` on average. Each half of the states in turn is
    folded into the other, so that all targets together cost O(size^3).
    """
    times = np.zeros(moves.shape)
    if len(moves) > 1:
        a, b = slice(len(moves) // 2), slice(len(moves) // 2, None)
        for keep, drop in ((a, b), (b, a)):
            stay = visits(moves[drop, drop], moves[keep, drop].sum(axis=0))
            landing, delay = moves[keep, drop] @ stay, duration[drop] @ stay
            times[keep, keep] = all_passage_times(
                moves[keep, keep] + landing @ moves[drop, keep],
                duration[keep] + delay @ moves[drop, keep],
            )
            times[keep, drop] = delay + times[keep, keep] @ landing
    return times


def times_to(matrix: sparse.csr_array, target: int) -> Floats:
    """Return the mean time from each state to `target`; infinite where arrival is not certain."""
    from scipy.sparse.csgraph import dijkstra  # slow to import, seldom needed

    # Read as a graph, the matrix leads from a state back to those that can precede it.
    moving = np.arange(matrix.shape[0]) != target
    backwards = sparse.csr_array(matrix.multiply(moving.astype(float)))
    backwards.eliminate_zeros()

    def can_reach(states: ArrayLike) -> NDArray[np.bool_]:
        distance: Floats = dijkstra(backwards, indices=states, unweighted=True, min_only=True)
        return np.isfinite(distance)

    lost = np.flatnonzero(~can_reach([target]))
    sure = np.flatnonzero(moving & ~can_reach(lost) if len(lost) else moving)
    columns = matrix[:, sure].toarray()
    times = np.where(moving, np.inf, 0.0)
    times[sure] = visits(columns[sure], columns[target]).sum(axis=0)
    return times

"""The stationary state of a complex too large to factorise, by GMRES."""

import numpy as np

from horwlib.solvers.jit import Floats
from horwlib.solvers.stepping import Operator, step

TOLERANCE = 1e-11  # on the relative change of every entry
MIN_Q = 1e-4  # below it, a wrong split between clusters could hide in the rounding


def stationary(walk: Operator) -> Floats | None:
    """Return pi for an irreducible walk, or None if refinement does not settle every entry.

    A small residual proves little when the walk mixes slowly. So the residual equation is
    solved again and again, until the correction itself is negligible.
    """
    from scipy.sparse.linalg import LinearOperator, gmres  # slow to import, seldom needed

    def deficit(vector: Floats) -> Floats:
        moved = np.array(vector)
        step(walk, moved)
        return vector - moved + vector.mean()

    edges = len(walk[0])
    system = LinearOperator((edges, edges), matvec=deficit, dtype=float)
    state = np.full(edges, 1 / edges)
    for _ in range(6):
        residual = 1 / edges - deficit(state)
        correction, failed = gmres(system, residual, rtol=1e-7, restart=60, maxiter=40)
        state += correction
        if failed:
            break
        if np.all(np.abs(correction) < TOLERANCE * state):
            return state / state.sum()
    return None

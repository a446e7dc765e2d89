"""The MFPT as a trace, estimated with random probes.

Let S take a source z that sums to zero to x / pi, less its mean, where (I - P) x = z. Then

    MFPT = trace(S) / (E - 1).

For random signs z, z.Sz has that trace as its mean. A few slow modes would make it skewed, so that
its scatter understates its error. So they are found first and summed exactly, and only the rest is
probed (the method Hutch++).
"""

from collections.abc import Callable
from math import ceil, hypot, sqrt
from typing import NamedTuple

import numpy as np

from horwlib.solvers.jit import Floats

MAX_MODES = 64


class Estimate(NamedTuple):
    """A value and its standard error, which is 0 if the value is exact."""

    mean: float
    sem: float


def mfpt(
    solve: Callable[[Floats], Floats],
    pi: Floats,
    residual: float,
    affordable: Callable[[], float],
    tolerance: float,
    rng: np.random.Generator,
    thorough: bool = False,
) -> Estimate:
    """Estimate the MFPT to a relative `tolerance`, or raise ArithmeticError.

    `solve` leaves the relative `residual`, and `affordable` tells how often it may be called.
    Where solves are cheap, `thorough` starts with more modes and more probes.
    """
    edges = len(pi)
    modes, known = np.full((1, edges), edges**-0.5), 0.0  # the first only removes the mean

    def probe() -> Floats:
        signs = rng.choice([-1.0, 1.0], edges)
        return signs - modes @ signs @ modes

    for more in (16, MAX_MODES - 16) if thorough else (4, 12, MAX_MODES - 16):
        # Less the step that every walker takes, a solution leans towards the slow modes.
        leaning = [
            (solve(z) - z) / pi for z in (probe() for _ in range(min(more, edges - len(modes))))
        ]
        found = np.linalg.qr(np.vstack([modes, *leaning]).T)[0].T[len(modes) :]
        modes = np.vstack([modes, found])
        known += sum(mode @ (solve(mode) / pi) for mode in found)

        values, count = list[float](), 64 if thorough else 16 if edges > 100_000 else 32
        while True:
            for z in (probe() for _ in range(count - len(values))):
                values.append(float(z @ (solve(z) / pi)))
            mean = known + np.mean(values)
            # The divisor widens the error as Student's law does; the solves' own error joins it.
            sem = hypot(np.std(values) / sqrt(count - 3), residual * mean)
            if sem <= tolerance * mean:
                return Estimate(float(mean / (edges - 1)), sem / (edges - 1))
            needed = count * 1.3 * min(sem / mean / tolerance, 1e9) ** 2
            if needed > 8 * len(modes) + count and len(modes) <= MAX_MODES < affordable() / 4:
                break  # more modes are the cheaper way
            if needed > affordable():
                raise ArithmeticError(f"it would take about {needed:.1g} probes")
            count = ceil(needed)
    raise ArithmeticError("the probes do not settle")

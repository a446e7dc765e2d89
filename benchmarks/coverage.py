"""How often the estimate's error bar holds the exact MFPT, with the estimator forced."""

from collections.abc import Callable, Sequence
from functools import partial

import numpy as np
import pandas as pd

import horwlib as hw
from benchmarks.shapes import KINDS, draw
from horwlib import estimation


def scores(
    kind: str,
    count: int,
    method: Callable[..., hw.Estimate] = estimation.probe,
    weights: Sequence[float] = (1e-6, 1e-3, 0.01, 0.1, 0.5, 1),
) -> pd.Series:
    """Return the errors, in units of their own sem."""
    rng, found = np.random.default_rng(1), []
    for _ in range(count):
        walk = hw.EdgeWalk(draw(kind, rng), rng.choice(weights))
        mean, sem = method(walk.complex, walk.q, 0.01, rng)
        found.append((mean - walk.mfpt()) / sem)
    return pd.Series(found)


if __name__ == "__main__":
    patient = partial(estimation.by_gmres, restarts=10)
    rows = {kind: partial(scores, kind, 200) for kind in KINDS}
    rows["barbell, by GMRES alone"] = partial(scores, "barbell", 100, patient, [0.1, 0.5, 1])
    for kind, work in rows.items():
        errors = work()
        within = ", ".join(f"{(errors.abs() < k).mean():.1%}" for k in (1, 2, 3))
        print(f"{kind}: {within} within 1, 2, 3 sem; at most {errors.abs().max():.1f}", flush=True)

"""Compare λ*, IPR and MFPT with dense algebra on many random complexes."""

import sys
from itertools import combinations

import numpy as np
import pandas as pd
from joblib import Parallel, delayed

import horwlib as hw
from benchmarks import baselines
from tests import oracles

# Absolute for λ*, and relative for the others, among which is the gap 1 - λ*.
TOLERANCES = {"slem": 1e-9, "gap": 1e-8, "ipr": 1e-9, "mfpt": 1e-9}


def draw(seed: int) -> tuple[str, hw.EdgeWalk]:
    """Return one case: mostly X(n, p), otherwise a shape that mixes slowly, with faces missing."""
    rng = np.random.default_rng(seed)
    q = float(rng.choice([0.1, 0.5, 0.9, 1, rng.uniform(0.01, 1), 10 ** rng.uniform(-3, -1)]))
    family = str(
        rng.choice(["X(n, p)", "strip", "hub", "necklace", "sparse"], p=[0.8] + [0.05] * 4)
    )
    if family == "X(n, p)":
        n = int(rng.choice([8, 16, 32, *rng.integers(4, 25, 9)]))
        p = rng.choice(
            [0, 1, rng.random(), min(1, 10 ** rng.uniform(-2, 1) / (n - 2))],
            p=[0.02, 0.02, 0.16, 0.8],
        )
        return family, hw.EdgeWalk(hw.random_complex(n, p, rng), q)
    size = int(rng.integers(8, 100))
    if family == "sparse":
        faces = [rng.choice(size, 3, replace=False).tolist() for _ in range(size // 2)]
        whole = hw.SimplicialComplex([*faces, *combinations(range(5), 2)]).largest_component()
    else:
        whole = getattr(oracles, family)(size)
    share = rng.choice([1, rng.random()])
    kept = [face for face in whole.triangles if rng.random() < share]
    return family, hw.EdgeWalk(hw.SimplicialComplex([*whole.edges, *kept]), max(q, 0.01))


def compare(seed: int) -> dict[str, object]:
    """Return the errors on one case, and whether its second eigenvalue is complex or repeated."""
    family, walk = draw(seed)
    P = walk.transition_matrix().toarray()
    *_, third, second, _ = sorted(np.linalg.eigvals(P), key=abs)
    error = abs(walk.slem() - abs(second))
    return {
        "family": family,
        "complex": abs(second.imag) > 1e-9,
        "repeated": abs(second - third) < 1e-12,
        "slem": error,
        "gap": error / (1 - abs(second)),
        "ipr": abs(walk.ipr() / baselines.ipr_dense(P) - 1),
        "mfpt": abs(walk.mfpt() / baselines.mfpt_dense(P) - 1),
    }


def main(cases: int) -> int:
    table = pd.DataFrame(Parallel(-1)(delayed(compare)(seed) for seed in range(cases)))
    summary = dict.fromkeys(("complex", "repeated"), "sum") | dict.fromkeys(TOLERANCES, "max")
    print(table.groupby("family").agg({"family": "size"} | summary).to_string(float_format="%.0e"))
    beyond = table[~(table[list(TOLERANCES)] <= pd.Series(TOLERANCES)).all(axis=1)]
    print(f"{len(beyond)} of {cases:,} cases are beyond the tolerances")
    if len(beyond):
        print(beyond.to_string())
    return int(len(beyond) > 0)


if __name__ == "__main__":
    sys.exit(main(int(sys.argv[1]) if sys.argv[1:] else 20_000))

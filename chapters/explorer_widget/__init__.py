"""The explorer: numbers from horwlib, shown by a small script that needs no kernel."""

import json
from collections.abc import Sequence
from importlib.resources import files
from itertools import combinations
from typing import Any

import numpy as np
import pandas as pd
from horwlib.complexes import SimplicialComplex
from horwlib.walk import EdgeWalk
from IPython.display import HTML, display

__all__ = ["growing_complex", "show"]


def growing_complex(
    n: int, p: Sequence[float], seed: int
) -> list[SimplicialComplex]:
    """Return a complex of X(n, p) for each p, such that raising p only ever adds triangles."""
    edges, faces = (list(combinations(range(1, n + 1), size)) for size in (2, 3))
    thresholds = dict(
        zip(faces, np.random.default_rng(seed).random(len(faces)), strict=True)
    )
    return [
        SimplicialComplex(edges + [f for f in faces if thresholds[f] < d])
        for d in p
    ]


def _rounded(values: Any) -> list[float]:
    return [float(f"{value:.6g}") for value in values]


def show(complexes: Sequence[SimplicialComplex], curves: pd.DataFrame) -> None:
    """Display the explorer.

    `curves` holds the sweeps of "slem", "ipr" and "mfpt", told apart by a column `observable`;
    `complexes` has one complex for each of their values of p, in rising order.
    """
    curves = curves.sort_values(["q", "p"])
    p, q = sorted(set(curves["p"])), sorted(set(curves["q"]))
    walks = [[EdgeWalk(X, weight) for X in complexes] for weight in q]
    observables = {
        name: {
            "own": [
                _rounded(getattr(walk, name)() for walk in row) for row in walks
            ],
            "mean": [_rounded(rows["mean"]) for _, rows in table.groupby("q")],
            "sem": [_rounded(rows["sem"]) for _, rows in table.groupby("q")],
        }
        for name, table in curves.groupby("observable")
    }
    first = complexes[0]
    data = {
        "n": len(first.vertices),
        "p": p,
        "q": q,
        "edges": first.edges,
        "triangles": [X.triangles for X in complexes],
        "pi": [[_rounded(walk.stationary()) for walk in row] for row in walks],
        "observables": observables,
    }
    html, css, script = (
        files(__name__).joinpath(f"explorer.{kind}").read_text("utf-8")
        for kind in ("html", "css", "js")
    )
    markup = html.replace(
        "DATA", json.dumps(data, separators=(",", ":"), allow_nan=False)
    )
    display(HTML(f"<style>{css}</style>{markup}<script>{script}</script>"))

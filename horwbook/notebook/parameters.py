"""What each chapter's parameters may be, and what the presets make them.

Defaults and meanings stand in the notebooks' parameters cells; the defaults are the `standard`
preset.
"""

from collections.abc import Mapping
from typing import Any

import numpy as np

from horwbook.errors import UsageError
from horwbook.notebook.kinds import (
    Automatic,
    Choice,
    Flag,
    Kind,
    Names,
    Number,
    Pair,
    Realizations,
    Several,
    Text,
    Whole,
)
from horwlib.ensembles import Survival, p_grid
from horwlib.ensembles.grid import ensemble_size
from horwlib.ensembles.observables import Observable
from horwlib.ensembles.tables import plan
from horwlib.formats.reading import FORMATS

Values = dict[str, Any]
SURVIVAL_TIMES = 121  # at which the ensemble's curve is tabulated


def _whole(least: int, most: int) -> Number:
    return Whole(least, most)


_ANY, _POSITIVE = Number(0, 1), Number(1e-6, 1)
_SEED = {"seed": _whole(0, 2**63 - 1)}
_ENSEMBLE = {"realizations": Realizations(), **_SEED}
_GRID = {"p": Automatic(Several(_ANY, 200)), "points": _whole(3, 200)}
_CURVES = {**_GRID, "log_p": Flag(), **_ENSEMBLE}
_SIZES = Several(_whole(4, 200), 8)

# Chapters that read other chapters' tables.
NEEDS = {"claims": ("model", "complete", "structure", "spectrum", "ipr", "mfpt", "survival", "q0")}

KINDS: dict[str, dict[str, Kind]] = {
    "intro": {"n": _whole(4, 100), "q": _POSITIVE, **_CURVES},
    "model": {
        "n": _whole(4, 40),
        "p": _ANY,
        "q": Number(1e-3, 1),
        "checks": _whole(1, 50),
        **_SEED,
    },
    "complete": {"n": _whole(4, 64), "q": _ANY},
    "structure": {"n": _SIZES, "theory_n": Automatic(_whole(4, 200)), **_CURVES},
    "spectrum": {"n": _SIZES, "q": Several(_ANY, 6), **_CURVES},
    "ipr": {"n": _whole(4, 200), "q": Several(_POSITIVE, 6), **_CURVES},
    "mfpt": {
        "n": _whole(4, 100),
        "q": Several(_POSITIVE, 8),
        "map_points": _whole(2, 60),
        **_CURVES,
    },
    "survival": {
        "n": _whole(4, 64),
        "p": Several(_ANY, 6),
        "q": _POSITIVE,
        "source": Pair(),
        "target": Automatic(Pair()),
        "steps": Automatic(_whole(1, 1_000_000)),
        "walkers": _whole(1, 1_000_000),
        **_ENSEMBLE,
    },
    "q0": {"n": _SIZES, **_CURVES},
    "explorer": {"vertices": _whole(4, 12), "q": Several(_POSITIVE, 12), **_GRID, **_ENSEMBLE},
    "primer": {"q": _ANY},
    "own_data": {
        "path": Automatic(Text()),
        "q": Several(_POSITIVE, 6),
        **_CURVES,
        "realizations": Automatic(Realizations()),
        "mfpt_up_to": _whole(0, 10**6),
        "format": Automatic(Choice(FORMATS)),
        "header": Automatic(Flag()),
        "skip": _whole(0, 10**9),
        "delimiter": Automatic(Text()),
        "ignore": Automatic(Names()),
        "encoding": Automatic(Text()),
    },
    "claims": {"chapter": Automatic(Choice(NEEDS["claims"]))},
    "bottleneck": {
        "n": Several(_whole(4, 128), 8),
        "q": Several(Number(1e-3, 1), 4),
        "degrees": Several(Number(1e-3, 50), 40),
        "mfpt_up_to": _whole(4, 100),
        "population": _whole(1000, 200_000),
        **_ENSEMBLE,
    },
}

PRESETS: dict[str, dict[str, Values]] = {
    "quick": {
        "intro": {"realizations": 40, "points": 25},
        "model": {"checks": 5},
        "explorer": {"realizations": 30},
        "own_data": {"realizations": 8, "points": 13},
        "structure": {"realizations": 50, "points": 25},
        "spectrum": {"realizations": "480/n", "points": 25},
        "ipr": {"realizations": 80, "points": 25},
        "mfpt": {"realizations": 50, "points": 25, "map_points": 7},
        "survival": {"realizations": 100, "walkers": 2000},
        "q0": {"realizations": 80, "points": 25},
        "bottleneck": {"n": [8, 16, 32], "realizations": "256/n", "population": 1000},
    },
    "standard": {},
    "paper": {
        "structure": {"realizations": 5000},
        "spectrum": {"realizations": "180000/n"},
        "ipr": {"realizations": 10_000},
        "mfpt": {"realizations": 5000, "map_points": 19},
        "survival": {"realizations": 5000, "walkers": 100_000},
        "q0": {"realizations": 10_000},
        "bottleneck": {"realizations": "3072/n", "population": 40_000},
    },
}

# The largest sweep of a chapter, where it is not a merely structural one.
_OBSERVABLES = {"intro": "mfpt", "spectrum": "slem", "ipr": "ipr", "mfpt": "mfpt"}


def settle(chapter: str, given: Mapping[str, Any]) -> Values:
    """Check a chapter's values, alone and together, and fill in those that follow from others."""
    kinds = KINDS.get(chapter, {})
    try:
        values = {k: kinds[k].read(k, value) if k in kinds else value for k, value in given.items()}
        _derive(values)
        if {"n", "realizations"} <= kinds.keys():
            _check_size(chapter, values)
    except ValueError as error:
        raise UsageError(f"Chapter {chapter}: {error}") from None
    return values


def _derive(values: Values) -> None:
    if {"n", "points"} <= values.keys() and values.get("p", 0) is None:
        values["p"] = p_grid(values["n"], values.get("q", 0.1), values["points"])
    if (
        "degrees" in values
        and values["degrees"][0] > (n := min(*values["n"], values["mfpt_up_to"])) - 2
    ):
        raise ValueError(f"degrees needs a value of at most {n - 2}, the most that n = {n} allows")
    if values.get("theory_n", 0) is None:
        values["theory_n"] = 16 if 16 in values["n"] else values["n"][len(values["n"]) // 2]
    if "source" in values and "target" in values:
        n = values["n"]
        values["target"] = values["target"] or (n - 1, n)
        for name in ("source", "target"):
            if max(values[name]) > n:
                raise ValueError(f"{name} is {values[name]}, but the vertices are 1 to n = {n}")
        if values["source"] == values["target"]:
            raise ValueError(f"source and target must differ, and both are {values['source']}")


def _check_size(chapter: str, values: Values) -> None:
    n, realizations = values["n"], values["realizations"]
    if ensemble_size(realizations, int(np.max(n))) < 2:
        raise ValueError(f"realizations is {realizations}, and a standard error needs at least 2")
    observable = Observable.of(_OBSERVABLES.get(chapter, "inactive_fraction"))
    if chapter == "survival":
        times = tuple(range(SURVIVAL_TIMES))
        observable = Observable.of(Survival(values["source"], values["target"], times))
    p = values["p"] if "p" in values else [d / 200 for d in values["degrees"]]
    plan(observable, n, p, values.get("q"), realizations, values["seed"])

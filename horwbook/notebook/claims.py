"""What a claim is, and the saved tables by which it is judged."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from horwbook.notebook.peaks import SIGNIFICANT
from horwbook.notebook.records import read_json

VERDICTS = (
    "reproduced",
    "reproduced with a qualification",
    "not reproduced",
    "not tested by this run",
)
YES, QUALIFIED, NO, UNTESTED = VERDICTS
Finding = tuple[str, str]  # a verdict, and what was measured
MIN_REALIZATIONS = 10  # below it a standard error is itself too uncertain

# Where each table is made, and the place that shows it.
TABLES = {
    "propositions": ("model", "model.ipynb"),
    "benchmark": ("complete", "complete.ipynb#fig-complete"),
    "law": ("structure", "structure.ipynb#fig-degrees"),
    "fig2": ("structure", "structure.ipynb#fig-fig2"),
    "fig3": ("spectrum", "spectrum.ipynb#fig-fig3"),
    "fig4": ("ipr", "ipr.ipynb#fig-fig4"),
    "fig5": ("mfpt", "mfpt.ipynb#fig-fig5"),
    "fig6": ("survival", "survival.ipynb#fig-fig6"),
    "shape": ("survival", "survival.ipynb#fig-single"),
    "fig7": ("q0", "q0.ipynb#fig-fig7"),
}


class Untested(Exception):
    """This run cannot decide a claim; the message says why."""


class Evidence:
    """The tables in a folder of results, each read once."""

    def __init__(self, folder: Path) -> None:
        self.folder = folder
        self.tables: dict[str, pd.DataFrame] = {}

    def __getitem__(self, name: str) -> pd.DataFrame:
        if name not in self.tables:
            path = self.folder / TABLES[name][0] / f"{name}.csv"
            if not path.is_file():
                raise Untested(f"The chapter {TABLES[name][0]} has not been run in this folder.")
            self.tables[name] = pd.read_csv(path)
            self.tables[name].attrs = read_json(path.with_suffix(".json"))
        return self.tables[name]


@dataclass(frozen=True)
class Claim:
    """A paraphrase, and a test that takes the tables named in `tables`."""

    name: str
    section: str
    tables: str
    text: str
    criterion: str
    test: Callable[..., Finding]

    @property
    def chapters(self) -> tuple[str, ...]:
        return tuple(dict.fromkeys(TABLES[name][0] for name in self.tables.split()))

    def judge(self, evidence: Evidence) -> dict[str, str]:
        """Return the claim's record."""
        try:
            verdict, measured = self.test(*(evidence[name] for name in self.tables.split()))
        except Untested as reason:
            verdict, measured = UNTESTED, str(reason)
        return {
            "id": self.name,
            "claim": self.text,
            "section": self.section,
            "criterion": self.criterion,
            "measured": measured,
            "verdict": verdict,
            "chapter": self.chapters[0],
            "figure": TABLES[self.tables.split()[0]][1],
        }


def need(condition: Any, what: str) -> None:
    """Leave the claim untested unless the run has what it needs."""
    if not condition:
        raise Untested(f"It needs {what}.")


def select(table: pd.DataFrame, query: str, what: str) -> pd.DataFrame:
    """Return the rows that are within the claim's scope, and have a usable error."""
    rows = table.query(query)
    need(len(rows), what)
    need(rows["realizations"].min() >= MIN_REALIZATIONS, f"{MIN_REALIZATIONS} realizations or more")
    return rows


def whole_curves(table: pd.DataFrame, query: str, what: str) -> pd.DataFrame:
    """Like `select`, for curves that must run from p = 0 to 1 without stepping over a peak."""
    rows = select(table, query, what)
    for n, curve in rows.groupby("n"):
        p = np.unique(curve["p"])
        steps = np.log(np.clip((n - 2) * p, 0.05, 5))
        fine = p[0] == 0 and p[-1] == 1 and np.diff(steps).max() < np.log(2.5)
        need(fine, "a grid from p = 0 to 1, in steps of less than a factor 2.5 around the peaks")
    return rows


def exceeds(difference: Any, error: Any) -> bool:
    """Say whether every difference is positive; if noise hides the answer, leave it untested."""
    difference, margin = np.asarray(difference), SIGNIFICANT * np.asarray(error)
    if np.all(difference > margin):
        return True
    need(np.any(~(difference > -margin)), "more realizations: the result is within the noise")
    return False


def verdict(holds: Any, holds_in_part: Any = False) -> str:
    """Name the outcome."""
    return YES if holds else QUALIFIED if holds_in_part else NO


def each(parts: Iterable[str]) -> str:
    """Join the measurements of several cases."""
    return "; ".join(parts) + "."

"""The paper's thesis, tested on a complex in which all edges are alike."""

import pandas as pd

from horwbook.notebook.claims import Claim, Finding, each, exceeds, select, verdict
from horwbook.notebook.prose import pm

_NAMES = {"slem": "the eigenvalue", "ipr": "E · IPR", "mfpt": "MFPT / E"}


def _needs_heterogeneity(name: str, section: str, text: str, *observables: str) -> Claim:
    def test(table: pd.DataFrame) -> Finding:
        rows = select(table, f"q <= 0.5 and observable in {list(observables)}", "q of at most 1/2")
        margins = (rows["mean"] - rows["bare"]) / 2 - (rows["steiner"] - rows["bare"])
        holds = list(map(exceeds, margins, rows["sem"] / 2))
        values = each(
            f"{_NAMES[r.observable]}: {r.bare:.3g}, {pm(r.mean, r.sem)} and {r.steiner:.3g}"
            for r in rows.itertuples()
        )
        measured = (
            f"The bare graph, the ensemble's peak and the Steiner system, in which every edge "
            f"has one triangle, for {values}"
        )
        return verdict(all(holds), any(holds)), measured

    criterion = (
        "A complex with equal triangle degrees shows less than half of the ensemble's rise over "
        "the bare graph."
    )
    return Claim(name, section, "steiner", text, criterion, test)


CLAIMS = [
    _needs_heterogeneity(
        "thesis",
        "I, VII",
        "Heterogeneity of the triangle degrees is the origin of slow transport and relaxation.",
        "mfpt",
        "slem",
    ),
    _needs_heterogeneity(
        "thesis-ipr", "VI B, VII", "Heterogeneity is what localizes the walker.", "ipr"
    ),
]

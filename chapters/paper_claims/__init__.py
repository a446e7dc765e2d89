"""The paper's checkable claims, judged from the tables that the chapters saved."""

from pathlib import Path

from horwbook.notebook.claims import UNTESTED, Claim, Evidence, badge, summary, tabulate
from horwbook.notebook.records import RESULTS
from horwbook.notebook.run import Run
from paper_claims import exact, peaks, singular, structure, thesis, transport

__all__ = ["judge", "summary", "tabulate", "verdicts_of"]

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
    "steiner": ("thesis", "thesis.ipynb"),
}

CLAIMS: list[Claim] = [
    *exact.CLAIMS,
    *structure.CLAIMS,
    *peaks.CLAIMS,
    *transport.CLAIMS,
    *singular.CLAIMS,
    *thesis.CLAIMS,
]


def judge(folder: Path = RESULTS) -> list[dict[str, str]]:
    """Return a record for each claim, from the chapters' tables in `folder`. Nothing is swept."""
    evidence = Evidence(folder, TABLES)
    return [claim.judge(evidence) for claim in CLAIMS]


def verdicts_of(chapter: str | Run, folder: Path = RESULTS) -> str:
    """List the claims of a chapter or its run, with the verdicts that rest on its tables alone."""
    name, used = (
        (chapter, None) if isinstance(chapter, str) else (chapter.chapter, chapter.parameters)
    )
    evidence, lines, needs = Evidence(folder, TABLES, used), [], []
    for claim in CLAIMS:
        if evidence.chapters(claim) == [name]:
            record = claim.judge(evidence)
            lines.append(f"- {claim.text} {badge(record['verdict'])}")
            if record["verdict"] == UNTESTED:
                needs.append(record["measured"].removeprefix("It needs ").removesuffix("."))
        elif evidence.chapters(claim)[0] == name:
            lines.append(
                f"- {claim.text} *This takes several chapters; see [its verdict](claims.ipynb).*"
            )
    if needs:
        lines.append(
            f"\nThe untested claims need a case that this run lacks (the first needs {needs[0]}), "
            f"and `horw run {name}` with its defaults tests them all."
        )
    return "\n".join(["The paper's claims, as [judged](claims.ipynb) on this run:", "", *lines])

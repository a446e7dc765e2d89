"""The paper's checkable claims, judged from the tables that the chapters saved."""

from collections import Counter
from collections.abc import Iterable, Mapping
from pathlib import Path

from horwbook.notebook.claims import VERDICTS, Claim, Evidence
from horwbook.notebook.prose import grid, listing
from horwbook.notebook.records import RESULTS
from paper_claims import exact, peaks, singular, structure, transport

__all__ = ["judge", "summary", "tabulate", "verdicts_of"]

CLAIMS: list[Claim] = [
    *exact.CLAIMS,
    *structure.CLAIMS,
    *peaks.CLAIMS,
    *transport.CLAIMS,
    *singular.CLAIMS,
]
Record = Mapping[str, str]


def judge(folder: Path = RESULTS) -> list[dict[str, str]]:
    """Return a record for each claim, from the chapters' tables in `folder`. Nothing is swept."""
    evidence = Evidence(folder)
    return [claim.judge(evidence) for claim in CLAIMS]


def _badge(verdict: str) -> str:
    return f'<b class="verdict verdict-{VERDICTS.index(verdict)}">{verdict}</b>'


def summary(records: Iterable[Record]) -> str:
    """Count the verdicts, in a sentence."""
    counts = Counter(record["verdict"] for record in records)
    parts = listing(f"**{counts[verdict]}** {verdict}" for verdict in VERDICTS if counts[verdict])
    return f"Of {counts.total()} claims, this run finds {parts}."


def tabulate(records: Iterable[Record]) -> str:
    """Write records as a Markdown table."""

    def by_case(measured: str) -> str:
        return measured.replace(", for ", ":<br>").replace("; ", "<br>").replace(" − ", "\xa0−\xa0")

    rows = [
        [
            f"{r['claim']}<br>Paper: {r['section']}. See [the evidence]({r['figure']}).",
            f"*Criterion.* {r['criterion']}<br>*Measured.* {by_case(r['measured'])}",
            _badge(r["verdict"]),
        ]
        for r in records
    ]
    return grid(["Claim", "Test", "Verdict"], rows)


def verdicts_of(chapter: str, folder: Path = RESULTS) -> str:
    """List a chapter's claims, with the verdicts that rest on its own tables alone."""
    evidence, lines = Evidence(folder), []
    for claim in CLAIMS:
        if claim.chapters == (chapter,):
            lines.append(f"- {claim.text} {_badge(claim.judge(evidence)['verdict'])}")
        elif claim.chapters[0] == chapter:
            lines.append(
                f"- {claim.text} *This takes several chapters; see [its verdict](claims.ipynb).*"
            )
    return "\n".join(["The paper's claims, as [judged](claims.ipynb) on this run:", "", *lines])

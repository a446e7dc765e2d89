"""The lists of verdicts that earlier releases import from `horwbook.notebook.claims`."""

from collections.abc import Sequence

from horwbook.notebook.claims import NO, QUALIFIED, Record, badge, fold, how_tested, where_shown


def bullet(record: Record) -> str:
    """Write a claim as an item of a list, with its verdict and any qualification."""
    return f"- {record['claim']} {badge(record['verdict'])} {record.get('qualification', '')}"


def overview(records: Sequence[Record]) -> str:
    """List the claims that did not simply hold, the worst first, each above its folded evidence."""
    parts = []
    for outcome in (NO, QUALIFIED):
        chosen = [record for record in records if record["verdict"] == outcome]
        if chosen:
            parts.append(badge(outcome))
        for record in chosen:
            parts.append(fold(record["claim"], f"{where_shown(record)}<br>{how_tested(record)}"))
    return "\n\n".join(parts)

"""The notice on a page whose parameters are not those for which its text was written."""

from collections.abc import Mapping
from typing import Any

from IPython.display import Markdown, display

from horwbook.notebook.prose import listing, literal

_MOST_LISTED = 6  # values of one parameter


def _spelt(value: Any) -> str:
    if value is None:
        return "the chapter's own choice"
    if isinstance(value, list) and len(value) > _MOST_LISTED:
        return f"{len(value)} values from {_spelt(value[0])} to {_spelt(value[-1])}"
    if isinstance(value, list):
        return f"[{', '.join(map(_spelt, value))}]"
    if isinstance(value, str):
        return literal(value)
    return f"{value:.12g}" if isinstance(value, float) else str(value)


def show_notice(changed: Mapping[str, tuple[Any, Any]]) -> None:
    """Name the changed parameters, each with its value and its default."""
    cases = listing(
        f"{name} = {_spelt(value)} (default: {_spelt(default)})"
        for name, (value, default) in changed.items()
    )
    text = (
        f"> **This run's parameters differ from the defaults:** {cases}. The figures, captions and "
        "tables are this run's. The rest of the text describes the defaults, and may not hold here."
    )
    display(Markdown(text), metadata={"horw": {"notice": True}})

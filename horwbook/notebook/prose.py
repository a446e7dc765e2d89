"""Sentences and tables with computed numbers, which read the same on a page and in JupyterLab."""

import re
from collections.abc import Iterable, Sequence
from inspect import cleandoc
from math import floor, isfinite, log10

from IPython.display import Markdown, display

from horwbook.notebook.links import linked_here
from horwlib.text import counted

__all__ = ["counted", "grid", "listing", "literal", "literal_table", "pm", "say"]


def say(*paragraphs: str) -> None:
    """Show Markdown as a cell's output.

    Parameters
    ----------
    *paragraphs
        Each is freed of its common indentation, and an empty one is left out.
    """
    text = "\n\n".join(cleandoc(paragraph) for paragraph in paragraphs if paragraph)
    display(Markdown(linked_here(text)))


def pm(value: float, error: float) -> str:
    """Write a value with its error, to the digits that the error supports.

    Parameters
    ----------
    value
        What was measured.
    error
        Its standard error. If that is zero or not finite, the value stands alone.

    Returns
    -------
    str
        The two numbers, with ± between them.

    Examples
    --------
    >>> pm(477.4132, 0.31), pm(0.92999, 0.000058), pm(0.45, 0)
    ('477.41 ± 0.31', '0.92999 ± 0.00006', '0.45')
    """
    if not (isfinite(error) and error > 1e-12 * abs(value)):
        return f"{value:z.5g}"
    power = floor(log10(error))
    # The Particle Data Group's rule gives an error a second digit if it begins with 354 or less.
    significant = 2 if error < 3.55 * 10**power else 1
    digits = max(0, significant - 1 - power)
    return f"{value:z.{digits}f} ± {error:.{digits}f}"


def percent(share: float) -> str:
    """Write a share in per cent, with at least two digits, so that a small one is not 0%.

    Examples
    --------
    >>> percent(1.6494), percent(0.1), percent(0.001547), percent(0.0000362)
    ('165%', '10%', '0.15%', '0.0036%')
    """
    rounded = abs(float(f"{100 * share:.2g}"))  # 9.99 has become 10, and needs no decimal
    digits = max(0, 1 - floor(log10(rounded))) if 1e-10 < rounded < 100 else 0
    return f"{100 * share:z,.{digits}f}%"


def listing(values: Iterable[object]) -> str:
    """Write "a, b and c".

    Parameters
    ----------
    values
        Words or numbers.

    Returns
    -------
    str
        The list in words, or "none" if it is empty.
    """
    words = [f"{value:g}" if isinstance(value, float) else str(value) for value in values]
    if not words:
        return "none"
    *most, last = words
    return f"{', '.join(most)} and {last}" if most else last


def grid(header: Sequence[str], rows: Iterable[Sequence[object]]) -> str:
    """Write a Markdown table.

    Parameters
    ----------
    header
        The heading of each column.
    rows
        The cells of each row. They are Markdown, so pass a user's text through `literal`.

    Returns
    -------
    str
        The table, for `say`.
    """
    lines = [header, ["---"] * len(header), *rows]
    return "\n".join("| " + " | ".join(map(str, line)) + " |" for line in lines)


def literal(text: object) -> str:
    """Escape a user's text, so that Markdown, HTML and MathJax all leave it as it is.

    Parameters
    ----------
    text
        A label or a file name, for example. Each run of white space becomes one space.

    Returns
    -------
    str
        HTML, which may stand within a sentence for `say`.
    """
    escaped = re.sub(r"[^\w ]|_", lambda mark: f"&#{ord(mark[0])};", " ".join(str(text).split()))
    return f'<span class="tex2jax_ignore mathjax_ignore">{escaped}</span>'


def literal_table(header: Sequence[str], rows: Iterable[Sequence[object]]) -> str:
    """Write a table of users' text. As HTML it is also spared typographic quotes and dashes.

    Parameters
    ----------
    header
        The heading of each column.
    rows
        The cells of each row. Each is shown just as it is.

    Returns
    -------
    str
        The table, for `say`.
    """

    def line(tag: str, cells: Sequence[object]) -> str:
        return "<tr>" + "".join(f"<{tag}>{literal(cell)}</{tag}>" for cell in cells) + "</tr>"

    body = "".join(line("td", row) for row in rows)
    table = f'<table class="table"><thead>{line("th", header)}</thead><tbody>{body}</tbody></table>'
    return f'<div class="pst-scrollable-table-container">{table}</div>'

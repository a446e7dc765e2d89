"""From a notebook that reads well in JupyterLab to the MyST that its page needs.

The notebooks hold no directives. They use plain Markdown, cell tags and comments:

- ``<a id="eq-NAME"></a>`` before an equation numbers it, and a link to ``#eq-NAME`` gains its
  number. So does ``<!-- eq-NAME -->`` after it, but JupyterLab cannot jump to a comment.
- A link to ``#fig-NAME`` leads to the figure saved under NAME, and gains its number if it has one.
- A link to ``#claim-ID`` leads to the element of that id, which may stand inside a table.
- A cell tagged ``exercise`` opens with ``**Exercise: TITLE.**``; the ``solution`` cells after it
  are folded, and the first opens with ``**Solution.**``.
- A cell tagged ``opening`` needs the parameters, so it comes after them. On the page it moves up
  to follow the first cell, with its figure before its code.
"""

import json
import re
from collections.abc import Callable, Iterator
from html import escape
from itertools import groupby
from pathlib import Path
from typing import Any

from horwbook.export.markdown import relink, sub_prose
from horwbook.notebook.source import EXERCISE_TITLE, tags
from horwbook.pipeline.streams import join_streams

_NOT_ON_PAGES = {"declaration", "install", "check"}
_EQUATION = r"(?P<tex>\$\$(?:(?!\$\$)[\s\S])+\$\$)"
_LABEL = r"(?P<label>eq-[\w-]+)"
_LABELLED = (f"{_EQUATION} *<!-- {_LABEL} -->", rf'<a id="{_LABEL}"></a>\s*{_EQUATION}')


def cross_link(text: str, exists: Callable[[str], bool], figure_numbers: bool = True) -> str:
    """Number the equations and the links to them and to figures; unlink the absent pages."""

    def number(link: re.Match[str]) -> str:
        words = link["words"]
        anchor = link["anchor"] or ""
        if link["file"] and not exists(link["file"]):
            return words
        if anchor.startswith("eq-"):
            return f"{words} {{eq}}`{anchor}`"
        if anchor.startswith("claim-"):  # its place is plain HTML, which Sphinx does not index
            page = link["file"] and Path(link["file"]).with_suffix(".html").as_posix()
            return f'<a href="{page}#{anchor}">{words}</a>'
        if not anchor.startswith("fig-"):
            return link[0]
        if figure_numbers:
            return f"{{numref}}`{words} (Fig. %s) <{anchor}>`"
        return f"{{ref}}`{words} <{anchor}>`"

    def label(equation: re.Match[str]) -> str:
        return f"{equation['tex']} ({equation['label']})"

    for pattern in _LABELLED:
        text = sub_prose(pattern, label, text)
    return relink(text, number)


def picture(stem: str, alt: str, width: int | None = None) -> str:
    """Write the HTML of a saved figure, whose panels are stacked on a narrow screen."""
    size = f' width="{width}"' if width else ""
    return (
        f'<a class="picture" href="{stem}.png"><picture>'
        f'<source media="screen and (max-width: 600px)" srcset="{stem}-narrow.png">'
        f'<img src="{stem}.png"{size} alt="{escape(alt)}"></picture></a>'
    )


def _markdown(text: str, cell_number: int = 0) -> Any:
    from nbformat import v4  # slow to import

    return v4.new_markdown_cell(text, metadata={"cell_number": cell_number})


def _as_text(output: Any) -> str | None:
    """Return the MyST for a figure or for prose, and None for any other output."""
    if figure := output.get("metadata", {}).get("horw", {}).get("figure"):
        return f"````{{saved-figure}}\n{json.dumps(figure)}\n````"
    return output.get("data", {}).get("text/markdown")


def _is_for_the_page(output: Any) -> bool:
    note = output.get("metadata", {}).get("horw", {})
    return not (note.get("notebook_only") or note.get("notice"))


def _lift_outputs(cell: Any) -> Iterator[Any]:
    """Yield a cell, then its figures and prose as cells of their own.

    Any output that follows those gets a cell without code, so that the order is kept.
    """
    from nbformat import from_dict, v4

    if cell.cell_type != "code":
        yield cell
        return
    outputs = from_dict(join_streams(filter(_is_for_the_page, cell.outputs)))
    cell.outputs = []
    shown = [cell]
    for output in outputs:
        if (text := _as_text(output)) is not None:
            shown.append(_markdown(text, cell.metadata.get("cell_number", 0)))
            continue
        if shown[-1].cell_type != "code":
            others = [tag for tag in tags(cell) if tag not in ("hide-input", "remove-input")]
            metadata = from_dict(cell.metadata | {"tags": [*others, "remove-input"]})
            shown.append(v4.new_code_cell(cell.source, metadata=metadata))
        shown[-1].outputs.append(output)

    # A folded cell that only writes prose has nothing to show a reader.
    is_prose = [
        each.cell_type == "markdown" and not each.source.startswith("````{saved-figure}")
        for each in shown[1:]
    ]
    if is_prose and all(is_prose) and not cell.outputs and "hide-input" in tags(cell):
        cell.metadata.tags = ["remove-cell"]
    yield from [*shown[1:], cell] if "opening" in tags(cell) else shown


def _exercise(source: str, label: str) -> str:
    """Write the text of an exercise's cell as a directive."""
    title = ""
    task = source
    if opening := EXERCISE_TITLE.match(source):
        title = opening[1]
        task = source[opening.end() :]
    return f"````{{exercise}} {title}\n:label: {label}\n\n{task.strip()}\n````"


def _put_notices_under_the_title(cells: list[Any]) -> None:
    notices = [
        output.data["text/markdown"]
        for cell in cells
        for output in cell.get("outputs", [])
        if output.get("metadata", {}).get("horw", {}).get("notice")
    ]
    first = next((cell for cell in cells if cell.cell_type == "markdown"), None)
    if notices and first:
        title, _, rest = first.source.partition("\n")
        first.source = "\n\n".join([title, '<div class="notice">', *notices, "</div>", rest])


def page_cells(notebook: Any, chapter: str) -> Iterator[Any]:
    """Yield an executed notebook's cells, with figures and exercises as directives."""
    _put_notices_under_the_title(notebook.cells)
    body = [cell for cell in notebook.cells if "opening" not in tags(cell)]
    openings = [cell for cell in notebook.cells if "opening" in tags(cell)]
    number = 0
    in_order = [*body[:1], *openings, *body[1:]]
    for solution, cells in groupby(in_order, lambda cell: "solution" in tags(cell)):
        if solution:
            yield _markdown('<details class="solution"><summary>Solution</summary>')
        for cell in cells:
            if _NOT_ON_PAGES.intersection(tags(cell)):
                continue
            if "exercise" in tags(cell):
                number += 1
                cell.source = _exercise(cell.source, f"{chapter}-{number}")
            cell.source = cell.source.removeprefix("**Solution.**").lstrip()
            yield from _lift_outputs(cell)
        if solution:
            yield _markdown("</details>")

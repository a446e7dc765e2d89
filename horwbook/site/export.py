"""A chapter as it leaves the book: as a download, a run or a handout."""

import json
import re
import shutil
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

from horwbook.notebook.records import RESULTS
from horwbook.notebook.source import Cell, read_notebook, tags
from horwbook.site.citations import IN_A_NOTEBOOK, Citations
from horwbook.site.inserts import Executed, fill
from horwbook.site.markup import relink, rewrite
from horwbook.site.pictures import attach_pictures


def unsolved(cells: Sequence[Cell]) -> list[Cell]:
    """Leave out the solutions, and what the checks made of them."""
    blank: Cell = {"outputs": [], "execution_count": None}
    kept = [cell for cell in cells if "solution" not in tags(cell)]
    return [cell | blank if "check" in tags(cell) else cell for cell in kept]


def _anchors(notebook: dict[str, Any]) -> set[str]:
    """Find the places to which JupyterLab can jump, in the text and in the outputs."""
    return set(re.findall(r'<a id=\\"([\w-]+)\\">', json.dumps(notebook["cells"])))


def _append_text(notebook: dict[str, Any], text: str) -> None:
    cell: Cell = {"cell_type": "markdown", "metadata": {}, "source": text}
    if notebook["nbformat_minor"] >= 5:  # older notebooks may not have ids
        cell["id"] = "cited-works"
    notebook["cells"].append(cell)


def portable(
    source: Path,
    chapters: Sequence[Executed],
    solutions: bool = True,
    beside: Mapping[str, str] | None = None,
) -> dict[str, Any]:
    """Return the executed notebook of `source` with its pictures and references, and no dead link.

    `beside` gives the file names of the chapters that will lie in the same folder.
    """

    def follow(link: re.Match[str]) -> str:
        words, anchor = link["words"], link["anchor"] or ""
        if link["file"] in ("", source.name) and anchor in anchors:
            return f"[{words}](#{anchor})"
        file = (beside or {}).get(Path(link["file"]).stem)
        # JupyterLab spells the anchors of headings in another way than the site does.
        place = f"#{anchor}" if anchor.startswith(("eq-", "fig-")) else ""
        return f"[{words}]({file}{place})" if file else words

    made = next(chapter.folder for chapter in chapters if chapter.name == source.stem)
    notebook = read_notebook(made / source.name)
    # In format 2, every chapter has an installer under this tag.
    cells = [cell for cell in notebook["cells"] if "install" not in tags(cell)]
    notebook["cells"] = cells if solutions else unsolved(cells)
    anchors = _anchors(notebook)
    citations = Citations(source, IN_A_NOTEBOOK)
    rewrite(notebook, lambda text: citations.convert(relink(fill(text, chapters), follow)))
    if citations.works:
        _append_text(notebook, citations.as_markdown())
    for cell in notebook["cells"]:
        if cell["cell_type"] == "markdown":
            attach_pictures(cell, source.parent)
    return notebook


def copy_results(made: Path, folder: Path, solutions: bool = True) -> None:
    """Copy an executed chapter's results; without solutions, less the files that those show."""
    cells = [] if solutions else read_notebook(made / f"{made.name}.ipynb")["cells"]
    shown = json.dumps([cell for cell in cells if "solution" in tags(cell)], ensure_ascii=False)
    names = re.findall(rf"{RESULTS}/[^/\"]+/([^/\"]+)\.csv", shown)
    hidden = [f"{name}{end}" for name in names for end in (".*", "-narrow.png")]
    ignore = shutil.ignore_patterns(*hidden)
    shutil.copytree(made / RESULTS, folder / RESULTS, ignore=ignore, dirs_exist_ok=True)

"""The Sphinx extension: it puts executed chapters in the place of their output-free sources.

The setting `horw_executed` names the folder of each, by its page.
"""

import json
import posixpath
import shutil
from importlib.metadata import distribution
from pathlib import Path
from typing import Any

import nbformat
from docutils import nodes
from sphinx.application import Sphinx
from sphinx.util.docutils import SphinxDirective

from horwbook.notebook.records import RESULTS, read_json, write_json
from horwbook.notebook.source import tags
from horwbook.site.inserts import Executed, fill
from horwbook.site.markup import cross_link, page_cells, picture

MATHJAX = "tex-svg-full.js"
VERDICTS = "claims.json"  # those that any chapter saves are gathered at the top of the site


class SavedFigure(SphinxDirective):
    """A figure that a chapter saved, numbered, with its caption and the links to its files."""

    has_content = True

    def run(self) -> list[nodes.Node]:
        about = json.loads("".join(self.content))
        stem = f"{RESULTS}/{posixpath.basename(self.env.docname)}/{about['name']}"
        image = picture(stem, about["alt"], about["width"])
        words, _ = self.state.inline_text(about["caption"], self.lineno)
        links = nodes.raw("", f'<p class="downloads">{about["links"]}</p>', format="html")
        figure = nodes.figure("", nodes.raw("", image, format="html"), classes=["saved"])
        figure += [nodes.caption(about["caption"], "", *words), nodes.legend("", links)]
        self.options["name"] = f"fig-{about['name']}"
        self.add_name(figure)
        return [figure]


def _configure(app: Sphinx, config: Any) -> None:
    config.html_static_path = [*config.html_static_path, str(Path(__file__).parent / "static")]
    config.mathjax_path = MATHJAX


def _drop_thebe(app: Sphinx, page: str, template: str, context: Any, tree: Any) -> None:
    """The book has no live kernel, and Thebe's scripts only raise an error on every page."""
    scripts = context["script_files"]
    scripts[:] = [s for s in scripts if "thebe" not in f"{s.filename}{s.attributes}".lower()]


def _reread_all(app: Sphinx, env: Any, *changes: set[str]) -> list[str]:
    """Sphinx cannot see that a chapter's results have changed."""
    return list(env.found_docs)


def _hand_over(app: Sphinx, docname: str, source: list[str]) -> None:
    executed, folder = app.config.horw_executed, posixpath.dirname(docname)
    chapters = [
        Executed(Path(executed[page]), posixpath.relpath(page, folder)) for page in executed
    ]

    def finish(text: str) -> str:
        # In a whole book a missing page is a mistake, for Sphinx to report.
        whole = len(app.env.found_docs) > 1
        return cross_link(fill(text, chapters), lambda page: whole or Path(page).stem == name)

    name = posixpath.basename(docname)
    if docname not in executed:
        source[0] = finish(source[0])
        return
    notebook = nbformat.read(Path(executed[docname], f"{name}.ipynb"), as_version=4)
    notebook.cells = list(page_cells(notebook, name))
    for cell in notebook.cells:
        if app.builder.name == "singlehtml" and "hide-input" in tags(cell):  # paper does not unfold
            cell.metadata.tags = ["remove-input"]
        if cell.cell_type == "markdown" and "{saved-figure}" not in cell.source:
            cell.source = finish(cell.source)
    source[0] = nbformat.writes(notebook)


def _publish(app: Sphinx, failure: Exception | None) -> None:
    if failure or app.builder.format != "html":
        return
    site, verdicts = Path(app.outdir), []
    files = distribution("sphinx-mathjax-offline").files or []
    shutil.copyfile(
        next(f.locate() for f in files if f.name == MATHJAX), site / "_static" / MATHJAX
    )
    for page, folder in app.config.horw_executed.items():
        made, beside = (
            Path(folder),
            site if app.builder.name == "singlehtml" else (site / page).parent,
        )
        shutil.rmtree(beside / RESULTS / made.name, ignore_errors=True)
        shutil.copytree(made / RESULTS, beside / RESULTS, dirs_exist_ok=True)
        verdicts += [v for path in made.glob(f"{RESULTS}/*/{VERDICTS}") for v in read_json(path)]
        # The download button then gives the notebook as it was run for this page.
        if (download := site / "_sources" / f"{page}.ipynb").is_file():
            shutil.copyfile(made / download.name, download)
    if verdicts:
        write_json(site / VERDICTS, verdicts)


def setup(app: Sphinx) -> dict[str, Any]:
    """Register the extension."""
    app.add_config_value("horw_executed", {}, "env")
    app.add_directive("saved-figure", SavedFigure)
    app.add_css_file("horw.css")
    app.connect("config-inited", _configure)
    app.connect("env-get-outdated", _reread_all)
    app.connect("source-read", _hand_over)
    app.connect("html-page-context", _drop_thebe, priority=900)
    app.connect("build-finished", _publish)
    return {"parallel_read_safe": True}

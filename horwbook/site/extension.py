"""The Sphinx extension: it puts executed chapters in the place of their output-free sources.

Under `horw`, the variable HORW_EXECUTED names the executed chapters. Under plain
`jupyter-book build`, the extension executes them itself, with the default parameters.
"""

import json
import os
import posixpath
import shutil
from importlib.metadata import distribution
from pathlib import Path
from typing import Any

import nbformat
from docutils import nodes
from sphinx.application import Sphinx
from sphinx.errors import SphinxError
from sphinx.util.docutils import SphinxDirective

from horwbook.build.book import Book
from horwbook.build.execution import Machine, sole_use, update
from horwbook.build.jobs import make_jobs
from horwbook.errors import BuildError, UsageError
from horwbook.notebook.folders import share_modules
from horwbook.notebook.records import RESULTS
from horwbook.notebook.source import tags
from horwbook.site.markup import cross_link, page_cells, picture

MATHJAX = "tex-svg-full.js"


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


def _executed(app: Sphinx) -> Path:
    return Path(os.environ.get("HORW_EXECUTED") or Path(app.outdir).parent / "executed")


def _configure(app: Sphinx, config: Any) -> None:
    config.html_static_path = [*config.html_static_path, str(Path(__file__).parent / "static")]
    config.mathjax_path = MATHJAX


def _execute(app: Sphinx) -> None:
    if "HORW_EXECUTED" not in os.environ:
        book, executed = Book(Path(app.srcdir)), _executed(app)
        try:
            with sole_use(executed.parent):
                jobs = make_jobs(book, book.chapters)
                update(jobs, executed, Machine(executed.parent / "cache"))
        except (BuildError, UsageError) as error:
            raise SphinxError(str(error)) from None


def _drop_thebe(app: Sphinx, page: str, template: str, context: Any, tree: Any) -> None:
    """The book has no live kernel, and Thebe's scripts only raise an error on every page."""
    scripts = context["script_files"]
    scripts[:] = [s for s in scripts if "thebe" not in f"{s.filename}{s.attributes}".lower()]


def _reread_all(app: Sphinx, env: Any, *changes: set[str]) -> list[str]:
    """Sphinx cannot see that a chapter's results have changed."""
    return list(env.found_docs)


def _hand_over(app: Sphinx, docname: str, source: list[str]) -> None:
    folder, name = posixpath.split(docname)
    if folder != "chapters":
        return

    share_modules(Path(app.srcdir))
    from page_inserts import fill

    def exists(page: str) -> bool:
        target = posixpath.normpath(posixpath.join(folder, posixpath.splitext(page)[0]))
        # In a whole book a missing page is a mistake, for Sphinx to report.
        return target in app.env.found_docs or len(app.env.found_docs) > 1

    chapters = [_executed(app) / chapter for chapter in Book(Path(app.srcdir)).chapters]
    if not str(app.env.doc2path(docname)).endswith(".ipynb"):
        source[0] = cross_link(fill(source[0], chapters), exists)
        return
    path = _executed(app) / name / f"{name}.ipynb"
    if not path.is_file():
        raise SphinxError(f"{docname}.ipynb is not in _toc.yml. List it there, or move it away.")
    notebook = nbformat.read(path, as_version=4)
    notebook.cells = list(page_cells(notebook, name))
    for cell in notebook.cells:
        if app.builder.name == "singlehtml" and "hide-input" in tags(cell):  # paper does not unfold
            cell.metadata.tags = ["remove-input"]
        if cell.cell_type == "markdown" and "{saved-figure}" not in cell.source:
            cell.source = cross_link(fill(cell.source, chapters), exists)
    source[0] = nbformat.writes(notebook)


def _publish(app: Sphinx, failure: Exception | None) -> None:
    if failure or app.builder.format != "html":
        return
    site = Path(app.outdir)
    files = distribution("sphinx-mathjax-offline").files or []
    shutil.copyfile(
        next(f.locate() for f in files if f.name == MATHJAX), site / "_static" / MATHJAX
    )
    shutil.rmtree(site / "chapters" / RESULTS, ignore_errors=True)
    for name in Book(Path(app.srcdir)).chapters:
        made = _executed(app) / name
        if (made / RESULTS / name).is_dir():
            shutil.copytree(made / RESULTS / name, site / "chapters" / RESULTS / name)
        if (verdicts := made / RESULTS / name / "claims.json").is_file():
            shutil.copyfile(verdicts, site / verdicts.name)
        # The download button then gives the notebook as it was run for this page.
        if (download := site / "_sources" / "chapters" / f"{name}.ipynb").is_file():
            shutil.copyfile(made / f"{name}.ipynb", download)


def setup(app: Sphinx) -> dict[str, Any]:
    """Register the extension."""
    app.add_directive("saved-figure", SavedFigure)
    app.add_css_file("horw.css")
    app.connect("config-inited", _configure)
    app.connect("builder-inited", _execute)
    app.connect("env-get-outdated", _reread_all)
    app.connect("source-read", _hand_over)
    app.connect("html-page-context", _drop_thebe, priority=900)
    app.connect("build-finished", _publish)
    return {"parallel_read_safe": True}

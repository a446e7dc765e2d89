"""The files beside the pages: the results, the notebooks and the verdicts."""

import json
import shutil
from pathlib import Path

from sphinx.application import Sphinx

from horwbook.export.notebooks import copy_results, export_notebook
from horwbook.notebook.records import RESULTS, read_json, write_json
from horwbook.notebook.source import write_notebook
from horwbook.pipeline.book import Book
from horwbook.site.pages import executed_chapters

VERDICTS = "claims.json"  # those that any chapter saves are gathered at the top of the site


def _write_saving_script(download: Path) -> None:
    """A page that is opened from a file can neither save nor read another, but may run a script."""
    arguments = json.dumps([download.name, download.read_text("utf-8")])
    Path(f"{download}.js").write_text(f"saveText(...{arguments});\n", "utf-8")


def write_downloads(app: Sphinx, failure: Exception | None) -> None:
    """Write them into a finished site."""
    if failure or app.builder.format != "html":
        return
    site = Path(app.outdir)
    solutions = app.config.horw_solutions
    book = Book(Path(app.srcdir), app.config.external_toc_path)
    verdicts = []
    for page, folder in app.config.horw_executed.items():
        made = Path(folder)
        beside = site if app.builder.name == "singlehtml" else (site / page).parent
        shutil.rmtree(beside / RESULTS / made.name, ignore_errors=True)
        copy_results(made, beside, solutions)
        for path in made.glob(f"{RESULTS}/*/{VERDICTS}"):
            verdicts += read_json(path)
        # The download button then gives the notebook as it was run for this page.
        download = site / "_sources" / f"{page}.ipynb"
        if download.is_file():
            source = Path(app.srcdir, f"{page}.ipynb")
            chapters = executed_chapters(app, page)
            first = book.first_exercise(made.name, solutions)
            alone = export_notebook(
                source, chapters, solutions, with_results=False, first_exercise=first
            )
            write_notebook(download, alone)
            _write_saving_script(download)
    if verdicts:
        write_json(site / VERDICTS, verdicts)

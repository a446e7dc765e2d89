"""Student notebooks: the executed chapters, less their solutions."""

import shutil
from collections.abc import Sequence
from pathlib import Path

import nbformat

from horwbook.build.book import require_empty
from horwbook.build.execution import Machine, sole_use, update
from horwbook.build.jobs import Job
from horwbook.notebook.records import RESULTS
from horwbook.notebook.source import tags
from horwbook.site.markup import unlink


def write_handouts(jobs: Sequence[Job], folder: Path, out: Path, machine: Machine) -> None:
    """Write a notebook for each chapter into a new folder, with the files that it links to."""
    require_empty(folder)
    files = {job.source.path.name for job in jobs}
    with sole_use(out):
        update(jobs, out / "executed", machine)
        for job in jobs:
            made = out / "executed" / job.name
            notebook = nbformat.read(made / job.source.path.name, as_version=4)
            cells, notebook.cells = notebook.cells, []
            for cell in cells:
                if cell.cell_type == "markdown":
                    cell.source = unlink(cell.source, files.__contains__)
                if "solution" not in tags(cell):
                    notebook.cells.append(cell)
                if "exercise" in tags(cell):
                    notebook.cells.append(nbformat.v4.new_code_cell("# Your answer"))
            nbformat.write(notebook, folder / job.source.path.name)
            shutil.copytree(made / RESULTS, folder / RESULTS, dirs_exist_ok=True)
            job.copy_inputs(folder)

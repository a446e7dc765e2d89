"""The folder `_colab/` of a site, which holds what its Colab buttons open.

Colab opens a single notebook from GitHub, with none of the files around it. So the folder has each
chapter with one line for pip at its top, and the library which that line installs. It is published
as a branch of its own, which keeps the line out of the chapters' sources.
"""

import re
import shutil
from pathlib import Path
from typing import Any
from urllib.parse import quote

from sphinx.application import Sphinx

from horwbook.notebook.records import RESULTS
from horwbook.notebook.source import Cell, read_notebook, write_notebook
from horwbook.pipeline.library import COLAB_BRANCH, COLAB_FOLDER, copy_library, requirements

# A running chapter imports none of these, and they would replace packages that Colab has.
_PAGE_TOOLS = ("jupyter-book", "pybtex", "sphinx")


def _repository(app: Sphinx) -> str | None:
    """Return OWNER/NAME, if the pages have Colab buttons and that name is safe in a command."""
    options = app.config.html_theme_options
    if not options.get("launch_buttons", {}).get("colab_url") or not app.config.horw_solutions:
        return None
    address = options["repository_url"]
    found = re.fullmatch(r"https://github\.com/([\w.-]+/[\w.-]+)", address, re.ASCII)
    return found[1] if found else None


def aim_button(app: Sphinx, page: str, template: str, context: Any, tree: Any) -> None:
    """Point the theme's button away from the chapter's source, which cannot install the book."""
    repository = _repository(app)
    if not repository:
        return
    notebook = f"{repository}/blob/{COLAB_BRANCH}/{quote(Path(page).name)}.ipynb"
    for menu in context.get("header_buttons", []):
        for button in menu.get("buttons", []):
            if button.get("text") == "Colab":
                button["url"] = f"https://colab.research.google.com/github/{notebook}"


def _install_cell(repository: str, with_id: bool) -> Cell:
    cell: Cell = {
        "cell_type": "code",
        "execution_count": None,
        "metadata": {"tags": ["install"]},
        "outputs": [],
        "source": f"%pip install --quiet git+https://github.com/{repository}@{COLAB_BRANCH}",
    }
    return cell | {"id": "pip-install"} if with_id else cell


def write_folder(app: Sphinx, failure: Exception | None) -> None:
    """Write the folder, from the notebooks that the site offers as downloads."""
    site = Path(app.outdir)
    folder = site / COLAB_FOLDER
    shutil.rmtree(folder, ignore_errors=True)
    whole_site = app.builder.name == "html" and len(app.env.found_docs) > 1
    repository = _repository(app)
    if failure or not whole_site or not repository:
        return

    copy_library(folder, [need for need in requirements() if not need.startswith(_PAGE_TOOLS)])
    shared = Path(app.srcdir, "chapters")  # where a lone notebook finds the chapters' modules
    if shared.is_dir():
        others = shutil.ignore_patterns(".*", "__pycache__", "*.ipynb", "*.md", str(RESULTS))
        shutil.copytree(shared, folder / "horwbook/bundled/chapters", ignore=others)

    for page in app.config.horw_executed:
        notebook = read_notebook(site / "_sources" / f"{page}.ipynb")
        notebook["cells"].insert(0, _install_cell(repository, notebook["nbformat_minor"] >= 5))
        write_notebook(folder / f"{Path(page).name}.ipynb", notebook)

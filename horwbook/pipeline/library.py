"""An installable copy of the library, for those who get a part of the book without its repository.

The library is on no package index, so a requirements file has to name a folder.
"""

import json
import shutil
from importlib.metadata import requires
from pathlib import Path

import horwlib
from horwbook.notebook.folders import BUNDLED
from horwlib.fingerprint import PACKAGE

PACKAGES = ("horwlib", "horwdata", "horwbook")
PYTHON = "3.11"
COLAB_FOLDER = "_colab"  # in the site
COLAB_BRANCH = "colab-notebooks"  # as which that folder is published
LIBRARY_IN_A_COPY = ".binder/library"
TEMPLATES = Path(__file__).with_name("templates")
_EQUIPMENT = {
    "Makefile": "Makefile",
    "gitignore": ".gitignore",
    "pages.yml": ".github/workflows/pages.yml",
}
_PROJECT = """\
[build-system]
requires = ["hatchling"]
build-backend = "hatchling.build"

[project]
name = "horwlib"
version = "{version}"
license = "MIT"
requires-python = ">={python}"
dependencies = {dependencies}
scripts = {{ horw = "horwbook.cli:main" }}

[tool.hatch.build]
packages = {packages}
ignore-vcs = true
"""


def requirements() -> list[str]:
    """List what the library needs, without its extras."""
    return [need for need in requires("horwlib") or () if "extra ==" not in need]


def copy_library(folder: Path, needs: list[str] | None = None) -> None:
    """Write the packages, less the bundled book, as a project that pip can install.

    It requires `needs`, or else all that the library does.
    """
    litter = shutil.ignore_patterns(".*", "__pycache__", "bundled")
    for package in PACKAGES:
        shutil.copytree(PACKAGE.parent / package, folder / package, ignore=litter)
    project = _PROJECT.format(
        version=horwlib.__version__,
        python=PYTHON,
        dependencies=json.dumps(needs or requirements()),
        packages=json.dumps(PACKAGES),
    )
    (folder / "pyproject.toml").write_text(project)


def equip_copy(book: Path) -> None:
    """Give a copy of the book all that `make book`, GitHub Pages and Binder need."""
    copy_library(book / LIBRARY_IN_A_COPY)
    (book / ".binder/requirements.txt").write_text(f"./{LIBRARY_IN_A_COPY}\n")
    (book / ".binder/runtime.txt").write_text(f"python-{PYTHON}\n")

    pinned = BUNDLED / "requirements.txt"  # a library that came with a copy or a handout has none
    versions = pinned.read_text("utf-8") if pinned.is_file() else ""
    (book / "requirements.txt").write_text(f"{versions}./{LIBRARY_IN_A_COPY}\n", "utf-8")
    for template, place in _EQUIPMENT.items():
        (book / place).parent.mkdir(parents=True, exist_ok=True)
        shutil.copyfile(TEMPLATES / template, book / place)

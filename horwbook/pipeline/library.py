"""An installable copy of the library, for those who get a part of the book without its repository.

The library is on no package index, so a requirements file has to name a folder.
"""

import json
import re
import shutil
from collections.abc import Iterable
from importlib.metadata import requires
from pathlib import Path
from typing import Any

import horwlib
from horwbook.notebook.folders import BUNDLED
from horwlib.fingerprint import PACKAGE

Files = dict[str, Path | bytes]  # by its place, a file to copy or the content of a new one
PACKAGES = ("horwlib", "horwdata", "horwbook")
PYTHON = "3.11"
COLAB_FOLDER = "_colab"  # in the site
COLAB_BRANCH = "colab-notebooks"  # as which that folder is published
LIBRARY_IN_A_COPY = ".binder/library"
TEMPLATES = Path(__file__).with_name("templates")
_EQUIPMENT = {
    "Makefile": "Makefile",
    "README.md": "README.md",
    "gitignore": ".gitignore",
    "pages.yml": ".github/workflows/pages.yml",
}
# The parts of horwbook that make books. A running notebook imports none of them.
_BOOK_MAKING = ("horwbook/cli.py", "horwbook/pipeline/", "horwbook/site/")
_PATH_FILE = "horw-chapters.pth"  # lets a notebook import the chapters' modules from its first line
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
{scripts}
[tool.hatch.build]
packages = {packages}
ignore-vcs = true
"""


def as_bytes(content: Path | bytes | dict[str, Any]) -> bytes:
    """Return the content of a file on a list, or of a notebook."""
    if isinstance(content, dict):
        return (json.dumps(content, indent=1, ensure_ascii=False, sort_keys=True) + "\n").encode()
    return content.read_bytes() if isinstance(content, Path) else content


def write_files(files: Files, folder: Path) -> None:
    """Write a list of files under a folder."""
    for place, content in files.items():
        (folder / place).parent.mkdir(parents=True, exist_ok=True)
        (folder / place).write_bytes(as_bytes(content))


def requirements() -> list[str]:
    """List what the library needs, without its extras."""
    return [need for need in requires("horwlib") or () if "extra ==" not in need]


def _package_files() -> Files:
    """List the packages' files, less the bundled book and what tools leave, and their licence."""
    files: Files = {"LICENSE": TEMPLATES / "LICENSE"}
    for package in PACKAGES:
        for path in sorted((PACKAGE.parent / package).rglob("*")):
            place = path.relative_to(PACKAGE.parent)
            is_litter = any(part.startswith((".", "__pycache__")) for part in place.parts)
            if path.is_file() and not is_litter and "bundled" not in place.parts:
                files[place.as_posix()] = path
    return files


def _project(needs: Iterable[str], scripts: str = "") -> str:
    return _PROJECT.format(
        version=horwlib.__version__,
        python=PYTHON,
        dependencies=json.dumps(list(needs)),
        scripts=scripts,
        packages=json.dumps(PACKAGES),
    )


def copy_library(folder: Path, needs: list[str] | None = None) -> None:
    """Write the packages, less the bundled book, as a project that pip can install.

    It requires `needs`, or else all that the library does.
    """
    project = _project(needs or requirements(), 'scripts = { horw = "horwbook.cli:main" }\n')
    write_files(_package_files() | {"pyproject.toml": project.encode()}, folder)


def library_for_students(bundled: Files) -> Files:
    """List a project with only what a running notebook needs, and `bundled` in place of the book.

    The project itself asks for lower bounds, which Colab's own packages meet. The tested versions
    and JupyterLab are in its `requirements.txt`.
    """
    wanted = (TEMPLATES / "student.in").read_text("utf-8").splitlines()
    needs = [need for need in requirements() if re.split(r"[^\w-]", need)[0] in wanted]
    project = _project(needs) + f'force-include = {{ "{_PATH_FILE}" = "{_PATH_FILE}" }}\n'
    packages = _package_files()
    files = {place: packages[place] for place in packages if not place.startswith(_BOOK_MAKING)}
    files |= {f"horwbook/bundled/{place}": file for place, file in bundled.items()}
    files["pyproject.toml"] = project.encode()
    files[_PATH_FILE] = b"horwbook/bundled/chapters\n"
    files["requirements.txt"] = TEMPLATES / "student.txt"
    files["start.py"] = TEMPLATES / "start.py"
    return files


def equip_copy(book: Path) -> None:
    """Give a copy of the book all that `make book`, GitHub Pages and Binder need."""
    copy_library(book / LIBRARY_IN_A_COPY)
    (book / ".binder/requirements.txt").write_text("-r ../requirements.txt\n")
    (book / ".binder/runtime.txt").write_text(f"python-{PYTHON}\n")

    pinned = BUNDLED / "requirements.txt"  # a library that came with a copy has none
    versions = pinned.read_text("utf-8") if pinned.is_file() else ""
    (book / "requirements.txt").write_text(f"{versions}./{LIBRARY_IN_A_COPY}\n", "utf-8")
    if not (book / "LICENSE").is_file():
        shutil.copyfile(TEMPLATES / "LICENSE", book / "LICENSE")
    for template, place in _EQUIPMENT.items():
        (book / place).parent.mkdir(parents=True, exist_ok=True)
        shutil.copyfile(TEMPLATES / template, book / place)

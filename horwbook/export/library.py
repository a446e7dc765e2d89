"""An installable copy of the library, for those who get a part of the book without its repository.

The library is on no package index, so a requirements file has to name a folder.
"""

import json
from collections.abc import Iterable
from importlib.metadata import requires
from pathlib import Path
from typing import Any

import horwlib
from horwbook.notebook.folders import PACKAGES

Files = dict[str, Path | bytes]  # by its place, a file to copy or the content of a new one
PYTHON = "3.11"
LICENSE = Path(__file__).with_name("LICENSE")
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


def project_file(needs: Iterable[str], scripts: str = "") -> str:
    return _PROJECT.format(
        version=horwlib.__version__,
        python=PYTHON,
        dependencies=json.dumps(list(needs)),
        scripts=scripts,
        packages=json.dumps(PACKAGES),
    )

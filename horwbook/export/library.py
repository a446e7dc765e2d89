"""An installable copy of the library, for those who get a part of the book without its repository.

The library is on no package index, so a requirements file has to name a folder.
"""

import json
from collections.abc import Iterable, Mapping
from importlib.metadata import requires
from pathlib import Path
from zipfile import ZIP_DEFLATED, ZipFile

import horwlib
from horwbook.notebook.folders import PACKAGES

Files = dict[str, Path | bytes]  # by its relative path, a file to copy or the content of a new one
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


def as_bytes(content: Path | bytes) -> bytes:
    """Return the content of a file on a list."""
    return content.read_bytes() if isinstance(content, Path) else content


def write_files(files: Mapping[str, Path | bytes], folder: Path) -> None:
    """Write a list of files under a folder."""
    for relative, content in files.items():
        (folder / relative).parent.mkdir(parents=True, exist_ok=True)
        (folder / relative).write_bytes(as_bytes(content))


def write_zip(files: Files, path: Path) -> None:
    """Pack a list of files, in a folder of the zip's own name."""
    # Most of the bytes are pictures, on which a higher level would gain nothing.
    with ZipFile(path, "w", ZIP_DEFLATED, compresslevel=1) as archive:
        for relative, file in files.items():
            archive.writestr(f"{path.stem}/{relative}", as_bytes(file))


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

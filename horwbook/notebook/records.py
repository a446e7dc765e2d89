"""The files that a chapter leaves: tables, and records of how they were made."""

import json
import platform
from contextlib import suppress
from functools import cache
from importlib.metadata import PackageNotFoundError, version
from pathlib import Path
from typing import Any

import horwlib

FORMAT = 1
RESULTS = Path("results")  # beside the notebook, with a folder for each chapter
STAMP = "stamp.json"  # beside an executed notebook: how it was made
_PACKAGES = ("numpy", "scipy", "numba", "pandas", "matplotlib", "seaborn", "networkx", "papermill")


@cache
def versions() -> dict[str, str]:
    """Return the versions of the software that results and figures depend on."""
    found = {"horwlib": horwlib.__version__, "python": platform.python_version()}
    for name in _PACKAGES:
        with suppress(PackageNotFoundError):  # a student has no papermill
            found[name] = version(name)
    return found


def write_json(path: Path, content: Any) -> None:
    """Write strict, readable JSON."""
    text = json.dumps(content, indent=1, ensure_ascii=False, allow_nan=False)
    # A file's name may hold bytes that are not UTF-8, and JSON reads Python's escapes for them.
    path.write_text(text + "\n", encoding="utf-8", errors="backslashreplace")


def read_json(path: Path) -> Any:
    """Read what `write_json` wrote."""
    return json.loads(path.read_text(encoding="utf-8"))


def write_table(path: Path, table: Any) -> None:
    """Write a pandas table as CSV. Text that a spreadsheet would run gets a leading apostrophe."""

    def inert(cell: Any) -> Any:
        risky = isinstance(cell, str) and cell.lstrip(" ").startswith(tuple("=+-@\t\r"))
        return f"'{cell}" if risky else cell

    table.map(inert).to_csv(path, index=False, lineterminator="\n")

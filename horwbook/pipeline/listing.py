"""Listing the files that a person has put in a folder."""

from collections.abc import Collection, Iterator
from pathlib import Path

_MADE_BY_TOOLS = ("_build", "_runs", "_handouts", "__pycache__", "node_modules")


def is_litter(path: Path) -> bool:
    """Say whether a file or a folder is hidden, or is one that a tool leaves."""
    if path.name.startswith("."):
        return True
    return path.is_dir() and (
        path.name.startswith(_MADE_BY_TOOLS) or (path / "pyvenv.cfg").exists()
    )


def files_under(path: Path, leave_out: Collection[Path] = ()) -> Iterator[Path]:
    """Yield a file, or those in a folder, less the litter and the resolved folders in `leave_out`.

    Links are followed, as Sphinx and a notebook follow them, unless they lead round in a circle.
    """
    if path.is_file():
        yield path
    elif path.is_dir() and path.resolve() not in leave_out:
        above = {*leave_out, path.resolve(), *path.resolve().parents}
        for inner in sorted(path.iterdir()):
            if not is_litter(inner):
                yield from files_under(inner, above)

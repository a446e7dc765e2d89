"""A book's source files."""

import shutil
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any

import yaml

from horwbook.errors import UsageError, suggest
from horwbook.notebook.folders import find_book, share_modules
from horwbook.notebook.source import Source

PARTS = ("_config.yml", "_toc.yml", "chapters", "docs")


def _files(entry: Any) -> Iterator[str]:
    """Yield the files of a table of contents, in order."""
    for key, value in entry.items() if isinstance(entry, dict) else ():
        if key in ("root", "file"):
            yield str(value)
        for item in value if isinstance(value, list) else ():
            yield from _files(item)


@dataclass(frozen=True)
class Book:
    """A folder with `_config.yml`, `_toc.yml` and `chapters/`."""

    root: Path

    @classmethod
    def find(cls) -> "Book":
        """Return the book in or above the current folder, or else the one horwlib came with."""
        return cls(find_book())

    @cached_property
    def chapters(self) -> dict[str, Source]:
        """The pages that are notebooks, in the book's order."""
        share_modules(self.root)
        try:
            contents = yaml.safe_load((self.root / "_toc.yml").read_bytes())
        except yaml.YAMLError as error:
            problem = " ".join(str(error).split())
            raise UsageError(f"_toc.yml is not valid YAML: {problem}") from None
        paths = [(self.root / file).with_suffix(".ipynb") for file in _files(contents)]
        return {path.stem: Source(path) for path in paths if path.is_file()}

    def chapter(self, name: str) -> Source:
        """Return a chapter by its name, or its file's."""
        name = Path(name).name.removesuffix(".ipynb")
        if name not in self.chapters:
            raise UsageError(f"There is no chapter {name!r}. {suggest(name, self.chapters)}")
        return self.chapters[name]

    def copy(self, folder: Path) -> None:
        """Copy the sources into a new or empty folder."""
        require_empty(folder)
        litter = shutil.ignore_patterns(".*", "results", "__pycache__")
        for part in PARTS:
            if (self.root / part).is_dir():
                shutil.copytree(self.root / part, folder / part, ignore=litter)
            elif (self.root / part).is_file():
                shutil.copyfile(self.root / part, folder / part)


def require_empty(folder: Path) -> None:
    """Create a folder, refusing one that already holds anything."""
    if folder.exists() and (not folder.is_dir() or any(folder.iterdir())):
        raise UsageError(f"{folder} already exists and is not an empty folder; choose another")
    folder.mkdir(parents=True, exist_ok=True)

"""A book's source files, and the parameters that its chapters declare."""

import ast
import shutil
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import nbformat
import yaml

from horwbook.errors import UsageError, suggest
from horwbook.notebook.folders import find_book
from horwbook.notebook.kinds import Kind, like
from horwbook.notebook.parameters import KINDS

PARTS = ("_config.yml", "_toc.yml", "chapters", "docs")


@dataclass(frozen=True)
class Parameter:
    """One line of a parameters cell."""

    default: Any
    meaning: str
    kind: Kind


@dataclass(frozen=True)
class Notebook:
    """A chapter's source."""

    path: Path

    @property
    def name(self) -> str:
        return self.path.stem

    def read(self) -> Any:
        """Return the notebook, less any parameters that an earlier papermill run injected."""
        try:
            notebook = nbformat.read(self.path, as_version=4)
        except (OSError, ValueError, AttributeError, nbformat.ValidationError) as error:
            raise UsageError(f"Cannot read {self.path}: {str(error).splitlines()[0]}") from None
        notebook.cells = [
            cell for cell in notebook.cells if "injected-parameters" not in tags(cell)
        ]
        return notebook

    def parameters(self) -> dict[str, Parameter]:
        """Read the names, defaults and comments of the cell tagged `parameters`."""
        source = "\n".join(cell.source for cell in self.read().cells if "parameters" in tags(cell))
        lines, kinds, found = source.encode().splitlines(), KINDS.get(self.name, {}), {}
        try:
            for line in ast.parse(source).body:
                if not (isinstance(line, ast.Assign) and isinstance(line.targets[0], ast.Name)):
                    raise ValueError(line)
                name, default = line.targets[0].id, ast.literal_eval(line.value)
                comment = lines[(line.end_lineno or 1) - 1][line.end_col_offset :].decode()
                found[name] = Parameter(
                    default, comment.strip(" #"), kinds.get(name, like(default))
                )
        except (SyntaxError, ValueError):
            problem = "each line of the parameters cell must be 'name = constant'"
            raise UsageError(f"{self.path}: {problem}") from None
        if missing := kinds.keys() - found.keys():
            raise UsageError(f"{self.path}: the parameters cell lacks {', '.join(sorted(missing))}")
        return found


def tags(cell: Any) -> list[str]:
    """Return a cell's tags."""
    return list(cell.metadata.get("tags", []))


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

    def notebooks(self) -> dict[str, Notebook]:
        """Return the chapters that are notebooks, in the book's order."""
        try:
            contents = yaml.safe_load((self.root / "_toc.yml").read_bytes())
        except yaml.YAMLError as error:
            raise UsageError(
                f"_toc.yml is not valid YAML: {' '.join(str(error).split())}"
            ) from None
        paths = [(self.root / file).with_suffix(".ipynb") for file in _files(contents)]
        return {path.stem: Notebook(path) for path in paths if path.is_file()}

    def notebook(self, name: str) -> Notebook:
        """Return a chapter by its name, or its file's."""
        notebooks, name = self.notebooks(), Path(name).name.removesuffix(".ipynb")
        if name not in notebooks:
            raise UsageError(f"There is no chapter {name!r}. {suggest(name, notebooks)}")
        return notebooks[name]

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

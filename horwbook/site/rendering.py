"""Running Jupyter Book in a process of its own. Both ends of that conversation are here."""

import json
import os
import re
import subprocess
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import asdict, dataclass
from pathlib import Path

from horwbook.channel import python_running
from horwbook.errors import BuildError
from horwbook.export.citations import BIBLIOGRAPHY, entries_in
from horwbook.notebook.source import read_notebook

LINES_PER_CELL = 10_000  # for Sphinx, line 2 of a notebook's fourth cell is its line 40002
_NOTE = "Note: "


@dataclass(frozen=True)
class RenderOptions:
    """What `horw` tells the Sphinx extension."""

    executed: str  # the folder of executed chapters
    solutions: bool


_options: RenderOptions | None = None  # it stays None under plain `jupyter-book build`


def serve() -> None:
    """Be the process that `renderer` starts."""
    from jupyter_book.cli.main import main

    global _options
    _options = RenderOptions(**json.loads(sys.argv[1]))
    main(sys.argv[2:])


def render_options() -> RenderOptions | None:
    """In that process, return what it was told."""
    return _options


def wait_for_the_chapters() -> None:
    """In that process, wait for the line which says that the chapters have been executed."""
    if _options and not sys.stdin.readline():
        raise BuildError("horw has stopped")


def tell_the_terminal(text: str) -> None:
    """In that process, say something that is no failure. A warning would stop the build."""
    print(f"\n{_NOTE}{text}", flush=True)


def _name_the_cell(warning: str) -> str:
    """Replace the number that Sphinx gives for a place in a notebook."""
    found = re.match(r"(.+\.ipynb)(?:\.rst)?:(\d+): (.*)", warning)
    if not found or not Path(found[1]).is_file():
        return warning
    cells = read_notebook(Path(found[1]))["cells"]
    cell_number = int(found[2]) // LINES_PER_CELL
    if not 1 <= cell_number <= len(cells):
        return warning
    opening = cells[cell_number - 1]["source"].strip().partition("\n")[0][:50]
    return f'{found[1]}, cell {cell_number}, which begins "{opening}": {found[3]}'


@contextmanager
def renderer(
    root: Path,
    executed: Path,
    scratch: Path,
    builder: str = "html",
    toc: Path | None = None,
    solutions: bool = True,
) -> Iterator[Callable[[], Path]]:
    """Start Jupyter Book, which loads while the chapters run; yield a way to let it go on.

    That returns the folder of pages. Any warning is a failure.
    """
    command = python_running("from horwbook.site.rendering import serve; serve()")
    command += [json.dumps(asdict(RenderOptions(str(executed.resolve()), solutions)))]
    command += ["build", str(root), "--builder", builder]
    command += ["--path-output", str(scratch), "--all", "-W", "--keep-going", "-q"]
    if toc:
        command += ["--toc", str(toc)]

    def render() -> Path:
        print("Writing the pages", file=sys.stderr)
        said = process.communicate("go\n")[0]
        lines = re.sub(r"\x1b\[[\d;]*m", "", said).splitlines()  # Sphinx colours its warnings
        if process.returncode:
            causes = [line for line in lines if re.search("WARNING|ERROR|CRITICAL|Error:", line)]
            described = map(_name_the_cell, (causes or lines)[-20:])
            raise BuildError("Jupyter Book failed:\n" + "\n".join(described))
        for line in lines:
            if line.startswith(_NOTE):
                print(line, file=sys.stderr)
        return scratch / "_build" / builder

    with subprocess.Popen(
        command,
        env={**os.environ, "NO_COLOR": "1"},
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        text=True,
        errors="replace",
    ) as process:
        try:
            if (root / BIBLIOGRAPHY).is_file():
                entries_in(root / BIBLIOGRAPHY)  # names a bad entry before any chapter runs
            yield render
        finally:
            process.kill()

"""Running Jupyter Book."""

import os
import re
import subprocess
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path

from horwbook.errors import BuildError

# A file in the working folder must not stand in for a library while that loads.
_PRELUDE = "import gc, sys; gc.set_threshold(100_000); sys.path[:] = filter(None, sys.path)"


def python_running(code: str) -> list[str]:
    """Return a command for this Python, whose garbage collector will not keep halting imports."""
    return [sys.executable, "-c", f"{_PRELUDE}; {code}"]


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
    command = python_running("from jupyter_book.cli.main import main; main()")
    command += ["build", str(root), "--builder", builder]
    command += ["--path-output", str(scratch), "--all", "-W", "--keep-going", "-q"]
    command += ["--toc", str(toc)] if toc else []
    environment = {**os.environ, "HORW_EXECUTED": str(executed.resolve()), "NO_COLOR": "1"}
    environment["HORW_NO_SOLUTIONS"] = "" if solutions else "1"

    def render() -> Path:
        print("Writing the pages", file=sys.stderr)
        lines = process.communicate("go\n")[0].splitlines()
        if process.returncode:
            causes = [line for line in lines if re.search("WARNING|ERROR|CRITICAL|Error:", line)]
            raise BuildError("Jupyter Book failed:\n" + "\n".join((causes or lines)[-20:]))
        return scratch / "_build" / builder

    with subprocess.Popen(
        command,
        env=environment,
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        text=True,
        errors="replace",
    ) as process:
        try:
            yield render
        finally:
            process.kill()

"""Running Jupyter Book."""

import os
import re
import subprocess
import sys
from pathlib import Path

from horwbook.errors import BuildError


def render(
    root: Path,
    executed: Path,
    scratch: Path,
    builder: str = "html",
    toc: Path | None = None,
    solutions: bool = True,
) -> Path:
    """Have Jupyter Book turn executed chapters into pages; any warning is a failure."""
    print("Writing the pages", file=sys.stderr)
    command = [sys.executable, "-P", "-c", "from jupyter_book.cli.main import main; main()"]
    command += ["build", str(root), "--path-output", str(scratch), "--builder", builder]
    command += ["--all", "-W", "--keep-going", "-q", *(["--toc", str(toc)] if toc else [])]
    environment = {**os.environ, "HORW_EXECUTED": str(executed.resolve()), "NO_COLOR": "1"}
    environment["HORW_NO_SOLUTIONS"] = "" if solutions else "1"
    ended = subprocess.run(
        command, env=environment, capture_output=True, text=True, errors="replace"
    )
    if ended.returncode:
        lines = (ended.stdout + ended.stderr).splitlines()
        causes = [line for line in lines if re.search("WARNING|ERROR|CRITICAL|Error:", line)]
        raise BuildError("Jupyter Book failed:\n" + "\n".join((causes or lines)[-20:]))
    return scratch / "_build" / builder

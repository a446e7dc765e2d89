"""The whole book as a site, and one chapter as a run of its own."""

import itertools
import os
import re
import shutil
import subprocess
import sys
import tempfile
from collections.abc import Sequence
from pathlib import Path

import yaml

from horwbook.build.book import Book
from horwbook.build.execution import Machine, replace_folder, sole_use, update
from horwbook.build.jobs import Job
from horwbook.errors import BuildError, UsageError
from horwbook.notebook.records import RESULTS


def render(root: Path, executed: Path, scratch: Path, builder: str = "html") -> Path:
    """Have Jupyter Book turn executed chapters into pages; any warning is a failure."""
    print("Writing the pages", file=sys.stderr)
    command = [sys.executable, "-P", "-c", "from jupyter_book.cli.main import main; main()"]
    command += ["build", str(root), "--path-output", str(scratch), "--builder", builder]
    command += ["--all", "-W", "--keep-going", "-q"]
    environment = {**os.environ, "HORW_EXECUTED": str(executed.resolve()), "NO_COLOR": "1"}
    ended = subprocess.run(
        command, env=environment, capture_output=True, text=True, errors="replace"
    )
    if ended.returncode:
        lines = (ended.stdout + ended.stderr).splitlines()
        causes = [line for line in lines if re.search("WARNING|ERROR|CRITICAL|Error:", line)]
        raise BuildError("Jupyter Book failed:\n" + "\n".join((causes or lines)[-20:]))
    return scratch / "_build" / builder


def build(book: Book, jobs: Sequence[Job], out: Path, machine: Machine) -> Path:
    """Build the book into `out/html`, which is replaced only on success; return its first page."""
    site = out / "html"
    if (
        site.exists()
        and not (site / "_static").is_dir()
        and (site.is_file() or any(site.iterdir()))
    ):
        raise UsageError(f"{site} is not a built book, and would be replaced. Give another --out.")
    with sole_use(out):
        update(jobs, out / "executed", machine)
        for litter in out.glob(".pages-*"):  # from a build that was killed
            shutil.rmtree(litter, ignore_errors=True)
        with tempfile.TemporaryDirectory(prefix=".pages-", dir=out) as scratch:
            replace_folder(render(book.root, out / "executed", Path(scratch)), site)
    return site / "index.html"


def run(book: Book, job: Job, out: Path, machine: Machine) -> Path:
    """Execute one chapter, and return the new folder in `out` that holds all it made."""
    out.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory(prefix=".run-", dir=out) as temporary:
        scratch = Path(temporary)
        executed, source = scratch / "executed", scratch / "source"
        jobs = [*job.needs, job]
        update(jobs, executed, machine)
        folder = _new_folder(out, job.name)
        shutil.copy(executed / job.name / f"{job.name}.ipynb", folder)
        for results in executed.glob(f"*/{RESULTS}"):
            shutil.copytree(results, folder / RESULTS, dirs_exist_ok=True)
        job.copy_inputs(folder)
        used = {each.name: each.values for each in jobs}
        settings = yaml.safe_dump(used, sort_keys=False, default_flow_style=None)
        (folder / "parameters.yml").write_text(settings, encoding="utf-8")

        (source / "chapters").mkdir(parents=True)
        shutil.copyfile(book.root / "_config.yml", source / "_config.yml")
        shutil.copyfile(job.source.path, source / "chapters" / job.source.path.name)
        (source / "_toc.yml").write_text(f"format: jb-book\nroot: chapters/{job.name}\n")
        render(source, executed, scratch).rename(folder / "html")
    return folder


def _new_folder(out: Path, name: str) -> Path:
    for number in itertools.count(1):
        try:
            (folder := out / f"{name}-{number:03}").mkdir()
            break
        except FileExistsError:
            continue
    return folder

"""Printing the book with Chromium."""

import os
import re
import shutil
import subprocess
import tempfile
from collections.abc import Sequence
from pathlib import Path

from horwbook.build.book import Book
from horwbook.build.execution import Machine, sole_use, update
from horwbook.build.jobs import Job
from horwbook.build.outputs import render
from horwbook.errors import BuildError, UsageError
from horwbook.notebook.records import RESULTS

_NAMES = ("chromium", "chromium-browser", "google-chrome", "google-chrome-stable", "chrome")
_OFFLINE = ("--disable-background-networking", "--disable-component-update", "--disable-sync")


def find_chromium() -> str | None:
    """Return the browser that HORW_CHROMIUM names, or else one on PATH."""
    names = [os.environ["HORW_CHROMIUM"]] if "HORW_CHROMIUM" in os.environ else _NAMES
    return next(filter(None, map(shutil.which, names)), None)


def _for_paper(html: str) -> str:
    """Keep the links within the page, and drop those to files, which a PDF could not follow."""
    html = re.sub(r'(<a [^>]*?href=")[^"]*#', r"\1#", html)
    html = re.sub(r'(<a [^>]*?)href="(?!#|https?:)[^"]*"', r"\1", html)
    return re.sub(r'(class="solution[^"]*)\bdropdown', r"\1", html)


def print_book(book: Book, jobs: Sequence[Job], out: Path, machine: Machine) -> Path:
    """Write the whole book as `out/book.pdf`, which is replaced only on success."""
    if not (browser := find_chromium()):
        raise UsageError("The PDF needs Chromium or Chrome. Put it on PATH, or set HORW_CHROMIUM.")
    with sole_use(out), tempfile.TemporaryDirectory(prefix=".pages-", dir=out) as temporary:
        update(jobs, out / "executed", machine)
        scratch = Path(temporary).resolve()
        site = render(book.root, out / "executed", scratch, "singlehtml")
        # Sphinx writes the page where the first chapter is, with paths that start from the top.
        page, draft = site / "book.html", scratch / "book.pdf"
        page.write_text(_for_paper(next(site.glob("chapters/*.html")).read_text("utf-8")), "utf-8")
        (site / "chapters" / RESULTS).rename(site / RESULTS)
        command = [browser, "--headless", "--disable-gpu", "--no-first-run", *_OFFLINE]
        if hasattr(os, "geteuid") and os.geteuid() == 0:
            command.append("--no-sandbox")  # Chromium will not start as root without it
        command += [f"--user-data-dir={scratch / 'profile'}", "--virtual-time-budget=60000"]
        command += ["--no-pdf-header-footer", "--generate-pdf-document-outline"]
        ended = subprocess.run(
            [*command, f"--print-to-pdf={draft}", page.as_uri()], capture_output=True, text=True
        )
        if not draft.is_file():
            raise BuildError(f"Chromium wrote no PDF: {ended.stderr.strip()[-400:]}")
        return draft.replace(out / "book.pdf")

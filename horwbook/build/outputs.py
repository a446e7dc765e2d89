"""What the commands leave: the site, the PDF, and one chapter as a run of its own."""

import itertools
import shutil
import tempfile
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path

import yaml

from horwbook.build.book import Book
from horwbook.build.execution import Machine, replace_folder, sole_use, update
from horwbook.build.jobs import Job
from horwbook.errors import UsageError
from horwbook.notebook.source import write_notebook
from horwbook.site.export import copy_results, portable
from horwbook.site.inserts import Executed
from horwbook.site.printing import find_chromium, print_site
from horwbook.site.rendering import render


@contextmanager
def _executed(jobs: Sequence[Job], out: Path, machine: Machine) -> Iterator[Path]:
    """Bring `out/executed` up to date, and yield a scratch folder beside it."""
    with sole_use(out):
        update(jobs, out / "executed", machine)
        for litter in out.glob(".pages-*"):  # from a build that was killed
            shutil.rmtree(litter, ignore_errors=True)
        with tempfile.TemporaryDirectory(prefix=".pages-", dir=out) as scratch:
            yield Path(scratch).resolve()


def build(book: Book, jobs: Sequence[Job], out: Path, machine: Machine, solutions: bool) -> Path:
    """Build the book into `out/html`, which is replaced only on success; return its first page."""
    site = out / "html"
    if site.is_file() or (any(site.glob("*")) and not (site / "_static").is_dir()):
        raise UsageError(f"{site} is not a built book, and would be replaced. Give another --out.")
    with _executed(jobs, out, machine) as scratch:
        replace_folder(render(book.root, out / "executed", scratch, solutions=solutions), site)
    return site / "index.html"


def pdf(book: Book, jobs: Sequence[Job], out: Path, machine: Machine, solutions: bool) -> Path:
    """Print the book to `out/book.pdf`, which is replaced only on success."""
    find_chromium()
    with _executed(jobs, out, machine) as scratch:
        site = render(book.root, out / "executed", scratch, "singlehtml", solutions=solutions)
        return print_site(site, book.place(book.pages[0].with_suffix(""))).replace(out / "book.pdf")


def run(book: Book, job: Job, out: Path, machine: Machine) -> Path:
    """Execute one chapter, and return the new folder in `out` that holds all it made."""
    out.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory(prefix="horw-") as temporary:
        scratch, jobs = Path(temporary).resolve(), job.with_needs()
        executed, toc = scratch / "executed", scratch / "toc.yml"
        update(jobs, executed, machine)
        folder = new_folder(out, job.name)
        made = [Executed(executed / each.name, each.name) for each in jobs]
        write_notebook(folder / job.source.path.name, portable(job.source.path, made))
        for each in made:
            copy_results(each.folder, folder)
        job.copy_inputs(folder)
        used = {each.name: each.values for each in jobs}
        settings = yaml.safe_dump(used, sort_keys=False, default_flow_style=None)
        (folder / "parameters.yml").write_text(settings, encoding="utf-8")
        toc.write_text(yaml.safe_dump({"format": "jb-book", "root": book.place(job.source.path)}))
        shutil.move(render(book.root, executed, scratch, toc=toc), folder / "html")
    return folder


def new_folder(out: Path, name: str) -> Path:
    """Make the first of NAME-001, NAME-002, ... that does not exist."""
    out.mkdir(parents=True, exist_ok=True)
    for number in itertools.count(1):
        try:
            (folder := out / f"{name}-{number:03}").mkdir()
            break
        except FileExistsError:
            continue
    return folder

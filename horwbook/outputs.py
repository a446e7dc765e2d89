"""What the commands leave: the site, the PDF, and one chapter as a run of its own."""

import itertools
import os
import shutil
import sys
import sysconfig
from collections.abc import Sequence
from pathlib import Path

import yaml

from horwbook.errors import UsageError
from horwbook.export.inserts import Executed
from horwbook.export.notebooks import copy_results, portable
from horwbook.notebook.source import write_notebook
from horwbook.pipeline.book import Book
from horwbook.pipeline.execution import Machine, update
from horwbook.pipeline.files import rename, replace_folder, scratch_in, sole_use
from horwbook.pipeline.jobs import Job, with_needs
from horwbook.site.printing import find_chromium, print_site
from horwbook.site.rendering import renderer
from horwbook.teaching.library import COLAB_BRANCH, COLAB_FOLDER
from horwlib.fingerprint import digest, source_digest


def _is_left_by_a_tool(folder: Path) -> bool:
    by_name = folder.name.startswith((".", "_build", "_runs", "__pycache__", "node_modules"))
    return by_name or (folder / "pyvenv.cfg").exists()


def _listing(top: Path, leave_out: Sequence[Path] = ()) -> str:
    """Digest the names, sizes and times of the files under a folder, less what tools leave."""
    found = []
    for here, folders, files in os.walk(top.resolve()):
        inner = [Path(here, name) for name in sorted(folders)]
        folders[:] = [
            path.name for path in inner if path not in leave_out and not _is_left_by_a_tool(path)
        ]
        for path in (Path(here, name) for name in sorted(files)):
            if not path.name.startswith(".") and path.exists():  # a link may lead nowhere
                status = path.stat()
                found.append([str(path), status.st_size, status.st_mtime_ns])
    return digest(found)


def build(book: Book, jobs: Sequence[Job], out: Path, machine: Machine, solutions: bool) -> Path:
    """Build the book into `out/html`, which is replaced only on success; return its first page."""
    site = out / "html"
    executed = out / "executed"
    record = out / ".site"  # the state in which the last build left all this
    holds_other_files = any(site.glob("*")) and not (site / "_static").is_dir()
    if site.is_file() or holds_other_files:
        raise UsageError(f"{site} is not a built book, and would be replaced. Give another --out.")
    made = [path.resolve() for path in (site, executed, machine.cache)]
    packages = os.stat(sysconfig.get_path("purelib")).st_mtime_ns  # any install changes it
    code = source_digest("../horwbook/**/*.py")
    stamps = [job.stamp for job in jobs]
    sources = digest(_listing(book.root, made), stamps, code, packages, solutions)

    def state() -> str:
        return digest(sources, _listing(site), _listing(executed))

    with sole_use(out), scratch_in(out) as scratch:
        if not machine.force and record.is_file() and record.read_text() == state():
            print(f"Unchanged: {', '.join(job.name for job in jobs)}", file=sys.stderr)
        else:
            with renderer(book.root, executed, scratch, solutions=solutions) as render:
                update(jobs, executed, machine)
                replace_folder(render(), site)
            record.write_text(state())
    if (site / COLAB_FOLDER).is_dir():
        print(
            f"The launch buttons work once {site / COLAB_FOLDER} is pushed as the branch "
            f"{COLAB_BRANCH}. The manual's section on publishing says how.",
            file=sys.stderr,
        )
    return site / "index.html"


def pdf(book: Book, jobs: Sequence[Job], out: Path, machine: Machine, solutions: bool) -> Path:
    """Print the book to `out/book.pdf`, which is replaced only on success."""
    find_chromium()
    executed = out / "executed"
    first_page = book.place(book.pages[0].with_suffix(""))
    with (
        sole_use(out),
        scratch_in(out) as scratch,
        renderer(book.root, executed, scratch, "singlehtml", solutions=solutions) as render,
    ):
        update(jobs, executed, machine)
        rename(print_site(render(), first_page), out / "book.pdf")
    return out / "book.pdf"


def run(book: Book, job: Job, out: Path, machine: Machine) -> Path:
    """Execute one chapter, and return the new folder in `out` that holds all it made."""
    with scratch_in(out) as scratch:
        executed = scratch / "executed"
        toc = scratch / "toc.yml"
        toc.write_text(yaml.safe_dump({"format": "jb-book", "root": book.place(job.source.path)}))
        with renderer(book.root, executed, scratch, toc=toc) as render:
            update(with_needs([job]), executed, machine)
            draft = scratch / "run"
            draft.mkdir()
            _keep(job, executed, draft)
            rename(render(), draft / "html")
        return _publish(draft, out, job.name)


def _publish(draft: Path, out: Path, name: str) -> Path:
    """Move a finished run into a new folder. Making that folder is what reserves its number."""
    folder = new_folder(out, name)
    try:
        for part in list(draft.iterdir()):
            rename(part, folder / part.name)
    except BaseException:
        shutil.rmtree(folder, ignore_errors=True)
        raise
    return folder


def _keep(job: Job, executed: Path, folder: Path) -> None:
    """Put a run's notebook, results, inputs and parameters in its folder."""
    jobs = with_needs([job])
    made = [Executed(executed / each.name, each.name) for each in jobs]
    write_notebook(folder / job.source.path.name, portable(job.source.path, made))
    for each in made:
        copy_results(each.folder, folder)
    job.copy_inputs(folder)
    used = {each.name: each.values for each in jobs}
    settings = yaml.safe_dump(used, sort_keys=False, default_flow_style=None)
    (folder / "parameters.yml").write_text(settings, encoding="utf-8")


def new_folder(out: Path, name: str) -> Path:
    """Make the first of NAME-001, NAME-002, ... that does not exist."""
    out.mkdir(parents=True, exist_ok=True)
    for number in itertools.count(1):
        folder = out / f"{name}-{number:03}"
        try:
            folder.mkdir()
            break
        except FileExistsError:
            continue
    return folder

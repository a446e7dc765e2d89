"""Bringing a folder of executed chapters up to date.

Each chapter has a folder with its notebook, its `results/` and a `stamp.json`. It is made under
another name and renamed on success, so that a failed chapter is never published.
"""

import shutil
import sys
import time
from collections.abc import Iterator, Sequence
from concurrent.futures import FIRST_COMPLETED, Future, ThreadPoolExecutor, wait
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

from filelock import FileLock, Timeout

from horwbook.build import kernels
from horwbook.build.jobs import Job
from horwbook.errors import UsageError
from horwbook.notebook.records import FORMAT, RESULTS, STAMP, read_json, versions, write_json


@dataclass(frozen=True)
class Machine:
    """Where the work is done. None of this changes a result."""

    cache: Path
    cores: int | None = None
    scheduler: str | None = None

    def environment(self, progress: Path) -> dict[str, str]:
        """Return the variables through which a kernel learns of it."""
        variables = {"HORW_CACHE": str(self.cache.resolve()), "HORW_PROGRESS": str(progress)}
        variables |= {"HORW_SCHEDULER": self.scheduler or "", "OPENBLAS_NUM_THREADS": "1"}
        variables["HORW_CALLED_FROM"] = str(Path.cwd())
        if self.cores:
            variables["LOKY_MAX_CPU_COUNT"] = str(self.cores)
        return variables


@contextmanager
def sole_use(folder: Path) -> Iterator[None]:
    """Keep other builds out of a folder. The lock ends with the process, however that ends."""
    folder.mkdir(parents=True, exist_ok=True)
    try:
        lock = FileLock(folder / ".lock").acquire(timeout=0)
    except Timeout:
        raise UsageError(f"Another build is using {folder}. Wait, or give another --out.") from None
    with lock:
        yield


def replace_folder(draft: Path, final: Path) -> None:
    """Put a finished folder in the place of its predecessor."""
    old = final.with_name(f".{final.name}.old")
    shutil.rmtree(old, ignore_errors=True)
    if final.exists():
        final.rename(old)
    draft.rename(final)
    shutil.rmtree(old, ignore_errors=True)


def _is_current(job: Job, folder: Path) -> bool:
    try:
        stamp = read_json(folder / STAMP)
        whole = all((folder / name).stat().st_size == size for name, size in stamp["files"].items())
        return whole and bool(stamp["stamp"] == job.stamp)
    except (OSError, ValueError, KeyError):
        return False


def _progress_file(job: Job, executed: Path) -> Path:
    return executed / f".{job.name}.progress"


def _produce(job: Job, executed: Path, machine: Machine) -> float:
    draft, progress = executed / f".{job.name}.draft", _progress_file(job, executed)
    began, stamp = time.monotonic(), job.stamp
    shutil.rmtree(draft, ignore_errors=True)
    work = draft / "work"
    (work / RESULTS).mkdir(parents=True)
    try:
        job.copy_inputs(work)
        for other in job.needs:
            shutil.copytree(executed / other.name / RESULTS, work / RESULTS, dirs_exist_ok=True)
        kernels.execute(job, work, machine.environment(progress))
        for other in job.needs:
            shutil.rmtree(work / RESULTS / other.name, ignore_errors=True)
        for made in (RESULTS, job.source.path.name):
            (work / made).rename(draft / made)
        shutil.rmtree(work)
        seconds = round(time.monotonic() - began, 1)
        files = [path for path in draft.rglob("*") if path.is_file()]
        record = {"format": FORMAT, "stamp": stamp, "seconds": seconds, "parameters": job.values}
        sizes = {path.relative_to(draft).as_posix(): path.stat().st_size for path in files}
        write_json(draft / STAMP, record | {"versions": versions(), "files": sizes})
        replace_folder(draft, executed / job.name)
    finally:
        progress.unlink(missing_ok=True)
        shutil.rmtree(draft, ignore_errors=True)
    return seconds


class _Terminal:
    """Lines that stay, above one line of status; in a log, the status appears now and then."""

    def __init__(self) -> None:
        self.live, self.logged = sys.stderr.isatty(), time.monotonic()

    def line(self, text: str, end: str = "\n") -> None:
        print("\r\033[K" * self.live + text, end=end, file=sys.stderr, flush=True)

    def status(self, text: str) -> None:
        if self.live:
            self.line(text[: shutil.get_terminal_size().columns - 1], end="")
        elif time.monotonic() - self.logged > 10:
            self.logged = time.monotonic()
            self.line(text)


def _state(job: Job, executed: Path) -> str:
    try:
        return f"{job.name} {_progress_file(job, executed).read_text()}".strip()
    except OSError:
        return job.name


def update(jobs: Sequence[Job], executed: Path, machine: Machine) -> None:
    """Execute the chapters whose source, library or parameters have changed."""
    executed, terminal = executed.resolve(), _Terminal()
    waiting = [job for job in jobs if not _is_current(job, executed / job.name)]
    if unchanged := [job.name for job in jobs if job not in waiting]:
        terminal.line(f"Unchanged: {', '.join(unchanged)}")
    total, finished = len(waiting), 0
    # While one chapter starts up or draws, a second can use the other cores.
    lanes, running = min(machine.cores or 2, 2), dict[Future[float], Job]()
    with ThreadPoolExecutor(lanes) as pool:
        try:
            while waiting or running:
                unfinished = [*waiting, *running.values()]
                ready = [job for job in waiting if not any(n in unfinished for n in job.needs)]
                for job in ready[: lanes - len(running)]:
                    waiting.remove(job)
                    running[pool.submit(_produce, job, executed, machine)] = job
                for future in wait(running, 0.25, FIRST_COMPLETED).done:
                    job, finished = running.pop(future), finished + 1
                    terminal.line(f"[{finished}/{total}] {job.name}, {future.result():.0f} s")
                terminal.status(
                    "  running " + " | ".join(_state(j, executed) for j in running.values())
                )
        finally:
            terminal.line("", end="")
            while not all(future.done() for future in running):
                kernels.kill_kernels()
                wait(running, 0.25)

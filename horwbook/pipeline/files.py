"""Putting finished work in the place of its predecessor, so that a failure loses neither.

A rename cannot cross from one drive to another, so all drafts are made under the output folder.
Several commands may share that folder, so each holds a lock on its draft for as long as it lives.
On Windows a rename also fails while another program has one of the files open.
"""

import shutil
import time
import uuid
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from filelock import FileLock, Timeout

from horwbook.errors import BuildError, UsageError

DRAFT = ".draft-"  # how the name of a draft begins
LOCK = ".lock"
PAUSES = (0.1, 0.2, 0.4, 0.8, 1.6)  # seconds; a virus scanner lets go of a file within these


@contextmanager
def lock_folder(folder: Path) -> Iterator[None]:
    """Keep other builds out of a folder. The lock ends with the process, however that ends."""
    folder.mkdir(parents=True, exist_ok=True)
    try:
        lock = FileLock(folder / LOCK).acquire(timeout=0)
    except Timeout:
        raise UsageError(f"Another build is using {folder}. Wait, or give another --out.") from None
    with lock:
        yield


@contextmanager
def _owning(draft: Path) -> Iterator[None]:
    """Hold a draft's lock, and remove the draft at the end. Raise Timeout if it has an owner."""
    lock_file = draft.with_name(draft.name + LOCK)
    lock = FileLock(lock_file).acquire(timeout=0)
    try:
        with lock:
            try:
                yield
            finally:
                shutil.rmtree(draft, ignore_errors=True)
    finally:
        with suppress(OSError):
            lock_file.unlink()


def remove_abandoned_drafts(folder: Path) -> None:
    """Remove the drafts in a folder whose commands were killed, and so hold no lock."""
    for draft in folder.glob(f"{DRAFT}*/"):
        with suppress(Timeout, PermissionError), _owning(draft):
            pass


@contextmanager
def temporary_folder(folder: Path) -> Iterator[Path]:
    """Yield a temporary folder under `folder`, and so on the same drive."""
    folder.mkdir(parents=True, exist_ok=True)
    remove_abandoned_drafts(folder)
    draft = folder.resolve() / f"{DRAFT}{uuid.uuid4().hex[:8]}"
    with _owning(draft):  # before it exists, so that it is never seen without an owner
        draft.mkdir()
        yield draft


def rename(source: Path, target: Path) -> None:
    """Rename a file or a folder, waiting a little if another program holds it or the target."""
    for pause in (0, *PAUSES):
        time.sleep(pause)
        try:
            source.replace(target)
        except PermissionError:
            continue
        return
    held = target if target.is_file() else source
    raise BuildError(
        f"Cannot replace {held}. If another program has it open, or a file in it, close that and "
        "run the same command again. The finished sweeps are kept."
    )


def replace_folder(draft: Path, final: Path) -> None:
    """Put a finished folder in the place of its predecessor, which stays if that fails."""
    if not final.exists():
        rename(draft, final)
        return
    with temporary_folder(final.parent) as scratch:
        rename(final, scratch / "old")
        try:
            rename(draft, final)
        except BaseException:
            rename(scratch / "old", final)
            raise

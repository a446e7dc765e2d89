"""Running chunks on this machine: in this process, or in one process for each core."""

import os
import threading
import time
from collections.abc import Generator, Sequence
from typing import Any, Protocol

import joblib
import psutil

from horwlib.solvers.jit import Floats


class Work(Protocol):
    """A chunk, or anything else that can be sent away to be measured."""

    def measure(self) -> Floats: ...


Results = Generator[tuple[Any, Floats], None, None]
WORTH_WORKERS = 2.0  # seconds of work; less does not repay starting them


def exit_with(parent: int) -> None:
    """End this process when `parent` ends, even if that is killed and can tidy nothing up."""

    def watch() -> None:
        try:
            process = psutil.Process(parent)
            while process.is_running() and process.status() != psutil.STATUS_ZOMBIE:
                time.sleep(0.5)
        finally:
            os._exit(1)

    threading.Thread(target=watch, daemon=True).start()


def labelled(chunk: Work) -> tuple[Work, Floats]:
    """Measure a chunk, and say which it was."""
    return chunk, chunk.measure()


def run_locally(chunks: Sequence[Work], jobs: int | None) -> Results:
    """Yield results as they finish. With `jobs` None, use all cores once that pays."""
    done, began = 0, time.perf_counter()
    while done < len(chunks) and jobs in (None, 1):
        spent = time.perf_counter() - began
        worth = spent > 0.2 and spent * (len(chunks) - done) > WORTH_WORKERS * done
        if worth and jobs is None and joblib.cpu_count() > 1:
            break
        yield labelled(chunks[done])
        done += 1
    if done < len(chunks):
        pool = joblib.Parallel(
            jobs or joblib.cpu_count(),
            backend="loky",
            return_as="generator_unordered",
            initializer=exit_with,
            initargs=(os.getpid(),),
        )
        yield from pool(joblib.delayed(labelled)(chunk) for chunk in chunks[done:])

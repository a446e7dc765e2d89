"""Running chunks on a Dask cluster. Results come back here, so it needs no shared disk."""

import time
from collections.abc import Sequence
from concurrent.futures import CancelledError
from contextlib import suppress
from itertools import islice
from typing import Any

from horwlib.ensembles.chunks import Chunk
from horwlib.ensembles.workers import Results, labelled

CONNECT_SECONDS = 4
WORKERLESS_SECONDS = 60  # long enough for a worker to be restarted


def connect(address: str) -> Any:
    """Return a client of the scheduler at `address`, or say why there is none."""
    if not isinstance(address, str) or not address.strip():
        raise ValueError(f"scheduler must be an address like tcp://127.0.0.1:8786, got {address!r}")
    try:
        from distributed import Client
    except ImportError:
        raise ImportError(
            'A scheduler needs the cluster extra. In the checkout, run: pip install ".[cluster]"'
        ) from None
    try:
        return Client(address, timeout=CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError) as error:
        raise ConnectionError(
            f"No Dask scheduler answers at {address} ({error}). "
            "Start one with 'dask scheduler', or leave the scheduler out."
        ) from None


def run_on_cluster(chunks: Sequence[Chunk], address: str) -> Results:
    """Yield results as they finish. Dask hands the work of a lost worker to another."""
    with connect(address) as client:
        waiting, pending = iter(chunks), set[Any]()
        left, staffed = len(chunks), time.monotonic()
        try:
            while left:
                workers = sum(client.nthreads().values())
                if workers:
                    staffed = time.monotonic()
                elif time.monotonic() - staffed > WORKERLESS_SECONDS:
                    raise TimeoutError(
                        f"The scheduler at {address} has had no workers for "
                        f"{WORKERLESS_SECONDS} s. Start some with 'dask worker {address}'."
                    )
                batch = islice(waiting, max(0, 4 * workers + 4 - len(pending)))
                pending |= {client.submit(labelled, chunk, pure=False) for chunk in batch}
                finished = [future for future in pending if future.done()]
                time.sleep(0 if finished else 0.02)
                for future in finished:
                    with suppress(TimeoutError):  # its worker has just died; Dask will redo it
                        yield future.result(timeout=10)
                        pending.remove(future)
                        left -= 1
        except (CancelledError, OSError, RuntimeError):
            if client.status == "running":
                raise
            raise ConnectionError(f"The scheduler at {address} was lost during the sweep") from None

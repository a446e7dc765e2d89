"""Running chunks on a Dask cluster. Results come back here, so it needs no shared disk."""

import time
from collections.abc import Iterator, Sequence
from concurrent.futures import CancelledError
from contextlib import contextmanager, suppress
from itertools import islice
from typing import Any

from horwlib.ensembles.workers import Results, Work, labelled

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


def run_on_cluster(chunks: Sequence[Work], address: str) -> Results:
    """Yield results as they finish. Dask hands the work of a lost worker to another."""
    with connect(address) as client:
        waiting, pending = iter(chunks), set[Any]()
        left, staffed = len(chunks), time.monotonic()
        while left:
            with _reporting_loss(address):
                workers = sum(client.nthreads().values())
                batch = islice(waiting, max(0, 4 * workers + 4 - len(pending)))
                pending |= {client.submit(labelled, chunk, pure=False) for chunk in batch}
            if workers:
                staffed = time.monotonic()
            elif time.monotonic() - staffed > WORKERLESS_SECONDS:
                raise TimeoutError(
                    f"The scheduler at {address} has had no workers for "
                    f"{WORKERLESS_SECONDS} s. Start some with 'dask worker {address}'."
                )
            finished = [future for future in pending if future.done()]
            time.sleep(0 if finished else 0.02)
            for future in finished:
                if future.status == "error":
                    future.result()  # raises what the work itself raised
                # A timeout means that the worker has just died, and Dask will redo the chunk.
                with _reporting_loss(address), suppress(TimeoutError):
                    yield future.result(timeout=10)
                    pending.remove(future)
                    left -= 1


@contextmanager
def _reporting_loss(address: str) -> Iterator[None]:
    from distributed.client import ClosedClientError

    # Which of these Dask raises depends on how far it has got in noticing the loss.
    try:
        yield
    except (CancelledError, ClosedClientError, OSError, RuntimeError) as error:
        raise ConnectionError(f"The scheduler at {address} was lost during the sweep") from error

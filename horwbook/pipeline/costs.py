"""What a sweep will cost on this machine, from the time that a few of its complexes take."""

import threading
import time
from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import numpy as np

from horwlib.ensembles.cache import Cache
from horwlib.ensembles.chunks import Chunk, compile_for
from horwlib.ensembles.observables import Observable
from horwlib.ensembles.tables import plan

DENSITIES_TIMED = 6  # for each size; the cost changes smoothly along the grid
ENOUGH_TO_TIME = 0.004  # seconds
CHUNKS_WATCHED = 100  # to tell how much of a sweep is done

_timed: dict[tuple[object, ...], float] = {}


def _seconds_for_one(chunk: Chunk) -> float:
    """Time one complex of a chunk, in processor time, which other work does not lengthen."""

    def timed(sample: Chunk) -> float:
        began = time.thread_time()
        sample.measure()
        return time.thread_time() - began

    # The value of q matters little to the time, so one stands for all.
    middle = chunk.tasks[len(chunk.tasks) // 2].q
    tasks = tuple(task for task in chunk.tasks if task.q == middle)
    name = (chunk.family.key, chunk.p, *(task.observable.key for task in tasks))
    if name not in _timed:
        one = replace(chunk, tasks=tasks, indices=range(1))
        seconds = timed(one)
        count = min(int(ENOUGH_TO_TIME / max(seconds, 1e-6)), 100)
        if count > 1 and not chunk.is_constant:
            seconds = timed(replace(one, indices=range(count))) / count
        _timed[name] = seconds
    return _timed[name] * len(chunk.tasks) / len(tasks)


@dataclass(frozen=True)
class Cost:
    """A sweep's core-seconds in all, and a sample of its chunks with their shares of those."""

    whole: float
    watched: Sequence[tuple[str, float]]

    @classmethod
    def of(
        cls,
        observable: Any,
        n: Any,
        p: Any,
        q: Any = None,
        realizations: int | str = 1000,
        seed: int = 0,
        *,
        stop: threading.Event | None = None,
    ) -> "Cost":
        """Price the sweep with these arguments. Once `stop` is set, raise InterruptedError."""
        _, chunks = plan(Observable.several(observable), n, p, q, realizations, seed)
        compile_for(chunks[0])
        seconds = []
        for family in dict.fromkeys(chunk.family for chunk in chunks):
            own = [chunk for chunk in chunks if chunk.family == family]
            by_density = {chunk.p: chunk for chunk in own if not chunk.is_constant}
            by_density = by_density or {chunk.p: chunk for chunk in own}
            densities = sorted(by_density)
            # Each of these stands in the middle of an equal stretch of the grid.
            shares = (np.arange(DENSITIES_TIMED) + 0.5) / DENSITIES_TIMED
            indices = np.unique((shares * len(densities)).astype(int))
            times = []
            for index in indices:
                if stop and stop.is_set():
                    raise InterruptedError
                times.append(_seconds_for_one(by_density[densities[index]]))
            for chunk in own:
                each = np.interp(np.searchsorted(densities, chunk.p), indices, times)
                seconds.append(float(each) * (1 if chunk.is_constant else len(chunk.indices)))

        # Workers take the chunks in a random order, so any sample of them is a fair one.
        sample = np.random.default_rng(1).permutation(len(chunks))[:CHUNKS_WATCHED]
        scale = sum(seconds) / max(sum(seconds[index] for index in sample), 1e-12)
        watched = [(chunks[k].key(chunks[k].tasks[0]), scale * seconds[k]) for k in sample]
        return cls(sum(seconds), watched)

    def left(self, cache: Path) -> float:
        """Return the core-seconds of the part that is not in the cache."""
        store = Cache(cache)
        return sum(seconds for key, seconds in self.watched if key not in store)

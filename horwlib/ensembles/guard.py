"""Guarding against what the caller's own functions may do in a worker.

A worker has a copy of any generator of random numbers that such a function draws from, so two
workers would draw the same numbers. We do not try to find out what a function reads. A worker only
looks whether any generator has moved, and if one has, the work goes back to the caller's process.
"""

import gc
import logging
import os
import pickle
import platform
import random
from collections.abc import Sequence
from contextlib import closing, suppress
from dataclasses import dataclass, field
from functools import cached_property
from traceback import format_exception_only
from typing import Any

import numpy as np

from horwlib.ensembles.workers import Results, Runner, Work

_GENERATORS = (np.random.BitGenerator, np.random.SeedSequence, random.Random)


def _this_process() -> tuple[str, int]:
    return platform.node(), os.getpid()


@dataclass
class _Watch:
    """The generators of the process that first asks for their states."""

    home: tuple[str, int] = field(default_factory=_this_process)

    @cached_property
    def _generators(self) -> list[Any]:
        found = [each for each in gc.get_objects() if issubclass(type(each), _GENERATORS)]
        # Python seeds the module `random` anew in each process, and the system's has no state.
        shared: Any = getattr(random.random, "__self__", None)
        return [g for g in found if g is not shared and not isinstance(g, random.SystemRandom)]

    def states(self) -> bytes:
        return pickle.dumps(self._generators)


def _sendable(error: Exception) -> Exception:
    """Return an error that will reach the caller with its text, as one of any class may not."""
    with suppress(Exception):
        if str(pickle.loads(pickle.dumps(error))) == str(error):
            return error
    return RuntimeError("".join(format_exception_only(error)).strip())


@dataclass
class _Guarded:
    """A chunk that gives None if it has drawn from a worker's copy of a generator."""

    index: int
    chunk: Work
    watch: _Watch

    def measure(self) -> Any:
        if self.watch.home == _this_process():
            return self.chunk.measure()
        before = self.watch.states()
        try:
            values = self.chunk.measure()
        except Exception as error:
            raise _sendable(error) from error.__cause__
        return values if self.watch.states() == before else None


def run_guarded(chunks: Sequence[Work], runner: Runner) -> Results:
    """Yield what `runner` does, but measure here, in order, all that draws from a generator."""
    left = dict(enumerate(chunks))
    watch = _Watch()
    with closing(runner([_Guarded(index, chunk, watch) for index, chunk in left.items()])) as found:
        for guarded, values in found:
            if values is None:
                logging.getLogger("horwlib").warning(
                    "Your function draws from a generator of its own, whose numbers the workers "
                    "would repeat, so it runs on one core. Draw from its argument rng instead."
                )
                break
            yield left.pop(guarded.index), values
    for chunk in left.values():
        yield chunk, chunk.measure()

"""How time and peak memory grow. Each row is measured in a fresh process, on one thread."""

import resource
import sys
from collections.abc import Callable
from functools import partial
from multiprocessing import get_context
from time import perf_counter

from threadpoolctl import threadpool_limits

import horwlib as hw


def one(methods: tuple[str, ...], n: int, degree: float) -> None:
    walk = hw.EdgeWalk(hw.random_complex(n, degree / (n - 2), seed=0), 0.1)
    for method in methods:
        getattr(hw.EdgeWalk(walk.complex, 0) if method == "unit_multiplicity" else walk, method)()


def measure(work: Callable[[], object]) -> tuple[float, float]:
    one(("slem", "ipr", "mfpt"), 30, 8)  # loads the compiled code
    hw.sweep("ipr", 4, 0.5, 0.5, 2)
    with threadpool_limits(1):
        start = perf_counter()
        work()
        seconds = perf_counter() - start
    unit = 1e6 if sys.platform == "darwin" else 1e3
    return seconds, resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / unit


def main() -> None:
    three = ("slem", "ipr", "unit_multiplicity")
    rows: dict[str, Callable[[], object]] = {}
    for n, degree in [(32, 10), (100, 10), (200, 0.5), (200, 1), (200, 10)]:
        rows[f"λ\\*, IPR and m₁, n = {n}, (n−2)p = {degree}"] = partial(one, three, n, degree)
    for n in (32, 100):
        rows[f"MFPT, n = {n}, (n−2)p = 10"] = partial(one, ("mfpt",), n, 10)
    for count in (1000, 10_000):
        sweep = partial(hw.sweep, "slem", 16, hw.p_grid(16), 0.1, count, jobs=1)
        rows[f"λ\\* sweep, n = 16, 33 points of {count:,} realizations"] = sweep
    print("| Work | Time | Peak memory |\n|---|---|---|")
    with get_context("spawn").Pool(1, maxtasksperchild=1) as pool:
        for name, work in rows.items():
            seconds, megabytes = pool.apply(measure, (work,))
            print(f"| {name} | {seconds:.2g} s | {megabytes:.0f} MB |", flush=True)


if __name__ == "__main__":
    main()

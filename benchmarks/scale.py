"""How time and peak memory grow. Each row is measured in a fresh process, on one thread."""

import resource
import sys
from collections.abc import Callable
from functools import partial
from multiprocessing import get_context
from pathlib import Path
from tempfile import TemporaryDirectory
from time import perf_counter

import numpy as np
from threadpoolctl import threadpool_limits

import horwlib as hw
from benchmarks.shapes import sheet
from horwlib.solvers import krylov

RECORDS = 200_000


def one(methods: tuple[str, ...], n: int, degree: float) -> None:
    walk = hw.EdgeWalk(hw.random_complex(n, degree / (n - 2), seed=0), 0.1)
    for method in methods:
        getattr(hw.EdgeWalk(walk.complex, 0) if method == "unit_multiplicity" else walk, method)()


def write_contacts(path: Path) -> str:
    """Write made-up, repeated meetings in ten classes of 33, and describe their complex.

    The classes are linked into one face cluster, which is the dearest case for the MFPT.
    """
    rng = np.random.default_rng(0)

    def classmates(count: int) -> list[int]:
        return list(33 * rng.integers(10) + rng.choice(33, count, replace=False))

    groups = [classmates(rng.integers(2, 5)) for _ in range(6000)]
    groups += [list({*classmates(2), *classmates(2)}) for _ in range(240)]
    lines = [" ".join(map(str, group)) + "\n" for group in groups]
    path.write_text("".join(rng.choice(lines, RECORDS)))
    X = hw.read_complex(path)
    return f"{len(X.edges):,} edges, {max(map(len, X.face_clusters())):,} in one cluster"


def analyse(path: Path) -> None:
    if hw.analyze(hw.read_complex(path))["mfpt"] is None:
        raise RuntimeError("The MFPT was left out, so the time would mislead")


def estimate_sheet() -> None:
    hw.EdgeWalk(sheet(184), 0.1).estimate_mfpt(seed=0)


def estimate_large() -> None:
    calls, step = list[None](), krylov.advance
    krylov.advance = lambda *both: calls.append(step(*both))
    mean, sem = hw.EdgeWalk(hw.random_complex(1000, 0.86 / 998, 0), 0.1).estimate_mfpt(0.001, 0)
    print(f"The next row reached {sem / mean:.3%} in {len(calls)} products.", file=sys.stderr)


def measure(work: Callable[[], object]) -> tuple[float, float]:
    one(("slem", "ipr", "mfpt"), 30, 8)  # loads the compiled code
    hw.sweep("ipr", 4, 0.5, 0.5, 2)
    with threadpool_limits(1):
        start = perf_counter()
        work()
        seconds = perf_counter() - start
    unit = 1e6 if sys.platform == "darwin" else 1e3
    return seconds, resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / unit


def main(contacts: Path) -> None:
    three = ("slem", "ipr", "unit_multiplicity")
    rows: dict[str, Callable[[], object]] = {}
    for n, degree in [(32, 10), (100, 10), (200, 0.5), (200, 1), (200, 10)]:
        rows[f"λ\\*, IPR and m₁, n = {n}, (n−2)p = {degree}"] = partial(one, three, n, degree)
    for n in (32, 100):
        rows[f"MFPT, n = {n}, (n−2)p = 10"] = partial(one, ("mfpt",), n, 10)
    rows["MFPT to 1%, a sheet of 100,833 edges"] = estimate_sheet
    rows["MFPT to 0.1%, n = 1,000, (n−2)p = 0.86"] = estimate_large
    for count in (1000, 10_000):
        sweep = partial(hw.sweep, "slem", 16, hw.p_grid(16), 0.1, count, jobs=1)
        rows[f"λ\\* sweep, n = 16, 33 points of {count:,} realizations"] = sweep
    print("| Work | Time | Peak memory |\n|---|---|---|")
    with get_context("spawn").Pool(1, maxtasksperchild=1) as pool:
        sizes = pool.apply(write_contacts, (contacts,))  # not here: a child inherits our peak
        rows[f"`analyze`, {RECORDS:,} made-up contacts: {sizes}"] = partial(analyse, contacts)
        for name, work in rows.items():
            seconds, megabytes = pool.apply(measure, (work,))
            print(f"| {name} | {seconds:.2g} s | {megabytes:.0f} MB |", flush=True)


if __name__ == "__main__":
    with TemporaryDirectory() as folder:
        main(Path(folder) / "contacts.txt")

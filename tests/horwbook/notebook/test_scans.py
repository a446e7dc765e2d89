"""`run.scan` takes any callable, is never stale, and resumes."""

import functools
import os
import signal
import subprocess
import sys
import types

import nbformat
import numpy as np
import pandas as pd
import pytest
from nbformat.v4 import new_code_cell

from horwbook.notebook.run import Run
from horwlib.ensembles import workers
from tests.books import HORW, execute, write_chapter
from tests.processes import stop_midway


def write_scanning_chapter(book, code):
    write_chapter(book, "two", f"run = this.start(globals())\n{code}")
    notebook = nbformat.read(book / "chapters/two.ipynb", 4)
    declaration = "from horwbook.notebook import Chapter\nthis = Chapter('two')"
    notebook.cells.insert(2, new_code_cell(declaration, metadata={"tags": ["declaration"]}))
    nbformat.write(notebook, book / "chapters/two.ipynb")


def test_the_table():
    table = Run("", {}).scan(
        lambda rng, x, word: (2 * x, rng.random()), "y u", 30, x=[1, 3], word="w"
    )
    assert list(table) == ["x", "word", "observable", "mean", "sem", "realizations"]
    assert table["mean"][::2].tolist() == [2, 6]
    assert table["sem"][1] == pytest.approx(np.sqrt(1 / 12 / 30), rel=0.3)
    assert table["mean"][1] != table["mean"][3]


def test_a_function_must_return_a_number_for_each_name():
    for function in (lambda rng, x: 1, functools.partial(lambda y, rng, x: (1, y), np.nan)):
        with pytest.raises(ValueError, match="a number for each of a, b; at"):
            Run("", {}).scan(function, "a b", x=1)


@pytest.mark.parametrize("platform", ["linux", "darwin"])
def test_workers_see_all_that_the_notebook_does(platform, monkeypatch):
    module = types.ModuleType("only_in_this_process")
    module.size = 7
    cached = functools.cache(lambda: module.size)

    def measure(rng, x):
        return cached() * x, rng.random(), os.getpid() != here

    here = os.getpid()
    alone = Run("", {}).scan(measure, "y u elsewhere", 3, x=range(6))
    monkeypatch.setattr(workers, "WORTH_WORKERS", 0)
    monkeypatch.setattr(workers, "LONG_ENOUGH_TO_JUDGE", 0)
    monkeypatch.setattr(workers.joblib, "cpu_count", lambda: 2)
    monkeypatch.setattr(sys, "platform", platform)
    shared = Run("", {}).scan(measure, "y u elsewhere", 3, x=range(6))
    numbers = shared.observable != "elsewhere"
    pd.testing.assert_frame_equal(shared[numbers], alone[numbers])
    assert shared["mean"][~numbers].sum() == (5 if platform == "linux" else 0)


HIDDEN_ROUTES = """
import functools, math, pandas as pd
math.size = size
cached = functools.cache(lambda: size)
def by_query(rng, x):
    return len(pd.DataFrame({{"a": range(99)}}).query("a < @size"))
routes = [
    lambda rng, x: cached(),
    lambda rng, x: math.size,
    lambda rng, x: run.parameters["size"],
    by_query,
    functools.partial(lambda size, rng, x: size, size),
    lambda rng, x: {factor} * size,
    lambda rng, x: float(open({outside!r}).read()),
]
run.save("found", pd.concat(run.scan(route, "y", x=0) for route in routes))
"""


def test_a_scan_follows_every_change_of_the_chapter(small_book):
    outside = small_book / "undeclared.txt"

    def build(size, factor, force=False):
        code = HIDDEN_ROUTES.format(factor=factor, outside=str(outside))
        write_scanning_chapter(small_book, code)
        results = execute(small_book, "two", small_book / "_build", force=force, size=size)
        return list(pd.read_csv(results / "found.csv")["mean"])

    outside.write_text("1")
    assert build(2, 10) == [2, 2, 2, 2, 2, 20, 1]
    assert build(3, 10) == [3, 3, 3, 3, 3, 30, 1]
    assert build(3, 20) == [3, 3, 3, 3, 3, 60, 1]
    outside.write_text("4")
    assert build(3, 20, force=True)[-1] == 4


def test_a_stopped_scan_resumes(small_book):
    calls, hurry = small_book / "calls.txt", small_book / "hurry"
    code = f"""
import os, time
def slow(rng, x):
    with open({str(calls)!r}, "a") as file:
        print(x, file=file)
    time.sleep(0 if os.path.exists({str(hurry)!r}) else 0.1)
    return x
run.save("found", run.scan(slow, "y", x=range(300)))
"""
    write_scanning_chapter(small_book, code)
    first = subprocess.Popen([*HORW, "run", "two"], cwd=small_book, stderr=subprocess.DEVNULL)
    stop_midway(first, small_book / "_runs/cache", signal.SIGTERM)
    kept = len(list(small_book.glob("_runs/cache/*/*.chunk")))
    calls.unlink()
    hurry.touch()
    results = execute(small_book, "two", small_book / "_runs")
    assert len(calls.read_text().split()) == 300 - kept < 300
    assert list(pd.read_csv(results / "found.csv")["mean"]) == [*range(300)]

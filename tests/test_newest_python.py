"""From Python 3.12 on, the pins choose other versions of NumPy and SciPy than on 3.11."""

import shutil
import subprocess

import pytest

from tests.books import ROOT
from tests.released.test_format2 import assert_same_table
from tests.released.test_interface import C8D7E9D

NEWEST = "3.14"  # the README names it too


def call(*words, cwd=ROOT):
    ended = subprocess.run([*map(str, words)], cwd=cwd, capture_output=True, text=True)
    assert ended.returncode == 0, ended.stdout[-3000:] + ended.stderr[-3000:]
    return ended.stdout


@pytest.mark.slow
@pytest.mark.skipif(not shutil.which("micromamba"), reason=f"micromamba installs Python {NEWEST}")
def test_the_library_and_a_chapter_give_the_same_numbers(tmp_path):
    call(
        "micromamba",
        "create",
        "-y",
        "-p",
        tmp_path / "env",
        "-c",
        "conda-forge",
        f"python={NEWEST}",
        "pip",
    )
    python = tmp_path / "env/bin/python"
    tools = ["-c", "requirements-dev.txt", "pytest", "hypothesis"]
    call(python, "-m", "pip", "install", "--no-compile", "-r", "requirements.txt", ".", *tools)
    assert call(python, "--version").startswith(f"Python {NEWEST}.")

    pytest_there = [
        python,
        "-m",
        "pytest",
        "-o",
        f"cache_dir={tmp_path / 'cache'}",
        "-m",
        "not slow",
    ]
    call(*pytest_there, "tests/horwlib", "--ignore=tests/horwlib/test_cluster.py")  # it needs Dask
    call(*pytest_there, "tests/released/test_interface.py", "-k", "a_seed_keeps")

    run = C8D7E9D / "run"
    call(python.with_name("horw"), "run", "q0", "-f", run / "parameters.yml", cwd=tmp_path)
    table = "results/q0/fig7.csv"
    assert_same_table(tmp_path / "_runs/q0-001" / table, run / table)

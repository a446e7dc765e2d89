"""What users stored with commit c8d7e9d opens in every later release.

`copy/` is a part of what its `horw init` and `horw new` wrote, `handout/` came from its
`horw handouts` on that new chapter, and `run/` from its `horw run q0`.
"""

import shutil
import subprocess
import sys

import pytest

import horwlib as hw
from horwbook.cli import main
from horwbook.pipeline.settings import read_parameter_file
from tests.books import ROOT, execute, horw
from tests.released.test_format2 import assert_same_table
from tests.released.test_interface import C8D7E9D

RUN = C8D7E9D / "run"
HANDOUT = C8D7E9D / "handout"
RINGS = "results/rings/rings-curves.csv"


@pytest.mark.slow
def test_a_runs_parameters_give_its_table_and_record(tmp_path):
    results = execute(ROOT, "q0", tmp_path, settings=read_parameter_file(RUN / "parameters.yml"))
    assert_same_table(results / "fig7.csv", RUN / "results/q0/fig7.csv")


def test_old_runs_are_compared(tmp_path):
    shutil.copytree(RUN, tmp_path / "again")
    assert main(["compare", str(RUN), str(tmp_path / "again"), "--out", str(tmp_path)]) == 0
    assert "<img" in (tmp_path / "compare-001/index.html").read_text()


@pytest.mark.slow
def test_a_handout_runs_alone(tmp_path):
    (notebook,) = HANDOUT.glob("*.ipynb")
    command = [sys.executable, "-m", "papermill", notebook, "out.ipynb"]
    subprocess.run(command, cwd=tmp_path, check=True, capture_output=True)
    assert_same_table(tmp_path / RINGS, HANDOUT / RINGS)


@pytest.mark.slow
def test_a_copy_builds(tmp_path):
    shutil.copytree(C8D7E9D / "copy", tmp_path, dirs_exist_ok=True)
    (tmp_path / "_toc.yml").write_text("format: jb-book\nroot: chapters/rings\n")
    (tmp_path / "my.yml").write_text("n: 6\nrealizations: 12\nseed: 3\n")
    ended = horw("build", "-f", "my.yml", cwd=tmp_path)
    assert ended.returncode == 0, ended.stderr
    assert_same_table(tmp_path / "_build/html/chapters" / RINGS, HANDOUT / RINGS)
    assert "That is right." in (tmp_path / "_build/executed/rings/rings.ipynb").read_text()


def test_the_error_of_three_nearly_equal_eigenvalues_keeps_its_digits():
    """Of all the numbers in the standard build, this one magnifies an error in λ* the most."""
    table = hw.sweep("slem", 192, 0.6 / 190, 0.5, realizations=3, jobs=1)
    assert table["sem"][0] == pytest.approx(6.460849400190116e-05, rel=1e-8, abs=0)

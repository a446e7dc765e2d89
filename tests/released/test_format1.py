"""What users stored with commit f976995 opens in every later release."""

import json
import shutil
import subprocess
import sys

import pandas as pd
import pytest

import horwlib as hw
from horwlib.book.claims import judge, verdicts_of
from horwbook.pipeline.settings import read_parameter_file
from tests.books import ROOT, execute, horw, write_chapter
from tests.released.test_interface import FORMAT1

RUN = FORMAT1 / "run"


def assert_same_results(results):
    ours, theirs = (folder / "ipr/fig4.csv" for folder in (results, RUN / "results"))
    pd.testing.assert_frame_equal(pd.read_csv(ours), pd.read_csv(theirs), rtol=1e-9)
    now, then = (json.loads(path.with_suffix(".json").read_text()) for path in (ours, theirs))
    assert now.keys() >= then.keys()
    for key in ("format", "chapter", "name", "seed", "parameters"):
        assert now[key] == then[key]


@pytest.fixture
def copy(tmp_path):
    """A few pages of the book, as `horw init` copied them."""
    shutil.copytree(FORMAT1, tmp_path, dirs_exist_ok=True)
    pages = ["chapters/gallery", "chapters/provenance", "chapters/claims", "docs/performance"]
    listed = "".join(f"- file: {page}\n" for page in pages)
    (tmp_path / "_toc.yml").write_text(f"format: jb-book\nroot: chapters/ipr\nchapters:\n{listed}")
    (tmp_path / "docs").mkdir()  # the last two only receive links
    (tmp_path / "docs/performance.md").write_text("# A page\n")
    write_chapter(tmp_path, "claims", "pass", "chapter = None")
    return tmp_path


@pytest.mark.slow
def test_a_runs_parameters_give_its_table_and_record(tmp_path):
    results = execute(ROOT, "ipr", tmp_path, settings=read_parameter_file(RUN / "parameters.yml"))
    assert_same_results(results.parent)


@pytest.mark.slow
def test_a_copy_builds_over_an_old_build_folder(copy):
    old = copy / "_build/executed/ipr"
    shutil.copytree(RUN, old)
    (old / "results/ipr/fig4.csv").write_text("stale")
    (old / "stamp.json").write_text('{"format": 1, "stamp": "0", "files": {}}')
    ended = horw("build", "-f", RUN / "parameters.yml", cwd=copy)
    assert ended.returncode == 0, ended.stderr
    assert_same_results(copy / "_build/html/chapters/results")
    assert "results/ipr/fig4.png" in (copy / "_build/html/chapters/gallery.html").read_text()
    assert "realizations" in (copy / "_build/html/chapters/provenance.html").read_text()


def test_a_copy_keeps_its_ranges_and_presets(copy):
    assert "realizations = 2000  (quick: 80)" in horw("params", "ipr", cwd=copy).stdout
    assert "from 4 to 200" in horw("run", "ipr", "-p", "n", "999", cwd=copy).stderr
    assert "one value" in horw("run", "ipr", "-p", "n", "8,16", cwd=copy).stderr


@pytest.mark.slow
def test_a_notebook_runs_alone(tmp_path):
    typed = "-p n 6 -p q 0.7,0.2 -p points 5 -p realizations 12 -p seed 3"
    command = [sys.executable, "-m", "papermill", FORMAT1 / "chapters/ipr.ipynb", "out.ipynb"]
    subprocess.run([*command, *typed.split()], cwd=tmp_path, check=True, capture_output=True)
    assert_same_results(tmp_path / "results")


def test_old_tables_are_judged():
    assert "not tested by this run" in verdicts_of("ipr", RUN / "results")


def test_a_verdict_links_to_a_figure_only_if_the_book_has_it():
    links = {record["figure"] for record in judge(RUN / "results")}
    assert {link for link in links if "#" in link} == {"ipr.ipynb#fig-fig4"}
    assert "q0.ipynb" in links


def test_a_hif_file_opens():
    X = hw.read_complex(FORMAT1 / "complex.hif.json")
    assert (X.vertices, len(X.edges), X.triangles) == ((1, 2, "a", "b"), 4, ((1, "a", "b"),))

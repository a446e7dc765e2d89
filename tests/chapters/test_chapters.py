"""The whole book, built with parameters that are not its defaults."""

import json
import re
import subprocess
import sys

import nbformat
import numpy as np
import pandas as pd
import pytest

import horwlib as hw
from horwbook.build.book import Book
from tests.books import ROOT, horw

FIGURES = {
    "model": "fig1",
    "structure": "fig2",
    "spectrum": "fig3",
    "ipr": "fig4",
    "mfpt": "fig5",
    "survival": "fig6",
    "q0": "fig7",
}


def outputs(built, chapter):
    notebook = nbformat.read(built / "executed" / chapter / f"{chapter}.ipynb", 4)
    return [output for cell in notebook.cells for output in cell.get("outputs", [])]


def prose(built, chapter):
    shown = [
        o.get("text") or o.get("data", {}).get("text/markdown", "") for o in outputs(built, chapter)
    ]
    return " ".join(" ".join(shown).split())


def table(built, chapter, name):
    return pd.read_csv(built / "html/chapters/results" / chapter / f"{name}.csv")


@pytest.mark.parametrize(("chapter", "figure"), FIGURES.items())
def test_each_figure_has_its_files(built, chapter, figure):
    page = (built / "html/chapters" / f"{chapter}.html").read_text()
    for suffix, start in {"pdf": b"%PDF", "png": b"\x89PNG", "csv": b"", "json": b"{"}.items():
        link = f"results/{chapter}/{figure}.{suffix}"
        assert f'href="{link}"' in page
        assert (built / "html/chapters" / link).read_bytes().startswith(start)
    record = json.loads((built / f"html/chapters/results/{chapter}/{figure}.json").read_text())
    assert record["seed"] == 10
    assert record["versions"]["numpy"] == np.__version__


@pytest.mark.parametrize("chapter", Book(ROOT).chapters)
def test_pages_show_no_warnings_progress_or_paths(built, chapter):
    assert not [o for o in outputs(built, chapter) if o.get("name") == "stderr"]
    assert not re.search(r"\bnan\b|\d left|it/s", prose(built, chapter))
    assert str(built.parent) not in (built / "html/chapters" / f"{chapter}.html").read_text()


@pytest.mark.parametrize(
    ("chapter", "words"),
    [
        ("model", "on 9 vertices"),
        ("complete", "| copies of λ₃ | 27 | 27 |"),
        ("structure", "binomial law for $n = 9$"),
        ("spectrum", "60 complexes for $n = 6$"),
        ("ipr", "uniform value $1/36$"),
        ("mfpt", "13 by 3 points"),
        ("survival", "from (1, 2) to (8, 9), for $n = 9$ and $q = 0.2$"),
        ("q0", "for $n = 9$"),
    ],
)
def test_the_prose_follows_the_parameters(built, chapter, words):
    assert words in prose(built, chapter)


def test_a_table_is_the_librarys_sweep(built):
    expected = hw.sweep("ipr", 9, hw.p_grid(9, 0.2, 13), [0.2, 0.7], 60, seed=10)
    pd.testing.assert_frame_equal(table(built, "ipr", "fig4"), expected)


def test_the_spread_is_that_of_the_pooled_degrees(built):
    row = table(built, "structure", "fig2").query("observable == 'triangle_degree_std'").iloc[-4]
    degrees = [X.triangle_degrees() for X in hw.ensemble(9, row.p, 60, seed=10)]
    assert row["mean"] == pytest.approx(np.std(degrees))


def test_walkers_follow_the_curve_and_the_cut_off_are_its_tail(built):
    curves = table(built, "survival", "fig6")
    assert (abs(curves.simulated - curves["mean"]) < 2 / np.sqrt(curves.walkers)).all()
    last = curves[curves.t == curves.t.max()]
    np.testing.assert_allclose(last.simulated * last.walkers, last.cut_off)


def test_labels_stay_text_in_a_spreadsheet(built):
    assert "'=1+1" in set(table(built, "own_data", "data")["one"])


def test_handouts_have_exercises_and_figures_but_no_solutions(built, tmp_path):
    ended = horw("handouts", tmp_path / "course", "-f", "my.yml", cwd=built.parent)
    assert ended.returncode == 0
    assert "[1/" not in ended.stderr  # nothing was executed again
    for chapter in [*FIGURES, "complete"]:
        path = tmp_path / "course" / f"{chapter}.ipynb"
        cells = nbformat.read(path, 4).cells
        kinds = re.findall(r"\*\*Exercise: (.*?)\.\*\*", " ".join(cell.source for cell in cells))
        assert kinds == ["on paper", "in code", "predict, then rerun"]
        assert not re.search(r'Solution|"solution"|```\{', path.read_text())
        assert "image/png" in path.read_text()
        for link in re.findall(r'(?:\]\(|href=\\")([\w./-]+)', path.read_text()):
            assert (path.parent / link).is_file()

    (tmp_path / "course/q0.ipynb").rename(tmp_path / "alone.ipynb")
    command = [sys.executable, "-m", "papermill", "alone.ipynb", "done.ipynb"]
    subprocess.run(command, cwd=tmp_path, check=True, capture_output=True)
    assert table(built, "q0", "fig7").equals(pd.read_csv(tmp_path / "results/q0/fig7.csv"))


def test_the_gallery_and_the_build_page_are_filled(built):
    gallery, record = (
        (built / f"html/chapters/{name}.html").read_text() for name in ("gallery", "provenance")
    )
    assert re.findall(r'<img src="results/\w+/(fig\d).png"', gallery) == list(FIGURES.values())
    assert np.__version__ in record
    assert "<td><p>10</p></td>" in record

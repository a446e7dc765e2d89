"""The notebook that a Colab button opens, and the line with which it installs the book."""

import os
import re
import subprocess
import sys
import tomllib
from pathlib import Path

import nbformat
import pandas as pd
import pytest
from packaging.requirements import Requirement

from horwbook.notebook.run import Run
from horwbook.notebook.source import Source
from horwbook.pipeline.book import Book
from horwbook.scaffold.new import TEMPLATE
from tests.books import ROOT

COLAB = Path(__file__).with_name("colab.txt")
pytestmark = pytest.mark.xdist_group("term")


@pytest.fixture
def site(term):
    return term / "_build/html"


def test_no_source_holds_an_installer():
    for source in [*Book(ROOT).chapters.values(), Source(TEMPLATE)]:
        assert not re.search(r"\bpip\b|subprocess", "\n".join(source.code()))


def test_only_the_notebook_for_colab_has_the_line(site):
    notebook = nbformat.read(site / "_colab/mine.ipynb", 4)
    nbformat.validate(notebook)
    line = "%pip install --quiet git+https://github.com/a/b@colab-notebooks"
    assert notebook.cells[0].source == line
    given = [cell for cell in notebook.cells[1:] if "Your answer" not in cell.source]
    assert given == nbformat.read(site / "_sources/chapters/mine.ipynb", 4).cells
    assert "a/b/blob/colab-notebooks/mine.ipynb" in (site / "chapters/mine.html").read_text()


def test_a_lone_notebook_has_its_pictures_and_no_link_to_results(site):
    for folder in ("_colab", "_sources/chapters"):
        mine = (site / folder / "mine.ipynb").read_text()
        assert "<code>results/mine/mine-curves.csv</code>" in mine
        assert not re.search(r'href=\\"results|\]\(results', re.sub(r'"links": .*', "", mine))
        assert 'src=\\"results' not in (site / folder / "later.ipynb").read_text()
    text = nbformat.read(site / "_colab/later.ipynb", 4).cells[1].source
    assert text.count("data:image/png;base64,") == 2


def test_on_colab_a_saved_file_is_named_and_not_linked(monkeypatch, tmp_path):
    monkeypatch.chdir(tmp_path)
    table = pd.DataFrame({"a": [1]})
    assert "href" in Run("mine", {}).save("small", table)
    monkeypatch.setitem(sys.modules, "google.colab", sys)
    said = Run("mine", {}).save("small", table)
    assert "href" not in said
    assert "results/mine/small.csv" in said


def test_our_lower_bounds_allow_colabs_versions():
    project = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]
    pins = re.findall(r"(\S+)==(\S+)", COLAB.read_text().replace("_", "-"))
    needs = [Requirement(need) for need in project["dependencies"]]
    bounds = [(need, version) for name, version in pins for need in needs if need.name == name]
    assert len(bounds) >= 10
    assert [need for need, version in bounds if version not in need.specifier] == []


@pytest.mark.skipif(
    not os.environ.get("HORW_TEST_COLAB"), reason="set HORW_TEST_COLAB=1 to download its packages"
)
def test_the_line_installs_the_book_and_leaves_the_kernel_alone(site, tmp_path):
    def call(*words, **options):
        ended = subprocess.run([*map(str, words)], capture_output=True, text=True, **options)
        assert ended.returncode == 0, ended.stderr
        return ended.stdout

    python = tmp_path / "colab/bin/python"
    call(sys.executable, "-m", "venv", tmp_path / "colab")
    call(python, "-m", "pip", "install", "--no-compile", "-r", COLAB, "nbclient")
    before = set(call(python, "-m", "pip", "freeze").splitlines())

    # A local repository stands in for GitHub.
    call("git", "init", "--initial-branch", "colab-notebooks", tmp_path / "a/b")
    git = ["git", f"--git-dir={tmp_path}/a/b/.git", "-c", "user.name=a", "-c", "user.email=a@a"]
    call(*git, "add", ".", cwd=site / "_colab")
    call(*git, "commit", "--message", "Publish", cwd=site / "_colab")
    environment = os.environ | {
        "PYTHONPATH": "",  # or a checkout would stand in for what was installed
        "GIT_CONFIG_COUNT": "1",
        "GIT_CONFIG_KEY_0": f"url.file://{tmp_path}/.insteadOf",
        "GIT_CONFIG_VALUE_0": "https://github.com/",
        "PATH": f"{python.parent}{os.pathsep}{os.environ['PATH']}",
    }
    (tmp_path / "mine.ipynb").write_bytes((site / "_colab/mine.ipynb").read_bytes())
    call(python.with_name("jupyter-execute"), "mine.ipynb", cwd=tmp_path, env=environment)

    assert '"numpy": "2.1.3"' in (tmp_path / "results/mine/mine-curves.json").read_text()
    assert (tmp_path / "results/mine/mine-curves.png").is_file()
    assert before < set(call(python, "-m", "pip", "freeze").splitlines())

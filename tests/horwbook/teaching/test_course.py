"""What a student gets: the site's zip, the handouts, and the branch that Binder opens."""

import base64
import io
import os
import re
import runpy
import shutil
import subprocess
import sys
import zipfile

import nbformat
import pytest

from horwbook.cli import main
from horwbook.pipeline.book import Book
from horwbook.teaching.course import Course
from horwbook.teaching.library import TEMPLATES, library_for_students
from tests.books import ROOT, horw, write_chapter

pytestmark = pytest.mark.xdist_group("term")


def contents(folder):
    paths = [path for path in folder.rglob("*") if path.is_file()]
    return {path.relative_to(folder).as_posix(): path.read_bytes() for path in paths}


def unpacked(content):
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        return {name.removeprefix("notebooks/"): archive.read(name) for name in archive.namelist()}


def holds_the_secret(content):
    if content.startswith(b"PK\x03\x04"):
        return any(map(holds_the_secret, unpacked(content).values()))
    encoded = re.findall(rb'(?:base64,|"image/[\w+]+": ")((?:[A-Za-z0-9+/=]{4})+)', content)
    return any(b"zanzibar" in part.lower() for part in [content, *map(base64.b64decode, encoded)])


@pytest.fixture
def download(term):
    return unpacked((term / "_build/html/notebooks.zip").read_bytes())


def test_no_byte_of_the_terms_site_holds_a_secret(term):
    def telling(folder):
        return {name for name, content in contents(folder).items() if holds_the_secret(content)}

    planted = {"plan.md", "mine.py", "mine.ipynb", "worked.py", "data/map.svg"}
    assert telling(term / "chapters") >= planted
    assert "mine/results/mine/key.csv" in telling(term / "_build/executed")
    assert telling(term / "_build/html") == set()


def test_a_teachers_page_is_gone_and_its_link_is_words(term):
    front = (term / "_build/html/front.html").read_text()
    assert "See the plan." in front
    assert "plan.html" not in front
    assert 'href="chapters/mine.html"' in front  # it stood under that page in the contents


def test_the_zip_is_linked_from_the_front_page_and_above_the_exercises(term):
    assert 'href="notebooks.zip"' in (term / "_build/html/front.html").read_text()
    page = (term / "_build/html/chapters/mine.html").read_text()
    assert page.count('href="../notebooks.zip"') == 1
    assert page.index('id="exercises"') < page.index("notebooks.zip") < page.index('id="mine-1"')


def test_the_zip_the_handouts_and_binders_folder_are_the_same(term, download, tmp_path):
    ended = horw("handouts", tmp_path, "--preset", "quick", cwd=term)
    assert ended.returncode == 0, ended.stderr
    assert contents(tmp_path) == download == contents(term / "_build/html/_colab/notebooks")
    page = (term / "_build/html/chapters/mine.html").read_text()
    assert "/gh/a/b/colab-notebooks?urlpath=lab/tree/notebooks/00-mine.ipynb" in page
    assert "a/b/main" not in page


def test_a_student_sees_notebooks_their_data_a_readme_and_one_folder(download):
    outside = {name for name in download if not name.startswith("library/")}
    assert outside == {"00-mine.ipynb", "01-later.ipynb", "README.md", "data/given.txt"}
    assert download["library/LICENSE"] == (ROOT / "LICENSE").read_bytes()
    modules = {name.rpartition("/")[2] for name in download if "/bundled/chapters/" in name}
    assert modules == {"my_module.py", "inner.py"}


def test_only_an_exercise_in_code_gets_a_code_cell(download):
    cells = nbformat.reads(download["00-mine.ipynb"].decode(), 4).cells
    assert [cell.cell_type for cell in cells if "Your answer" in cell.source] == [
        "code",
        "markdown",
    ]


def test_this_books_handouts_have_the_modules_that_they_import_and_no_others():
    book = Book(ROOT)
    library = Course(book, list(book.chapters), [], solutions=False).library
    modules = {place.split("/")[3] for place in library if "/bundled/chapters/" in place}
    assert {"sketches.py", "paper_claims", "explorer_widget", "laboratory"} <= modules
    assert not [name for name in modules if name.endswith((".md", ".ipynb", "page_inserts.py"))]


def test_chapters_with_different_files_of_one_name_are_kept_apart(small_book):
    for name in ("one", "two"):
        write_chapter(small_book, name, "import helper")
        folder = small_book / "chapters" / name
        folder.mkdir()
        (folder / "helper.py").write_text(f"NAME = {name!r}")
        shutil.move(small_book / f"chapters/{name}.ipynb", folder)
    toc = "format: jb-book\nroot: chapters/one/one\nchapters:\n- file: chapters/two/two\n"
    (small_book / "_toc.yml").write_text(toc)
    course = Course(Book(small_book), ["one", "two"], [], solutions=False)
    assert course.notebook_paths == {"one": "00-one.ipynb", "two": "01-two/01-two.ipynb"}


def test_a_student_installs_the_tested_versions_and_no_tool_that_makes_books():
    def pins(text):
        return set(re.findall(r"(?m)^([\w-]+)==(\S+)", text))

    library = library_for_students({})
    ours = pins(library["requirements.txt"].read_text())
    tested = pins((ROOT / "requirements.txt").read_text())
    names = {name for name, _ in ours}
    assert {"jupyterlab", "numba"} <= names
    assert {pin for pin in tested if pin[0] in names} <= ours
    assert not re.search("sphinx|papermill|jupyter-book", f"{names}{library['pyproject.toml']}")


def test_a_copy_has_the_licence_and_a_readme_of_its_own(small_book, monkeypatch):
    monkeypatch.chdir(small_book)
    assert main(["init", "copy"]) == 0
    for licence in ("copy/LICENSE", "copy/.binder/library/LICENSE"):
        assert (small_book / licence).read_bytes() == (ROOT / "LICENSE").read_bytes()
    readme = ROOT / "horwbook/scaffold/templates/README.md"
    assert (small_book / "copy/README.md").read_bytes() == readme.read_bytes()


@pytest.mark.skipif(
    not os.environ.get("HORW_TEST_COLAB"), reason="set HORW_TEST_COLAB=1 to download its packages"
)
def test_the_readmes_two_commands_lead_from_the_zip_to_a_passed_check(term, tmp_path):
    shutil.unpack_archive(term / "_build/html/notebooks.zip", tmp_path)
    folder = tmp_path / "notebooks"
    environment = {name: value for name, value in os.environ.items() if name != "PYTHONPATH"}

    def call(*words):
        ended = subprocess.run(words, cwd=folder, env=environment, capture_output=True, text=True)
        assert ended.returncode == 0, ended.stdout + ended.stderr
        return ended.stdout

    readme = (folder / "README.md").read_text()
    first, second = map(str.split, re.search(r"```sh\n(.*)\n(.*)\n```", readme).groups())
    call(sys.executable, *first[1:], "--without-pip")  # as uv makes it
    assert "Installing" in call(*second, "--version")
    assert re.fullmatch(r"[\d.]+\n", call(*second, "--version"))  # JupyterLab's, and no install

    notebook = nbformat.read(folder / "00-mine.ipynb", 4)
    for cell in notebook.cells:
        if cell.source == "# Your answer":
            cell.source = "answer = hw.EdgeWalk(hw.random_complex(10, p=0), q=1).slem()"
    nbformat.write(notebook, folder / "00-mine.ipynb")
    # The later chapter goes first, so that its tables must come from the library.
    call(".venv/bin/jupyter-execute", "--inplace", "01-later.ipynb", "00-mine.ipynb")
    assert "That is right." in (folder / "00-mine.ipynb").read_text()


def test_a_folder_that_is_too_deep_is_named_before_anything_is_installed(tmp_path, monkeypatch):
    start = runpy.run_path(TEMPLATES / "start.py")
    longest = os.pathconf(tmp_path, "PC_PATH_MAX")
    deep = tmp_path.joinpath(*["folder"] * ((longest - 100 - len(str(tmp_path))) // 7))
    os.makedirs(deep)
    monkeypatch.setattr(sys, "prefix", str(deep))
    with pytest.raises(SystemExit, match="short path"):
        start["install"](TEMPLATES)
    monkeypatch.setattr(sys, "prefix", str(tmp_path))
    start["check_depth"]()


@pytest.mark.parametrize(
    ("reads", "given"),
    [
        (["rings.csv"], ["rings.csv"]),
        (["rings*"], ["rings", "rings.csv", "rings.json"]),
        (["rings.md", "rings.ipynb"], ["rings.md"]),
    ],
)
def test_data_of_a_notebooks_name_is_not_taken_for_its_twin(reads, given, tmp_path):
    (tmp_path / "chapters").mkdir()
    (tmp_path / "_toc.yml").write_text("root: chapters/rings.ipynb")
    for suffix in ("", ".csv", ".json", ".md", ".py", ".pct.py"):
        (tmp_path / f"chapters/rings{suffix}").touch()
    declaration = f"from horwbook.notebook import Chapter\nthis = Chapter('rings', reads={reads})"
    cell = nbformat.v4.new_code_cell(declaration, metadata={"tags": ["declaration"]})
    nbformat.write(nbformat.v4.new_notebook(cells=[cell]), tmp_path / "chapters/rings.ipynb")
    book = Book(tmp_path)
    _, beside = Course(book, ["rings"], [], solutions=False).inputs(book.chapter("rings"))
    assert sorted(beside) == given

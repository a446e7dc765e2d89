"""Imports run one way, and the machinery knows nothing of this book's content."""

import ast
import subprocess
import sys
import tomllib
from importlib import import_module

import networkx as nx
import pytest
import yaml

import horwlib
from horwbook.notebook.folders import PACKAGES
from horwbook.pipeline.book import Book
from horwbook.scaffold.init import copy_library
from horwlib._moved import MOVED
from tests.books import ROOT

BOOK_TOOLS = {"papermill", "sphinx", "jupyter_book", "nbformat", "click"}
CONTENT = {path.stem for path in (ROOT / "chapters").iterdir() if path.suffix in ("", ".py")}
FORWARDING = ("horwbook/compat/format1/", "horwlib/__init__.py")
# The rooms of horwbook, each with the others that it may import. Any may import compat.
ROOMS = {
    "notebook": set(),
    "pipeline": {"notebook"},
    "export": {"notebook"},
    "site": {"notebook", "pipeline", "export"},
    "teaching": {"notebook", "pipeline", "export"},
    "compare": {"notebook", "export"},
    "scaffold": {"notebook", "pipeline", "export"},
    "compat": {"notebook"},
}
TOP = {"cli", "outputs", "extension"}
# What each part may not import.
BARRED = {
    "horwlib": {"horwdata", "horwbook", "IPython", *BOOK_TOOLS, *CONTENT},
    "horwdata": {"horwbook", "IPython", *BOOK_TOOLS, *CONTENT},
    "horwbook": {"horwbook.compat.format1", *CONTENT},
}
for room, allowed in ROOMS.items():
    others = {*ROOMS, *TOP} - {room, "compat", *allowed}
    BARRED[f"horwbook/{room}"] = {f"horwbook.{other}" for other in others}
BARRED["horwbook/notebook"] |= BOOK_TOOLS


def nodes(part):
    for path in (ROOT / part).rglob("*.py"):
        if not (name := path.relative_to(ROOT).as_posix()).startswith(FORWARDING):
            yield from ((name, node) for node in ast.walk(ast.parse(path.read_text("utf-8"))))


@pytest.mark.parametrize("part", BARRED)
def test_imports_run_one_way(part):
    imports = [
        (file, f"{getattr(node, 'module', '')}.{alias.name}.".lstrip("."))
        for file, node in nodes(part)
        if isinstance(node, ast.Import | ast.ImportFrom)
        for alias in node.names
    ]
    barred = tuple(f"{name}." for name in {*BARRED[part], *MOVED})
    assert imports
    assert [found for found in imports if found[1].startswith(barred)] == []


def test_every_room_of_horwbook_has_its_place_in_that_order():
    rooms = {path.parent.name for path in ROOT.glob("horwbook/*/__init__.py")}
    assert rooms == set(ROOMS)


def import_graph():
    """Link each module to those of ours that it imports, anywhere in its text."""
    files = {}
    for top, part in (*((ROOT, package) for package in PACKAGES), (ROOT / "chapters", ".")):
        for path in (top / part).rglob("*.py"):
            words = path.relative_to(top).with_suffix("").parts
            files[".".join(words).removesuffix(".__init__")] = path
    graph = nx.DiGraph()
    for module, path in files.items():
        for node in ast.walk(ast.parse(path.read_text("utf-8"))):
            if isinstance(node, ast.Import):
                imported = [alias.name for alias in node.names]
            elif isinstance(node, ast.ImportFrom):
                assert node.level == 0, f"{module} has a relative import"
                inner = [f"{node.module}.{alias.name}" for alias in node.names]
                imported = [name if name in files else node.module for name in inner]
            else:
                continue
            graph.add_edges_from((module, name) for name in imported if name in files)
    return graph


def test_no_files_import_each_other_in_a_circle():
    graph = import_graph()
    assert graph.has_edge("horwbook.notebook.chapter", "horwbook.notebook.session")  # a late one
    assert list(nx.simple_cycles(graph)) == []


def test_only_horwlib_and_the_reader_import_its_private_modules():
    importers = {user for user, used in import_graph().edges if "._" in used}
    assert importers
    assert [user for user in importers if not user.startswith(("horwlib", "horwdata"))] == []


def test_the_usual_gitignore_drops_no_folder_of_the_library():
    dropped = {"build", "dist", "lib", "lib64", "parts", "var", "env", "target", "downloads"}
    for package in PACKAGES:
        assert [path for path in (ROOT / package).rglob("*") if path.name in dropped] == []


def test_the_machinery_names_no_chapter():
    texts = {node.value for _, node in nodes("horwbook") if isinstance(node, ast.Constant)}
    assert texts & set(Book(ROOT).chapters) == set()


def test_only_a_complex_reads_its_private_fields():
    both = [*nodes("horwlib"), *nodes("horwdata")]
    readers = {f for f, node in both if getattr(node, "attr", "") in ("_skeleton", "_sides")}
    assert readers == {"horwlib/complexes.py"}


def test_a_running_notebook_loads_neither_the_build_nor_the_site():
    code = "import sys, horwbook.notebook.session, horwlib.book.claims; print(*sys.modules)"
    loaded = set(subprocess.check_output([sys.executable, "-c", code], text=True).split())
    assert loaded & BARRED["horwbook/notebook"] == set()


def test_the_quick_commands_load_no_numerical_library():
    code = "import sys, horwbook.cli; horwbook.cli.main(['params']); print(*sys.modules)"
    assert "numpy" not in subprocess.check_output([sys.executable, "-c", code], text=True).split()


def test_the_model_runs_without_the_other_packages():
    code = "import sys, horwlib as hw; hw.random_complex(5, 0.5); hw.sweep; print(*sys.modules)"
    loaded = set(subprocess.check_output([sys.executable, "-c", code], text=True).split())
    assert loaded & set(PACKAGES) == {"horwlib"}


@pytest.mark.parametrize(
    ("old", "new"),
    [*MOVED.items(), ("horwlib.formats.advice", "horwdata.formats.advice")],
)
def test_an_old_name_gives_the_module_itself(old, new):
    assert import_module(old) is import_module(new)
    assert import_module(new).__spec__.name == new


def test_a_module_that_never_was_is_not_found():
    with pytest.raises(ModuleNotFoundError, match=r"horwlib\.formats\.nothing"):
        import_module("horwlib.formats.nothing")


def test_the_old_name_of_the_command_still_runs():
    said = subprocess.check_output([sys.executable, "-m", "horwlib.cli", "--help"], text=True)
    assert "analyze" in said


def test_the_wheel_and_a_copy_of_the_library_hold_every_package(tmp_path):
    def build_settings(folder):
        return tomllib.loads((folder / "pyproject.toml").read_text())["tool"]["hatch"]["build"]

    copy_library(tmp_path)
    packages = {path.parent.name for path in ROOT.glob("horw*/__init__.py")}
    assert {path.parent.name for path in tmp_path.glob("*/__init__.py")} == packages
    assert set(build_settings(tmp_path)["packages"]) == packages
    assert set(build_settings(ROOT)["targets"]["wheel"]["packages"]) == packages


def test_the_citation_names_this_version():
    assert yaml.safe_load((ROOT / "CITATION.cff").read_bytes())["version"] == horwlib.__version__

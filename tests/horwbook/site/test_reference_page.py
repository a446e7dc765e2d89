"""The manual's reference is built from the docstrings, also under a released `_config.yml`."""

import re
import shutil
from importlib import import_module
from inspect import ismodule

import pytest

from tests.books import ROOT, horw
from tests.released.test_interface import FORMAT2

PACKAGES = [
    "horwlib",
    "horwlib.operators",
    "horwlib.theory",
    "horwlib.plots",
    "horwbook.notebook",
    "horwbook.notebook.peaks",
    "horwbook.notebook.prose",
]


@pytest.mark.slow
def test_every_public_name_has_an_entry(tmp_path):
    (tmp_path / "chapters").mkdir()
    (tmp_path / "docs").mkdir()
    shutil.copy(FORMAT2 / "_config.yml", tmp_path)
    shutil.copy(ROOT / "docs/reference.md", tmp_path / "docs")
    (tmp_path / "_toc.yml").write_text("format: jb-book\nroot: docs/reference\n")
    ended = horw("build", cwd=tmp_path)
    assert ended.returncode == 0, ended.stderr
    page = (tmp_path / "_build/html/docs/reference.html").read_text("utf-8")
    entries = set(re.findall(r'<dt class="sig [^"]*" id="([^"]+)"', page))
    for package in map(import_module, PACKAGES):
        names = [name for name in package.__all__ if not ismodule(getattr(package, name))]
        assert {f"{package.__name__}.{name}" for name in names} <= entries
    assert "horwlib.EdgeWalk.mfpt" in entries

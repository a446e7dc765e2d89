"""The library on machines that are less tidy than a developer's."""

import os
import shutil
import subprocess
import sys

from horwlib.fingerprint import PACKAGE


def test_it_works_with_editors_litter_and_nowhere_to_keep_compiled_code(tmp_path):
    copy = shutil.copytree(PACKAGE, tmp_path / "horwlib", ignore=lambda *_: ["__pycache__"])
    (copy / "solvers/.#jit.py").symlink_to("nobody@nowhere")
    (copy / "solvers/._jit.py").write_bytes(b"\0\5\x16\7\xff")
    (blocked := copy / "solvers/__pycache__").touch()  # even root cannot make a folder here
    places = dict.fromkeys(["HOME", "XDG_CACHE_HOME", "NUMBA_CACHE_DIR"], str(blocked))
    code = "import horwlib as hw; print(hw.__file__, hw.SimplicialComplex([(1, 2, 3)]))"
    command = [sys.executable, "-B", "-c", code]
    ended = subprocess.run(command, cwd=tmp_path, env=os.environ | places, capture_output=True)
    assert ended.stdout.decode().startswith(str(copy))
    assert b"1 triangle" in ended.stdout
    assert ended.stderr.count(b"Compiling horwlib's solvers") == 1

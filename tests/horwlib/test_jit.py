"""Compiled code that cannot be read or kept costs a compilation, and nothing more."""

import errno
import os

import numba
import pytest

from horwlib.solvers.jit import kernel


@pytest.fixture
def new_kernel(tmp_path, monkeypatch):
    """Make a kernel as a new process would: with nothing in memory, and the same files."""
    monkeypatch.setattr(numba.config, "CACHE_DIR", str(tmp_path))

    def make():
        def double(x):
            return 2 * x

        return kernel(double)

    return make


@pytest.mark.parametrize("pattern", ["*.nbi", "*.nbc"])
@pytest.mark.parametrize("remains", [b"", bytes(100)], ids=["emptied", "zeroed"])
def test_a_damaged_file_is_compiled_again_once(pattern, remains, new_kernel, tmp_path):
    new_kernel()(1)
    (path,) = tmp_path.rglob(pattern)
    path.write_bytes(remains)
    assert new_kernel()(2) == 4
    mended = new_kernel()
    assert mended(3) == 6
    assert mended.stats.cache_hits


def test_a_full_disk_does_not_stop_a_kernel(new_kernel, monkeypatch):
    def fill(*files):
        raise OSError(errno.ENOSPC, "No space left on device")

    monkeypatch.setattr(os, "replace", fill)
    assert new_kernel()(2) == 4

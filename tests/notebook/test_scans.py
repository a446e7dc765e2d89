import numpy as np
import pytest

from horwbook.notebook.run import Run

CELL = """
def helper(x):
    return {factor} * x + offset

def measure(rng, x, word):
    return helper(x), rng.random()
"""


def test_a_scan_is_cached_until_anything_that_it_uses_changes(tmp_path, monkeypatch):
    monkeypatch.setenv("HORW_CACHE", str(tmp_path))

    def scan(factor=2, offset=0, seed=0, inputs="a", count=30, typed_in="one cell"):
        monkeypatch.setenv("HORW_INPUTS", inputs)
        cell = {"__name__": "__main__", "offset": offset}
        exec(compile(CELL.format(factor=factor), typed_in, "exec"), cell)
        before = len(list(tmp_path.glob("*/*")))
        table = Run("", {"seed": seed}).scan(cell["measure"], "y u", count, x=[1, 3], word="w")
        return table, len(list(tmp_path.glob("*/*"))) - before

    table, computed = scan()
    assert list(table) == ["x", "word", "observable", "mean", "sem", "realizations"]
    assert (table["mean"][::2].tolist(), computed) == ([2, 6], 4)
    assert table["sem"][1] == pytest.approx(np.sqrt(1 / 12 / 30), rel=0.3)
    assert table["mean"][1] != table["mean"][3]
    again, computed = scan(typed_in="another")
    assert (again.equals(table), computed) == (True, 0)
    assert scan(count=40)[1] == 2
    assert [scan(**change)[0]["mean"][0] for change in ({"factor": 5}, {"offset": 1})] == [5, 3]
    assert [scan(**change)[1] for change in ({"seed": 1}, {"inputs": "b"})] == [4, 4]


def test_a_function_must_return_a_number_for_each_name():
    for function in (lambda rng, x: 1, lambda rng, x: (1, np.nan)):
        with pytest.raises(ValueError, match="a number for each of a, b; at"):
            Run("", {}).scan(function, "a b", x=1)

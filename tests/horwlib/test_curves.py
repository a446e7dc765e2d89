import pandas as pd
import pytest

from horwlib import plots

TABLE = pd.DataFrame({"n": 8, "q": 0.1, "p": [0, 0.5, 1], "mean": [1, 3, 2], "sem": 0.1})


def drawn(table, by="q", x="p"):
    _, (ax,) = plots.panels([""])
    plots.curves(ax, table, by, x)
    return {bars.get_label(): list(bars.lines[0].get_ydata()) for bars in ax.containers}


@pytest.mark.parametrize(
    ("column", "values", "names"),
    [("observable", "ab", "ab"), ("rule", "ab", "ab"), ("n", [8, 9], ["n = 8", "n = 9"])],
)
def test_different_curves_are_drawn_apart(column, values, names):
    first, second = (TABLE.assign(**{column: value}) for value in values)
    assert drawn(pd.concat([first, second.assign(mean=5)])) == {
        f"q = 0.1, {names[0]}": [1, 3, 2],
        f"q = 0.1, {names[1]}": [5, 5, 5],
    }


def test_sizes_with_different_grids_are_drawn_apart():
    assert len(drawn(pd.concat([TABLE, TABLE.assign(n=9, p=[0.1, 0.2, 0.3])]))) == 2


def test_a_curve_may_run_along_n_or_pass_a_measured_x_twice():
    assert drawn(TABLE.assign(n=[8, 4, 2]).eval("x = 1 / n"), x="x") == {"q = 0.1": [1, 3, 2]}
    assert drawn(TABLE.assign(x=[1, 0, 0]), x="x") == {"q = 0.1": [1, 3, 2]}


def test_a_repeated_p_is_refused():
    with pytest.raises(ValueError, match="repeated"):
        drawn(pd.concat([TABLE, TABLE.assign(mean=5)]))

import re

import numpy as np
import pandas as pd
import pytest

import horwlib as hw
from horwbook.notebook.kinds import PROBABILITY, Several
from horwbook.notebook.peaks import describe_peaks, find_peaks

GRID = np.array(hw.p_grid(16))
BUMP = 1 + np.exp(-(np.log((GRID + 1e-12) / 0.05) ** 2) / 2)


def peak(mean, sem=0.0, p=GRID):
    return find_peaks(pd.DataFrame({"n": 16, "q": 0.1, "p": p, "mean": mean, "sem": sem}))


def test_a_peak_between_grid_points_is_found():
    found = peak(BUMP).iloc[0]
    assert found.interior
    assert (found.p, found.rise) == pytest.approx((0.05, 2 / BUMP[-1] - 1), rel=0.01)


# Skewed curves of x = p / place, each with its peak at x = 1.
SHAPES = {
    "broad": lambda x: 4 * x / (1 + x) ** 2,
    "gamma": lambda x: x * np.exp(1 - x),
    "cliff": lambda x: 1.1 * x**0.4 / (1 + x**4.4 / 10),
    "slow fall": lambda x: 1.25 * x**2 / (0.25 + x**2.5),
}
GRIDS = {
    "default": GRID,
    "quick": hw.p_grid(16, points=25),
    "coarse": hw.p_grid(16, points=9),
    "even": np.linspace(0, 1, 11),
    "dense": np.geomspace(1e-3, 1, 100),
}


@pytest.mark.parametrize("noise", [0, 0.005, 0.05])
@pytest.mark.parametrize("p", GRIDS.values(), ids=GRIDS)
@pytest.mark.parametrize("shape", SHAPES.values(), ids=SHAPES)
def test_the_interval_covers_the_true_place_on_any_grid(shape, p, noise):
    rng, p = np.random.default_rng(0), np.array(p)
    places = np.geomspace(0.005, 0.4, 20)
    curves = [
        pd.DataFrame({"n": k, "q": 0, "p": p, "sem": noise}).assign(
            mean=1 + shape(p / true) + rng.normal(0, noise, len(p))
        )
        for k, true in enumerate(places)
    ]
    found = find_peaks(pd.concat(curves))
    assert np.mean((found.low <= places) & (places <= found.high)) >= 0.9
    if len(p) == len(GRID) and noise < 0.01:  # and is not wide for nothing
        assert np.median(found.high / found.low) < 1.4


def test_a_grid_that_steps_over_the_peak_says_so_and_names_one_that_does_not():
    def measure(p):
        return find_peaks(hw.sweep("ipr", 16, p, 0.1, realizations=60))

    text = describe_peaks(measure(np.linspace(0, 1, 11)), "IPR")
    assert "| 0 to 0.2, not resolved |" in text
    advised = Several(PROBABILITY, 200).read("p", re.search("-p p (.*)`", text)[1])
    found = measure(advised).iloc[0]
    assert found.resolved
    assert 0.004 < found.low < 0.0084 < found.high < 0.02


@pytest.mark.parametrize(
    "arguments",
    [
        (1 + GRID,),
        (2 - GRID,),
        (np.ones(len(GRID)),),
        (1 + np.random.default_rng(0).normal(0, 0.1, len(GRID)), 0.1),
        ([1.0], 0.1, [0.3]),
    ],
)
def test_slopes_and_noise_are_no_peak(arguments):
    assert "no curve" in describe_peaks(peak(*arguments), "y")


@pytest.mark.parametrize("column", ["observable", "panel", "rule"])
def test_named_curves_have_a_peak_each(column):
    bump = pd.DataFrame({"n": 16, "q": 0.1, "p": GRID, "mean": BUMP, "sem": 0.0})
    both = pd.concat([bump.assign(**{column: "low"}), bump.assign(mean=3 * BUMP, **{column: "up"})])
    found = find_peaks(both)
    assert list(found[column]) == ["low", "up"]
    assert list(found.height) == pytest.approx([BUMP.max(), 3 * BUMP.max()])
    assert found.resolved.all()
    assert ">up<" in describe_peaks(found, "y")


def test_columns_that_describe_points_part_no_curve():
    bump = pd.DataFrame({"n": 16, "q": 0.1, "p": GRID, "mean": BUMP, "sem": 0.0})
    described = bump.assign(d=14 * GRID, regime=np.where(GRID < 0.05, "sparse", "dense"))
    pd.testing.assert_frame_equal(find_peaks(described), find_peaks(bump))


def test_a_repeated_p_is_refused():
    with pytest.raises(ValueError, match=r"p = 0\.2 "):
        peak([1, 2, 3, 1], p=[0, 0.2, 0.2, 1])

import numpy as np
import pandas as pd
import pytest

import horwlib as hw
from horwbook.notebook.peaks import describe_peaks, find_peaks

GRID = np.array(hw.p_grid(16))
BUMP = 1 + np.exp(-(np.log((GRID + 1e-12) / 0.05) ** 2) / 2)


def peak(mean, sem=0.0, p=GRID):
    return find_peaks(pd.DataFrame({"n": 16, "q": 0.1, "p": p, "mean": mean, "sem": sem}))


def test_a_peak_between_grid_points_is_found():
    found = peak(BUMP).iloc[0]
    assert found.interior
    assert (found.p, found.rise) == pytest.approx((0.05, 2 / BUMP[-1] - 1), rel=0.01)


def test_the_interval_covers_the_true_place():
    rng = np.random.default_rng(0)
    found = pd.concat(peak(BUMP + rng.normal(0, 0.02, len(GRID)), 0.02) for _ in range(100))
    assert ((found.low < 0.05) & (found.high > 0.05)).mean() > 0.85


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

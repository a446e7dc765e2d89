import pytest

import horwlib as hw


def test_the_edges_in_use_at_each_peak(standard):
    in_use = 1 / standard("ipr", "peaks").set_index("q")["height"]
    assert (in_use[0.1] / 120, in_use[0.5] / 120) == pytest.approx((1 / 3, 7 / 8), abs=0.02)
    assert 119 < in_use[0.9] < 120


def test_the_peak_moves_right_with_q_and_starts_near_one_edge_in_eleven(standard):
    places = standard("ipr", "peaks").set_index("q")["p"]
    assert places.is_monotonic_increasing
    assert 1 - hw.theory.inactive_fraction(16, places[0.1]) == pytest.approx(1 / 11, abs=0.04)


def test_two_levels_are_too_high_on_the_left_and_too_low_on_the_right(standard):
    table = standard("ipr", "fig4")
    f = 1 - hw.theory.inactive_fraction(16, table.p)
    estimate = (1 - f + f / table.q**2) / (1 - f + f / table.q) ** 2 / 120
    assert (estimate > table["mean"])[table.eval("0 < p < 0.003 and q == 0.1")].all()
    assert (estimate < table["mean"])[table.eval("0.05 < p < 1")].all()


def test_more_triangles_share_the_walker_out(standard):
    shares = standard("ipr", "stationary").groupby("panel", sort=False).pi
    assert shares.apply(lambda pi: (pi**2).sum()).is_monotonic_decreasing

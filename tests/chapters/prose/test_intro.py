import pytest


def test_the_search_is_over_three_times_as_long_near_six_per_cent(standard):
    times = standard("intro", "bottleneck").set_index("p")["mean"]
    assert 120 < times[0] < 140
    assert times[1] / times[0] == pytest.approx(4 / 3, abs=0.03)
    assert times.max() > 3 * times[0]
    assert times.idxmax() == pytest.approx(0.06, abs=0.01)

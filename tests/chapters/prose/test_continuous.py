"""What the chapter on continuous time says about its standard tables."""

import pytest

import horwlib as hw


@pytest.fixture
def times(standard):
    return standard("continuous", "clocks").pivot(index="p", columns="observable", values="mean")


def test_only_the_edge_clock_has_a_peak(standard):
    peaks = standard("continuous", "peaks")
    assert peaks.clock[peaks.interior].tolist() == ["edge"]


def test_the_edge_clock_has_the_ends_of_the_papers_curve(times):
    ends = [hw.theory.complete_mfpt(16, q) for q in (1, 0.1)]
    assert times.edge[[0, 1]].tolist() == pytest.approx(ends)


@pytest.mark.parametrize("clock", ["channel", "triangle"])
def test_the_other_clocks_start_one_over_q_times_as_high_and_fall(times, clock):
    assert times[clock][0] == pytest.approx(times.edge[0] / 0.1)
    assert times[clock].is_monotonic_decreasing


def test_two_curves_meet_on_the_right_and_the_third_goes_on_falling(times):
    right = times.loc[0.4:]
    assert right.channel.tolist() == pytest.approx(right.edge.tolist(), rel=0.01)
    assert (right.triangle < right.edge / 2).all()

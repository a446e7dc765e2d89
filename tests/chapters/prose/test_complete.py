"""What the text of the chapter on the complete complex says about its results."""

import pytest

import horwlib as hw


def test_the_spectrum_has_three_levels(standard):
    eigenvalues = standard("complete", "complete")["eigenvalue"].tolist()
    assert eigenvalues == pytest.approx([1] + 5 * [9 / 20] + 9 * [1 / 12])


def test_the_diagonal_is_darker_than_the_neighbours(standard):
    values = standard("complete", "benchmark").set_index("quantity")["computed"]
    assert values["move"] == pytest.approx(11 / 120)
    assert values["stay"] > values["move"]


def test_a_search_takes_about_twenty_steps_and_a_little_longer_than_on_the_bare_graph(standard):
    values = standard("complete", "benchmark").set_index("quantity")["computed"]
    bare = hw.EdgeWalk(hw.random_complex(6, 0), 0.5).mfpt()
    assert values["MFPT"] == pytest.approx(20, abs=1)
    assert 1 < values["MFPT"] / bare < 1.15


def test_the_complete_complex_is_at_most_one_and_a_half_times_as_slow(standard):
    ends = standard("complete", "ends")
    assert 1.3 < (ends["complete"] / ends["bare"]).max() < 1.5
    large = hw.theory.complete_mfpt(1000, 0) / hw.theory.complete_mfpt(1000, 1)
    assert large == pytest.approx(1.5, abs=0.01)

"""What the text of the chapter on structure says about its results."""

import numpy as np
import pytest


def curves(standard, observable):
    table = standard("structure", "fig2")
    return table[table["observable"] == observable].groupby("n")


def test_small_clusters_appear_and_then_merge_into_a_giant(standard):
    first, middle, last = standard("structure", "growth").itertuples()
    assert 3 <= first.clusters < middle.clusters
    assert first.largest <= 7
    assert last.largest > 0.9 * 120


def test_the_edges_of_one_complex_differ(standard):
    shares = standard("structure", "degrees").set_index("d_T")["share"]
    assert min(shares[0], shares[1], shares.loc[2:].sum()) > 0.05


def test_the_complexes_differ_widely_and_their_mean_agrees_with_the_formula(standard):
    values = standard("structure", "scatter")["value"]
    assert np.ptp(values) > 0.4
    assert abs(values.mean() - (7 / 8) ** 8) < 4 * values.sem()


def test_the_mean_degree_is_a_straight_line(standard):
    for n, curve in curves(standard, "mean_triangle_degree"):
        assert curve["mean"].to_numpy() == pytest.approx((n - 2) * curve["p"], abs=0.1)


def test_the_spread_is_an_arch_with_its_top_in_the_middle(standard):
    for _, curve in curves(standard, "triangle_degree_std"):
        assert curve["mean"].iloc[[0, -1]].tolist() == [0, 0]
        assert curve["p"][curve["mean"].idxmax()] == pytest.approx(0.5, abs=0.1)


def test_the_inactive_fraction_falls_earlier_in_a_larger_complex(standard):
    halfway = {}
    for n, curve in curves(standard, "inactive_fraction"):
        assert curve["mean"].iloc[[0, -1]].tolist() == [1, 0]
        halfway[n] = np.interp(0.5, 1 - curve["mean"], curve["p"])
    assert halfway[8] > halfway[16] > halfway[32]
    assert halfway[16] == pytest.approx(0.05, abs=0.005)


def test_clusters_of_all_sizes_let_the_walker_go_after_ten_or_eleven_steps(standard):
    stays = standard("structure", "stays")
    assert round(stays["edges"].max() / stays["edges"].min()) == 20
    assert stays["steps"].between(10, 11.5).all()


def test_a_larger_cluster_shows_the_walker_more_edges(standard):
    stays = standard("structure", "stays")
    assert (np.diff(stays["seen"]) > 4 * stays["seen_sem"].max()).all()


def test_the_example_has_two_clusters_in_a_table_with_the_released_columns(standard):
    (row,) = standard("structure", "face-clusters").to_dict("records")
    assert row == {"panel": "The example", "edges": 21, "clusters": 2, "largest": 5}

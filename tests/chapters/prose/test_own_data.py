"""What the chapter on one's own data says about its example."""

import pytest

import horwlib as hw


def curve(standard, observable):
    table = standard("own_data", "thinning")
    return table[(table.observable == observable) & (table.q == 0.1)].set_index("p")["mean"]


def test_the_walker_lingers_where_the_triangles_are(standard):
    edges = standard("own_data", "data")
    top = edges.loc[edges.pi.idxmax()]
    assert {top.one, top.other} == {"Valjean", "Javert"}
    assert top.triangles == edges.triangles.max()
    assert top.pi > 3 / len(edges)
    assert edges.pi[edges.triangles == 0].max() < edges.pi[edges.triangles > 0].min()
    assert edges.pi.corr(edges.triangles) > 0.8


def test_a_search_is_slowest_at_about_one_triangle_for_each_edge(standard):
    peak = standard("own_data", "peaks").set_index(["observable", "q"]).loc["mfpt", 0.1]
    assert peak.interior
    assert peak.p * standard("own_data", "data").triangles.mean() == pytest.approx(1, abs=0.35)
    assert peak.height / curve(standard, "mfpt")[0] == pytest.approx(4, abs=0.25)


def test_the_curve_falls_much_less_than_the_papers(standard):
    times = curve(standard, "mfpt")
    papers = hw.sweep("mfpt", 16, [0.06, 1], 0.1, 20, seed=0)["mean"]
    assert times.max() / times[1] < 1.3 < 2 < papers[0] / papers[1]


def test_the_data_is_uneven_and_its_bare_graph_is_slow(standard):
    ipr, slem = curve(standard, "ipr"), curve(standard, "slem")
    assert ipr[1] > 1.2 * ipr[0]
    assert 0.95 < slem[0] < slem[1]

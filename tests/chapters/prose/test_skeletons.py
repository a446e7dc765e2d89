"""What the chapter `skeletons` says in words, against its standard tables."""

import pytest

import horwlib as hw
from tests.books import cells

pytestmark = pytest.mark.slow


def test_the_wheel_has_a_bottleneck(standard):
    slowdown = standard("skeletons", "wheel").slowdown
    assert slowdown.max() > 2 * max(slowdown.iloc[0], slowdown.iloc[-1])


def test_every_curve_rises_and_only_the_sparse_graph_has_no_peak(standard):
    for _, curve in standard("skeletons", "skeletons").groupby("graph"):
        assert curve["mean"].iloc[0] == pytest.approx(1)
        assert curve["mean"].iloc[1] > 1.2
    peaks = standard("skeletons", "peaks")
    assert peaks.graph[~peaks.interior].tolist() == ["r = 0.1"]


def test_the_lattice_falls_early_and_the_hubs_late_and_little(standard):
    peaks = standard("skeletons", "peaks").set_index("graph")
    assert peaks.d["lattice"] < peaks.d["r = 0.22"] < peaks.d["hubs"]
    assert peaks["last"]["hubs"] > 0.8 * peaks.height["hubs"]


def test_the_theory_suits_the_random_graphs_alone(standard):
    gap = standard("skeletons", "departures").set_index("graph").gap
    assert gap[["r = 0.1", "r = 0.22"]].abs().max() < 6
    assert gap["lattice"] < -20
    assert gap["hubs"] > 20


@pytest.mark.parametrize("q", [0.1, 0.5])
def test_a_triangle_on_a_bridge_speeds_the_search(q):
    chapter = cells("skeletons", "bridge")
    assert len(chapter["bridged"].triangles) == 1
    assert hw.EdgeWalk(chapter["bridged"], q).mfpt() < hw.EdgeWalk(chapter["hollow"], q).mfpt()

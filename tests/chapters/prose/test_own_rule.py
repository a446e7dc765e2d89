"""What the chapter on rules of one's own says about its standard tables."""

from math import comb

import numpy as np
import pytest

import horwlib as hw
from tests.books import cells

PAPER = "the paper's"


@pytest.fixture
def times(standard):
    return standard("own_rule", "models").pivot(index="p", columns="model", values="mean")


@pytest.fixture
def peaks(standard):
    return standard("own_rule", "peaks").set_index("model")


@pytest.fixture(scope="module")
def chapter():
    return cells("own_rule", "three-rules", "small", "clustered", "code-answer")


def test_the_peak_survives_all_three_changes(peaks):
    assert peaks.interior.tolist() == [True] * 4


def test_no_staying_lowers_the_curve_and_keeps_the_peak(times, peaks):
    assert (times["no staying"] < times[PAPER]).all()
    assert peaks.low[PAPER] < peaks.p["no staying"] < peaks.high[PAPER]
    assert peaks.rise["no staying"] > 1.3


def test_equal_choice_leaves_a_low_hump_after_the_clusters_have_merged(peaks):
    peak = peaks.loc["equal choice"]
    assert peak.rise < 0.25
    assert peak.low > peaks.high[PAPER]
    drawn = list(hw.ensemble(16, peak.p, 30))
    assert np.mean([X.clusters.largest / len(X.edges) for X in drawn]) > 0.85


def test_clustered_triangles_rise_alike_and_stay_high_for_longer(times):
    rising = times.loc[:0.08]
    assert rising.clustered.tolist() == pytest.approx(rising[PAPER].tolist(), rel=0.12)
    assert (times.clustered.loc[0.04:0.19] > 0.95 * times.clustered.max()).all()
    assert (times.clustered > 1.3 * times[PAPER]).loc[0.15:0.3].all()


def test_the_groups_hold_a_fifth_of_the_triangles_and_fill_up_first(chapter):
    assert 2 * comb(8, 3) / comb(16, 3) == 0.2
    rng = np.random.default_rng(0)
    drawn = [chapter["clustered"](16, 0.18, rng) for _ in range(50)]
    between = [(a - b) % 2 == 1 for a, b in drawn[0].edges]
    assert np.mean([X.triangle_degrees()[between] == 0 for X in drawn]) > 0.5
    assert np.mean([len(X.triangles) for X in drawn]) == pytest.approx(0.18 * 560, rel=0.05)


def test_the_rules_on_the_small_complex(chapter):
    X = chapter["X"]
    paper, *others = (
        hw.MarkovChain(chapter[name](X, 0.1)) for name in ("paper", "no_staying", "equal_choice")
    )
    assert all(chain.slem() < paper.slem() and chain.mfpt() < paper.mfpt() for chain in others)


def test_how_a_lone_triangle_holds_the_walker(chapter):
    X = hw.SimplicialComplex([*hw.random_complex(16, 0).edges, (1, 2, 3)])
    sides = np.flatnonzero(X.triangle_degrees())
    paper, equal = (chapter[name](X, 0.1) for name in ("paper", "equal_choice"))
    assert paper[0, 0] == pytest.approx(1 / 3, rel=0.1)
    stays = [1 / (1 - P[sides, 0].sum()) for P in (paper, equal)]
    assert stays == pytest.approx([10, 2], rel=0.2)


def test_the_patient_walker_has_the_times_of_the_channel_clock(chapter):
    clocks = cells("continuous", "clocks", "operators")
    times = clocks["passage_times"](clocks["generator"](chapter["X"], "channel", 0.2))
    assert chapter["answer"] == pytest.approx(times.sum() / (15 * 14))


def test_equal_choice_is_the_highest_at_a_larger_q(chapter):
    def mean(**change):
        return hw.sweep("mfpt", 16, 0.2, 0.5, 30, **change)["mean"][0]

    others = mean(), mean(rule=chapter["no_staying"]), mean(ensemble=chapter["clustered"])
    assert mean(rule=chapter["equal_choice"]) > max(others)

from fractions import Fraction
from itertools import combinations
from math import comb, exp, log

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import horwlib as hw
from horwlib import theory
from tests.oracles import dense_matrix, pair_mean, stationary_and_times


@pytest.mark.parametrize("d", [0.1, 0.4, 0.8, 1.5])
def test_clusters_in_a_large_complex(d):
    X = hw.random_complex(700, d / 698, seed=0)
    sizes = [len(cluster) for cluster in X.face_clusters()]
    assert len(sizes) / comb(700, 2) == pytest.approx(theory.clusters_per_edge(d), rel=0.05)
    assert max(sizes) / comb(700, 2) == pytest.approx(theory.giant_fraction(d), abs=0.02)


def test_the_threshold_and_the_most_traps():
    assert theory.giant_fraction([0, 0.5]).tolist() == [0, 0]
    assert theory.giant_fraction(0.5 + 1e-7) == pytest.approx(2e-7, rel=1e-3)
    d = np.linspace(0, 3, 30_001)
    assert d[theory.clusters_per_edge(d).argmax()] == pytest.approx(log(1.5), abs=1e-4)
    assert theory.clusters_per_edge(8) == pytest.approx(
        8 / 3 * exp(-24), rel=1e-4
    )  # lone triangles


@given(st.floats(0.001, 0.95))
def test_the_two_level_peak_is_the_curves_maximum(q):
    place, height = theory.two_level_peak(q)
    curve = theory.two_level_ipr(place * np.array([0.9, 1, 1.1]), q)
    assert curve.argmax() == 1
    assert curve[1] == pytest.approx(height)


@pytest.mark.parametrize(
    ("q", "d", "limits"),
    [
        (0.1, 0.1, (3.07, 1.75)),
        (0.1, 0.84, (1.75, 3.61)),
        (0.1, 3, (1.24, 2.34)),
        (0.5, 1.4, (1.11, 1.30)),
    ],
)
def test_limits_from_an_independent_implementation(q, d, limits):
    assert theory.limit_ipr_mfpt(d, q) == pytest.approx(limits, rel=0.01)


@pytest.mark.parametrize(("d", "q"), [(0.3, 0.02), (0.8, 0.3)])
def test_limits_against_large_ensembles(d, q):
    def scaled(observable, n, power):
        return (
            hw.sweep(observable, n, d / (n - 2), q, 2400 // n, jobs=1)["mean"][0]
            * comb(n, 2) ** power
        )

    ipr, mfpt = theory.limit_ipr_mfpt(d, q)
    assert scaled("ipr", 120, 1) == pytest.approx(ipr, rel=0.02)
    assert 2 * scaled("mfpt", 64, -1) - scaled("mfpt", 32, -1) == pytest.approx(mfpt, rel=0.03)


@settings(max_examples=15)
@given(st.floats(0, 20), st.floats(0.01, 1))
def test_two_levels_bound_the_limit(d, q):
    assert theory.limit_ipr_mfpt(d, q, 500)[0] >= theory.two_level_ipr(d, q) * (1 - 1e-9)


def test_limits_where_triangles_do_not_matter():
    assert theory.limit_ipr_mfpt(0, 0.1) == pytest.approx((1, 1))
    assert theory.limit_ipr_mfpt(2, 1) == pytest.approx((1, 1))
    assert (theory.limit_slem(0, 0.1), theory.limit_slem(2, 1)) == pytest.approx(
        (0.5, 0.5), abs=1e-4
    )


def test_more_clusters_than_vertices_give_the_eigenvalue_one_less_q():
    X = hw.random_complex(40, 0.01, seed=0)
    spare = len(X.face_clusters()) - 40
    eigenvalues = np.linalg.eigvals(hw.EdgeWalk(X, 0.3).transition_matrix().toarray())
    assert np.sum(abs(eigenvalues - 0.7) < 1e-9) >= spare > 0


@pytest.mark.parametrize(("d", "q"), [(0.6, 0.1), (1.5, 0.6)])
@pytest.mark.slow
def test_ensembles_approach_the_slem_limit_at_the_expected_rate(d, q):
    """The excess is b / sqrt(n) + c / n, so a fit over doubling sizes must leave no constant."""
    sizes = np.array([32, 64, 128, 256])
    table = [hw.sweep("slem", n, d / (n - 2), q, 2560 // n, jobs=1).iloc[0] for n in sizes]
    means, errors = np.transpose([(row["mean"], row["sem"]) for row in table])
    fit, spread = np.polyfit(sizes**-0.5, means, 2, w=1 / errors, cov="unscaled")
    error = np.sqrt(spread[2, 2])
    assert abs(fit[2] - theory.limit_slem(d, q)) < 3 * error
    assert 3 * error < means[-1] - fit[2]  # so the test would notice a limit that the data reach


@pytest.mark.parametrize(
    "call",
    [
        lambda: theory.giant_fraction(-1),
        lambda: theory.clusters_per_edge([1, np.nan]),
        lambda: theory.two_level_ipr(1, 0),
        lambda: theory.limit_ipr_mfpt(np.nan, 0.1),
        lambda: theory.limit_slem(1, 1e-9),
        lambda: theory.inactive_fraction(8, [0.5, 2]),
    ],
)
def test_bad_arguments(call):
    with pytest.raises(ValueError, match="must"):
        call()


@pytest.mark.parametrize("n", [4, 5, 6, 7, 8])
@pytest.mark.parametrize("q", ["0", "1/10", "1/2", "999/1000", "1"])
def test_the_cost_of_a_missing_triangle_is_that_of_the_exact_matrix(n, q):
    def mfpt(triangles):
        P = dense_matrix(hw.SimplicialComplex(triangles), Fraction(q))
        return pair_mean(stationary_and_times(P)[1])

    triangles = list(combinations(range(n), 3))
    cost = theory.missing_triangle_cost(n, Fraction(q))
    assert isinstance(cost, Fraction)
    assert cost == mfpt(triangles[1:]) - mfpt(triangles)


@pytest.mark.parametrize("q", [0, 0.1, 0.9, np.float16(0.5)])
def test_the_cost_of_a_missing_triangle_in_floats(q):
    triangles = list(combinations(range(16), 3))
    whole = hw.EdgeWalk(hw.SimplicialComplex(triangles), q).mfpt()
    holed = hw.EdgeWalk(hw.SimplicialComplex(triangles[1:]), q).mfpt()
    assert theory.missing_triangle_cost(np.int8(16), q) == pytest.approx(holed - whole, rel=1e-6)


@pytest.mark.parametrize(
    ("n", "q", "error", "name"),
    [
        (3, 0.5, ValueError, "n"),
        (6.0, 0.5, TypeError, "n"),
        (6, -0.1, ValueError, "q"),
        (6, Fraction(3, 2), ValueError, "q"),
        (6, float("nan"), ValueError, "q"),
        (6, "0.5", TypeError, "q"),
        (6, True, TypeError, "q"),
    ],
)
def test_the_cost_of_a_missing_triangle_refuses_bad_input(n, q, error, name):
    with pytest.raises(error, match=f"^{name} must"):
        theory.missing_triangle_cost(n, q)

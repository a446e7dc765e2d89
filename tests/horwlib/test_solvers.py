"""Hard cases for the fast solvers, and what happens when one gives up."""

import tracemalloc
from decimal import Decimal, localcontext

import numpy as np
import pytest
from numpy.testing import assert_allclose

import horwlib as hw
from benchmarks import accuracy
from benchmarks.shapes import comet, ring, sheet, strip
from horwlib import walk as walk_module
from horwlib.solvers import arnoldi, krylov, narrow, reduction
from tests import oracles


@pytest.mark.slow
def test_a_sample_of_the_accuracy_study():
    cases = [accuracy.compare(seed) for seed in range(400)]
    for name, tolerance in accuracy.TOLERANCES.items():
        assert np.max([case[name] for case in cases]) <= tolerance
    assert sum(case["complex"] for case in cases) > 3
    assert sum(case["repeated"] for case in cases) > 3


@pytest.mark.parametrize("shape", [oracles.strip, oracles.path, oracles.necklace, oracles.hub])
@pytest.mark.parametrize("q", [0.02, 0.6])
@pytest.mark.slow
def test_slowly_mixing_shapes(shape, q):
    walk = hw.EdgeWalk(shape(200), q)
    P = oracles.dense_matrix(walk.complex, q)
    pi, times = oracles.stationary_and_times(P)
    assert walk.slem() == pytest.approx(oracles.dense_slem(P), abs=1e-8)
    assert_allclose(walk.stationary(), pi, rtol=1e-9)
    assert walk.mfpt() == pytest.approx(oracles.pair_mean(times), rel=1e-9)


def test_a_drift_leaves_even_the_smallest_probabilities_right():
    walk = hw.EdgeWalk(oracles.ratchet(8), 0.01)
    with localcontext(prec=60):
        pi, times = oracles.stationary_and_times(
            oracles.dense_matrix(walk.complex, Decimal("0.01"))
        )
    assert_allclose(walk.stationary(), pi.astype(float), rtol=1e-11)
    assert walk.mfpt() == pytest.approx(float(oracles.pair_mean(times)), rel=1e-11)


@pytest.mark.parametrize("size", [1, 24, 25, 49, 120, 450])
def test_symmetric_elimination_at_every_band_width(size):
    rng = np.random.default_rng(size)
    links = np.triu(rng.random((size, size)) * (rng.random((size, size)) < 0.2), 1)
    links, leak = links + links.T, rng.random(size)
    right = np.linalg.inv(np.diag(links.sum(axis=0) + leak) - links)
    reduction.eliminate_symmetric(links, leak)
    assert_allclose(links, right, rtol=1e-10, atol=1e-14)


@pytest.mark.parametrize("power", [1, 24])
def test_gmres_agrees_with_the_direct_method(power):
    walk = hw.EdgeWalk(hw.random_complex(40, 0.04, seed=0), 0.05)
    state = krylov.System(walk._operator(), 40, power).stationary()
    assert_allclose(state, walk._vertex_chain("π")[0], rtol=1e-10)


@pytest.mark.parametrize("q", [1e-5, 1e-3, 0.1, 0.9])
def test_the_gap_keeps_its_digits_however_narrow(q):
    for X in hw.ensemble(14, 0.05, realizations=20):
        gap = 1 - oracles.dense_slem(oracles.dense_matrix(X, q))
        assert 1 - hw.EdgeWalk(X, q).slem() == pytest.approx(gap, rel=1e-8, abs=0)


def test_a_standard_error_keeps_the_digits_that_a_seed_promises():
    """At q = 0.9 the complexes differ so little that their spread magnifies an error in λ*."""
    table = hw.sweep("slem", 24, [0.03, 0.3, 0.8], 0.9, realizations=4)
    for row in table.itertuples():
        matrices = (hw.EdgeWalk(X, 0.9).transition_matrix() for X in hw.ensemble(24, row.p, 4))
        values = [oracles.dense_slem(P.toarray()) for P in matrices]
        assert row.sem == pytest.approx(np.std(values, ddof=1) / 2, rel=1e-8, abs=0)


def test_a_tiny_modulus_is_not_lost_in_the_rounding_of_its_power():
    triangle = hw.SimplicialComplex([(0, 1, 2)])
    assert hw.EdgeWalk(triangle, 0.001).slem() == pytest.approx(0.001 / 4, rel=1e-9)


def test_an_unconverged_eigenvalue_is_never_returned(monkeypatch):
    walk = hw.EdgeWalk(hw.random_complex(12, 0.1, seed=0), 0.1)
    right = oracles.dense_slem(oracles.dense_matrix(walk.complex, 0.1))
    monkeypatch.setattr(arnoldi, "MAX_BASIS", 66)  # room for one vector
    assert walk.slem() == pytest.approx(right, abs=1e-10)
    monkeypatch.setattr(arnoldi, "_iterate", lambda *arguments: np.nan)
    assert walk.slem() == pytest.approx(right, abs=1e-13)
    monkeypatch.setattr(walk_module, "MAX_DENSE", 50)
    with pytest.raises(ArithmeticError, match="did not converge"):
        walk.slem()


def test_unsettled_gmres_falls_back(monkeypatch):
    walk = hw.EdgeWalk(hw.random_complex(30, 0.2, seed=0), 0.1)
    monkeypatch.setattr(krylov.System.stationary, "__defaults__", (0,))  # the tolerance
    with pytest.raises(ArithmeticError):
        krylov.System(walk._operator(), 40).stationary()
    pi, _ = oracles.stationary_and_times(walk.transition_matrix().toarray())
    assert_allclose(walk.stationary(), pi, rtol=1e-10)


def test_two_hundred_vertices():
    full = hw.EdgeWalk(hw.random_complex(200, 1), 0.1)
    assert full.slem() == pytest.approx(hw.theory.complete_spectrum(200, 0.1)[1][0], abs=1e-10)
    walk = hw.EdgeWalk(hw.random_complex(200, 0.01, seed=0), 0.1)
    assert_allclose(walk.stationary(), walk.evolve((1, 2), 500)[-1], rtol=1e-9)


def test_limits_come_before_the_allocation():
    walk = hw.EdgeWalk(hw.random_complex(200, 0.05, seed=0), 0.1)
    tracemalloc.start()
    with pytest.raises(ValueError, match=r"face cluster of 19,\d+ edges; the limit is 8,000"):
        walk.mfpt()
    with pytest.raises(ValueError, match="the limit is 5,000"):
        walk.mfpt((1, 2), (3, 4))
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 20e6


def ratchet(cells, tail):
    """Return a loop round which probability circulates, with a plain path hanging from it."""
    faces = [(0, -1), *((-k, -k - 1) for k in range(1, tail))]
    for start in range(0, 4 * cells, 4):
        middle, one, other, end = start + 1, start + 2, start + 3, (start + 4) % (4 * cells)
        faces += [(start, middle, one), (start, middle, other), (middle, end), (one, end)]
    return hw.SimplicialComplex(faces)


def dense_gaps(X, q):
    """Return 1 - |λ| for the eigenvalues but the first, the nearest to 1 first."""
    values = np.linalg.eigvals(hw.EdgeWalk(X, q).transition_matrix().toarray())
    return 1 - np.abs(sorted(values, key=lambda value: abs(value - 1))[1:])


@pytest.mark.parametrize("q", [0.001, 0.3, 1])
@pytest.mark.parametrize(
    "X",
    [strip(150), sheet(10), comet(250), hw.random_complex(strip(150), 0.5, 0), ratchet(40, 5)],
    ids=["strip", "sheet", "hub", "thinned", "ratchet"],
)
def test_the_gap_by_shifting_and_inverting(X, q):
    assert 1 - narrow.second_modulus(X, q) == pytest.approx(dense_gaps(X, q).min(), rel=1e-6)


def test_the_largest_modulus_need_not_be_nearest_to_one():
    X = ratchet(150, 115)
    gaps = dense_gaps(X, 0.3)
    assert gaps.min() < 0.9 * gaps[0]
    assert 1 - hw.EdgeWalk(X, 0.3).slem() == pytest.approx(gaps.min(), rel=1e-6)


def test_a_ring_far_past_the_dense_limit():
    gap = 1 - hw.EdgeWalk(ring(30_000), 0.1).slem()
    assert gap == pytest.approx(np.sin(np.pi / 30_000) ** 2, rel=1e-6)


def mirrored(X):
    return hw.SimplicialComplex([-v for v in face] for face in (*X.edges, *X.triangles))


@pytest.mark.parametrize("q", [0.5, 0.1, 1e-6])
@pytest.mark.parametrize(
    "X",
    [hw.random_complex(strip(500), 0.5, 1), oracles.ratchet(100), mirrored(oracles.ratchet(100))],
    ids=["strip", "drift to the last vertex", "drift away from it"],
)
def test_a_thin_complex_has_every_probability_right(X, q):
    exact = hw.MarkovChain(hw.EdgeWalk(X, q).transition_matrix()).stationary()
    assert_allclose(narrow.stationary(X, q), exact, rtol=1e-10)


def test_a_strip_far_past_the_dense_limit_has_an_ipr():
    X, q = strip(6000), 0.1
    pi = hw.EdgeWalk(X, q).stationary()
    assert_allclose(hw.EdgeWalk(X, q).transition_matrix() @ pi, pi, rtol=1e-12)
    assert_allclose(pi, pi[[X.edge_index((6001 - a, 6001 - b)) for a, b in X.edges]], rtol=1e-10)

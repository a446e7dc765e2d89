from fractions import Fraction
from itertools import pairwise
from math import inf, nan

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose

import horwlib as hw
from horwlib import operators, theory
from tests.oracles import (
    complex_of,
    complexes,
    connected,
    dense_matrix,
    dense_slem,
    incidences,
    pair_mean,
    stationary_and_times,
    weights,
)

any_weight = st.just(0.0) | weights


@given(complexes, any_weight)
def test_operators_follow_the_papers_equations(X, q):
    B1, B2 = incidences(X)
    expected = {
        operators.edge_to_vertex: B1 / 2,
        operators.vertex_to_edge: B1.T / B1.sum(axis=1),
        operators.edge_to_triangle: B2.T / np.maximum(B2.sum(axis=1), 1),
        operators.triangle_to_edge: B2 / 3,
        operators.lower_walk: dense_matrix(X, 1.0),
        operators.upper_walk: dense_matrix(X, 0.0) * B2.any(axis=1),
    }
    for operator, matrix in expected.items():
        assert_allclose(operator(X).toarray(), matrix, atol=1e-15)
    assert_allclose(hw.EdgeWalk(X, q).transition_matrix().toarray(), dense_matrix(X, q), atol=1e-15)


@given(connected, weights)
def test_observables_match_dense_algebra(X, q):
    walk, P = hw.EdgeWalk(X, q), dense_matrix(X, q)
    pi, times = stationary_and_times(P)
    assert walk.slem() == pytest.approx(dense_slem(P), abs=1e-8)
    assert_allclose(walk.stationary(), pi, rtol=1e-9)
    assert walk.mfpt() == pytest.approx(pair_mean(times), rel=1e-9)
    assert_allclose(walk.mfpt_to(X.edges[-1]), times[-1], rtol=1e-9)


@settings(max_examples=30)
@given(connected.filter(lambda X: len(X.edges) <= 12), st.integers(3, 40))
def test_tiny_q_matches_exact_fractions(X, digits):
    walk = hw.EdgeWalk(X, 10.0**-digits)
    pi, times = stationary_and_times(dense_matrix(X, Fraction(1, 10**digits)))
    assert_allclose(walk.stationary(), pi.astype(float), rtol=1e-11)
    assert walk.mfpt() == pytest.approx(float(pair_mean(times)), rel=1e-10)
    assert_allclose(walk.mfpt_to(X.edges[0]), times[0].astype(float), rtol=1e-11)


@given(complexes, any_weight)
def test_closed_classes_are_the_unit_eigenvalues(X, q):
    walk, P = hw.EdgeWalk(X, q), dense_matrix(X, q)
    count = np.sum(abs(np.linalg.eigvals(P) - 1) < 1e-9)
    assert walk.unit_multiplicity() == len(walk.closed_classes()) == count
    for edges in walk.closed_classes():
        inside = [X.edge_index(edge) for edge in edges]
        assert_allclose(P[np.ix_(inside, inside)].sum(axis=0), 1)


@given(complexes.filter(lambda X: len(X.edges) > 1), any_weight)
def test_passage_times_are_the_area_under_survival(X, q):
    absorbing = dense_matrix(X, q)
    absorbing[0] = 0
    area, power = np.eye(len(absorbing)), absorbing
    for _ in range(24):
        area, power = area + area @ power, power @ power
    expected = np.where(power.sum(axis=0) < 1e-12, area.sum(axis=0), inf)
    assert_allclose(hw.EdgeWalk(X, q).mfpt_to(X.edges[0])[1:], expected[1:], rtol=1e-8)


@given(connected, any_weight)
def test_evolution_and_survival_are_matrix_powers(X, q):
    walk, P = hw.EdgeWalk(X, q), dense_matrix(X, q)
    states = np.array([np.linalg.matrix_power(P, t)[:, 0] for t in range(9)])
    assert_allclose(walk.evolve(X.edges[0], 8), states, atol=1e-14)
    assert_allclose(walk.evolve(states[3], 5), states[3:], atol=1e-14)
    P[-1] = 0
    left = [np.linalg.matrix_power(P, t)[:, 0].sum() for t in range(9)]
    assert_allclose(walk.survival(X.edges[0], X.edges[-1], 8), left, atol=1e-14)


def test_isolated_vertices_change_nothing():
    bare, padded = (hw.EdgeWalk(complex_of(text), 0.3) for text in ("124 45", "0 124 3 45 9"))
    for method in ("slem", "ipr", "mfpt", "unit_multiplicity"):
        assert getattr(bare, method)() == getattr(padded, method)()
    assert (bare.transition_matrix() != padded.transition_matrix()).nnz == 0


def test_a_single_edge():
    walk = hw.EdgeWalk(complex_of("01"), 0.5)
    assert (walk.slem(), walk.ipr(), walk.unit_multiplicity()) == (0, 1, 1)


@pytest.mark.parametrize("n", [3, 4, 7, 16])
@pytest.mark.parametrize("q", [0, 1e-13, 0.3, 1])
def test_closed_forms_on_the_complete_complex(n, q):
    walk = hw.EdgeWalk(hw.random_complex(n, 1), q)
    values, counts = zip(*theory.complete_spectrum(n, q), strict=True)
    spectrum = np.linalg.eigvalsh(dense_matrix(walk.complex, float(q)))[::-1]
    assert_allclose(np.repeat(values, counts), spectrum, atol=1e-12)
    assert walk.slem() == pytest.approx(values[1], abs=1e-12)
    assert walk.mfpt() == pytest.approx(theory.complete_mfpt(n, q), rel=1e-11)


def test_walkers_move_with_the_matrixs_probabilities():
    X = complex_of("012 013 34 45 25")
    path = [X.edge_index(e) for e in hw.EdgeWalk(X, 0.3).trajectory((0, 1), 100_000, seed=0)]
    counts, P = np.zeros((len(X.edges),) * 2), dense_matrix(X, 0.3)
    for origin, destination in pairwise(path):
        counts[destination, origin] += 1
    expected = P * counts.sum(axis=0)
    assert (abs(counts - expected) <= 4.5 * np.sqrt(expected)).all()


def test_walkers_follow_the_exact_survival_and_count_the_cut_off():
    walk = hw.EdgeWalk(hw.random_complex(8, 0.15, seed=1), 0.1)
    passages = walk.simulate((1, 2), (7, 8), 20_000, max_steps=100, seed=0)
    exact = walk.survival((1, 2), (7, 8), 100)
    assert abs(passages.survival() - exact).max() < 2 / np.sqrt(20_000)
    assert passages.walkers == 20_000
    assert passages.cut_off / 20_000 == passages.survival()[-1] > 0.1
    with pytest.raises(ValueError, match="were cut off"):
        passages.mean()
    assert (passages + passages).cut_off == 2 * passages.cut_off
    patient = walk.simulate((1, 2), (7, 8), 20_000, max_steps=10**6, seed=0)
    assert patient.mean() == pytest.approx(walk.mfpt((1, 2), (7, 8)), rel=0.04)
    with pytest.raises(ValueError, match="different step limits"):
        passages + patient


def test_a_seed_fixes_the_walkers():
    walk = hw.EdgeWalk(complex_of("012 23"), 0.5)
    first, again, other = (list(walk.simulate((0, 1), (2, 3), 9, 99, s).times) for s in (1, 1, 2))
    assert first == again != other


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda w: hw.EdgeWalk(w.complex, 1.5), r"q must lie in \[0, 1\], got 1.5"),
        (lambda w: hw.EdgeWalk(w.complex, nan), "got nan"),
        (lambda w: hw.EdgeWalk(w.complex, True), "must be a number"),
        (lambda w: hw.EdgeWalk(w.complex, 1e-300), "0 or at least"),
        (lambda w: hw.EdgeWalk(complex_of("0"), 0.5), "at least one edge"),
        (lambda w: hw.EdgeWalk([(0, 1)], 0.5), "must be a SimplicialComplex"),
        (lambda w: hw.EdgeWalk(complex_of("01"), 0.5).mfpt(), "needs two edges"),
        (lambda w: w.survival((0, 1), (0, 3), 5), r"\(0, 3\) is not an edge"),
        (lambda w: w.survival((0, 1), (1, 0), 5), "different edges"),
        (lambda w: w.survival((0, 1), (2, 3), 10**12), "steps must be at most"),
        (lambda w: w.mfpt((0, 1)), "both source and target"),
        (lambda w: w.evolve([0.5, 0.5, 0.5, -0.5], 3), "probabilities that sum to 1"),
        (lambda w: w.evolve([nan, 0, 0, 1], 3), "probabilities that sum to 1"),
        (lambda w: w.simulate((0, 1), (2, 3), 0, 10), "walkers must be at least 1"),
    ],
)
def test_bad_arguments(call, message):
    with pytest.raises((TypeError, ValueError), match=message):
        call(hw.EdgeWalk(complex_of("012 23"), 0.5))

"""The estimate of the MFPT, against exact values."""

from functools import partial

import numpy as np
import pytest

import horwlib as hw
from benchmarks import shapes
from benchmarks.coverage import scores
from horwlib import estimation
from horwlib.solvers import factors, krylov
from tests.oracles import complex_of


@pytest.fixture
def forced(monkeypatch):
    monkeypatch.setattr(estimation, "exact_work", lambda X: np.inf)


@pytest.mark.slow
def test_error_bars_are_honest_where_the_walk_mixes_slowly():
    errors = np.concatenate([scores(kind, 40, estimation.by_factors) for kind in shapes.KINDS])
    assert 0.90 < np.mean(abs(errors) < 2) < 0.99
    assert abs(errors).max() < 4.5
    assert abs(errors.mean()) < 0.25


@pytest.mark.parametrize("kind", ["random", "barbell"])
def test_gmres_and_the_factors_both_find_the_exact_value(kind):
    X = shapes.draw(kind, np.random.default_rng(1))
    methods = partial(estimation.by_gmres, restarts=10), estimation.by_factors
    for mean, sem in (method(X, 0.2, 0.01, np.random.default_rng(0)) for method in methods):
        assert abs(mean - hw.EdgeWalk(X, 0.2).mfpt()) < 4 * sem


@pytest.mark.parametrize("q", [0, 1e-6, 0.1, 1])
@pytest.mark.parametrize("faces", ["123 234 9", "12 23 34", "123 34"])
def test_tiny_complexes_and_the_ends_of_q(forced, faces, q):
    walk = hw.EdgeWalk(complex_of(faces), q)
    assert walk.estimate_mfpt(seed=0).mean == pytest.approx(walk.mfpt(), rel=1e-3)


def test_the_tolerance_and_the_seed_are_kept(forced):
    walk = hw.EdgeWalk(shapes.strip(300), 0.1)
    mean, sem = walk.estimate_mfpt(0.002, seed=3)
    assert abs(mean - walk.mfpt()) < 4 * sem <= 0.008 * mean
    assert walk.estimate_mfpt(0.002, seed=3).mean == mean != walk.estimate_mfpt(0.002, seed=4).mean
    assert walk.estimate_mfpt(1e-9) == (walk.mfpt(), 0)
    with pytest.raises(ValueError, match="above 0"):
        walk.estimate_mfpt(0)


def test_a_cheap_value_is_exact():
    small, bare = (hw.EdgeWalk(hw.random_complex(*size, 0), 0.1) for size in [(16, 0.1), (900, 0)])
    assert small.estimate_mfpt() == (small.mfpt(), 0)
    assert bare.estimate_mfpt() == (hw.theory.complete_mfpt(900, 1), 0)
    middling = hw.EdgeWalk(hw.random_complex(56, 0.1, 0), 0.1)
    assert middling.estimate_mfpt(1e-4, seed=0).sem == 0 < middling.estimate_mfpt(seed=0).sem
    assert hw.EdgeWalk(complex_of("12 34"), 0.1).estimate_mfpt() == (np.inf, 0)


def test_a_long_path_has_its_closed_form_and_the_exact_method_names_the_estimate():
    walk = hw.EdgeWalk(hw.SimplicialComplex((v, v + 1) for v in range(5000)), 0.5)
    with pytest.raises(ValueError, match="estimate_mfpt"):
        walk.mfpt()
    mean, sem = walk.estimate_mfpt(seed=0)
    assert abs(mean - 2 * 5000 * 5001 / 3) < 4 * sem  # a lazy walk on a line, by its resistances


@pytest.mark.slow
def test_a_large_complex_meets_the_theory_in_few_products(monkeypatch):
    calls, step = [], krylov.advance
    monkeypatch.setattr(krylov, "advance", lambda *both: calls.append(step(*both)))
    X = hw.random_complex(460, 0.86 / 458, seed=0)
    mean, sem = hw.EdgeWalk(X, 0.1).estimate_mfpt(0.001, seed=0)
    assert mean / len(X.ends) == pytest.approx(hw.theory.limit_ipr_mfpt(0.86, 0.1)[1], rel=0.01)
    assert (sem < 0.001 * mean, len(calls) <= 500) == (True, True)


def test_what_cannot_be_reached_is_refused(monkeypatch):
    monkeypatch.setattr(factors, "MAX_FRONT", 100)
    X = hw.random_complex(140, 0.05, seed=0)
    with pytest.raises(
        ArithmeticError, match=r"no estimate reaches 1e-05: .* probes.* too tangled"
    ):
        hw.EdgeWalk(X, 0.1).estimate_mfpt(1e-5)


def test_a_sweeps_error_includes_the_estimates_own(forced):
    whole = shapes.strip(60)
    exact, found = (hw.sweep(k, whole, [0.5, 1], 0.1, 6, jobs=1) for k in ("mfpt", "mfpt_estimate"))
    assert found["mean"].to_numpy() == pytest.approx(exact["mean"], rel=0.01)
    assert exact["sem"][1] == 0 < found["sem"][1]
    assert found.equals(hw.sweep("mfpt_estimate", whole, [0.5, 1], 0.1, 6, jobs=1))

"""Known answers: small complexes, and ensemble means from an independent dense implementation."""

from itertools import combinations, compress, product
from math import hypot, inf

import numpy as np
import pytest

import horwlib as hw
from tests.oracles import complex_of, dense_matrix, dense_slem, pair_mean, stationary_and_times


def close(value, rel=1e-8):
    return pytest.approx(value, rel=rel, abs=0)


def walk_on(text, q):
    return hw.EdgeWalk(complex_of(text), q)


def test_the_papers_benchmark():
    walk = hw.EdgeWalk(hw.random_complex(6, 1), 0.5)
    P = walk.transition_matrix().toarray()
    shared = np.array([[len({*e} & {*f}) for e in walk.complex.edges] for f in walk.complex.edges])
    assert close(np.choose(shared, [0, 11 / 120, 4 / 15])) == P
    assert np.linalg.eigvalsh(P) == close([1 / 12] * 9 + [9 / 20] * 5 + [1])
    assert walk.slem() == close(9 / 20)
    assert walk.mfpt() == close(1560 / 77)


def test_triangle_with_a_tail():
    walk = walk_on("012 23", 0.5)
    assert walk.stationary() == close(np.array([2, 2, 2, 1]) / 7)
    assert walk.mfpt() == close(97 / 12)
    assert walk.slem() == close(0.6313361395)


def test_transient_tail():
    walk = walk_on("012 23", 0)
    assert walk.stationary() == close(np.array([1, 1, 1, 0]) / 3)
    assert walk.unit_multiplicity() == 1
    assert walk.slem() == close(2 / 3)
    assert walk.mfpt_to((0, 1)) == close([0, 3, 3, 6])
    assert walk.mfpt((3, 2), (0, 1)) == close(6)
    assert walk.mfpt((0, 1), (2, 3)) == walk.mfpt() == inf


@pytest.mark.parametrize(("text", "q"), [("012 234", 0), ("012 345", 0.5)])
def test_two_closed_classes(text, q):
    walk = walk_on(text, q)
    assert (walk.unit_multiplicity(), walk.slem(), walk.mfpt()) == (2, 1, inf)
    for method in (walk.stationary, walk.ipr):
        with pytest.raises(ValueError, match=r"not unique.* 2 closed classes \(those of \(0, 1\)"):
            method()


def test_nearly_reducible():
    walk = walk_on("012 234", 1e-12)
    assert walk.stationary() == close([1 / 6] * 6)
    assert walk.mfpt() == close(3.6000000000054e12)


def test_tiny_probabilities():
    walk = walk_on("012 013 345 56 26", 1e-10)
    pi = dict(zip(walk.complex.edges, walk.stationary(), strict=True))
    assert pi[0, 1] == close(0.2222222222)
    assert pi[2, 6] == close(1.111111111e-11)
    assert walk.mfpt() == close(6.900000001e10)


@pytest.mark.parametrize(
    ("text", "q", "slem", "mfpt"),
    [
        *[("01 12", q, 1 / 2, 4) for q in (0, 0.3, 1)],
        ("012", 0.5, 1 / 8, 24 / 7),
        ("0123", 0.5, 1 / 3, 39 / 5),
    ],
)
def test_tiny_complexes(text, q, slem, mfpt):
    assert (walk_on(text, q).slem(), walk_on(text, q).mfpt()) == close((slem, mfpt))


def test_a_larger_simplex_brings_its_faces():
    X = complex_of("0123")
    assert (len(X.edges), len(X.triangles)) == (6, 4)


@pytest.mark.parametrize(
    "label",
    [
        lambda v: v,
        lambda v: 10**20 - 7 * v,
        lambda v: "fbdaec"[v],
        [3, "a", (1,), 2.5, "", None].__getitem__,
    ],
)
def test_complex_second_eigenvalue_under_any_labels(label):
    simplices = [*combinations(range(6), 2), (0, 1, 2), (4, 2, 0), (1, 4, 3), (5, 1, 4), (2, 3, 5)]
    walk = hw.EdgeWalk(hw.SimplicialComplex([map(label, s) for s in simplices]), 0.5)
    pi, times = stationary_and_times(dense_matrix(hw.SimplicialComplex(simplices), 0.5))
    assert walk.slem() == close(0.6588886915)
    assert (walk.ipr(), walk.mfpt()) == close((pi @ pi, pair_mean(times)))


@pytest.mark.parametrize(
    ("observable", "n", "p", "q", "mean", "sem"),
    [
        ("slem", 16, 0.005, 0.1, 0.8863443, 0.0029),
        ("ipr", 16, 0.01, 0.1, 0.02431064, 5e-05),
        ("mfpt", 16, 0.03, 0.1, 418.6377, 0.96),
        ("slem", 16, 0.1, 0.1, 0.9135404, 0.00026),
        ("ipr", 16, 0.25, 0.1, 0.009646268, 5.4e-06),
        ("mfpt", 16, 0.5, 0.1, 197.3923, 0.07),
        ("slem", 16, 0.01, 0.5, 0.6529663, 0.00038),
        ("ipr", 16, 0.03, 0.5, 0.009509893, 2.1e-06),
        ("mfpt", 16, 0.06, 0.5, 167.4427, 0.057),
        ("slem", 16, 0.25, 0.5, 0.6317642, 0.00018),
        ("ipr", 16, 0.5, 0.5, 0.008443095, 4.6e-07),
        ("mfpt", 16, 0.005, 0.9, 133.6023, 0.0052),
        ("slem", 16, 0.03, 0.9, 0.4962214, 6.8e-05),
        ("ipr", 16, 0.06, 0.9, 0.008363526, 5.6e-08),
        ("mfpt", 16, 0.1, 0.9, 136.7807, 0.0052),
        ("slem", 16, 0.5, 0.9, 0.4903066, 2.3e-05),
        ("unit_multiplicity", 16, 0.005, 0, 2.53, 0.034),
        ("unit_multiplicity", 16, 0.03, 0, 8.257333, 0.053),
        ("unit_multiplicity", 16, 0.1, 0, 2.220667, 0.032),
        ("mfpt", 8, 0.03, 0.1, 71.47256, 0.31),
        ("slem", 8, 0.5, 0.1, 0.7486066, 0.00049),
        ("ipr", 32, 0.003, 0.1, 0.006078122, 1.7e-05),
        ("mfpt", 32, 0.03, 0.1, 1891.299, 1.2),
    ],
)
def test_ensemble_means(observable, n, p, q, mean, sem):
    row = hw.sweep(observable, n, p, q, realizations=200 if n == 32 else 1500, jobs=1).iloc[0]
    assert abs(row["mean"] - mean) < 4 * hypot(row["sem"], sem)


@pytest.mark.parametrize(
    ("p", "means", "sems"),
    [
        (0.005, [0.283, 0.0111], [0.004, 0.0004]),
        (0.06, [0.490, 0.130], [0.008, 0.005]),
        (0.5, [0.275, 0.0097], [0.003, 0.0006]),
    ],
)
def test_ensemble_survival(p, means, sems):
    table = hw.sweep(hw.Survival((1, 2), (15, 16), [250, 1000]), 16, p, 0.1, 800, jobs=1)
    assert table["t"].tolist() == [250, 1000]
    assert (abs(table["mean"] - means) < 4 * np.hypot(table["sem"], sems)).all()


def test_means_over_all_complexes_on_five_vertices():
    p, q, exact = 0.3, 0.2, np.zeros(3)
    edges, triangles = (list(combinations(range(5), k)) for k in (2, 3))
    for kept in product([0, 1], repeat=10):
        P = dense_matrix(hw.SimplicialComplex([*edges, *compress(triangles, kept)]), q)
        pi, times = stationary_and_times(P)
        chance = p ** sum(kept) * (1 - p) ** (10 - sum(kept))
        exact += chance * np.array([dense_slem(P), pi @ pi, pair_mean(times)])
    for observable, value in zip(["slem", "ipr", "mfpt"], exact, strict=True):
        row = hw.sweep(observable, 5, p, q, realizations=10_000, jobs=1).iloc[0]
        assert abs(row["mean"] - value) < 4 * row["sem"]

"""The mathematics that the later chapters define for themselves, against independent routes."""

from fractions import Fraction
from itertools import combinations
from math import comb

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from scipy.linalg import expm, null_space

import designs
import horwlib as hw
from horwbook.build.book import Book
from tests.books import ROOT
from tests.oracles import complex_of

COMPLEXES = [complex_of("123 234 45 15"), *hw.ensemble(6, 0.3, 5, seed=1)]
PROJECTIVE_PLANE = complex_of("123 134 145 156 126 235 346 245 356 246")


def cells(chapter, *names, **values):
    """Run some of a chapter's cells, and return what they define."""
    source = Book(ROOT).chapter(chapter)
    code = {cell["id"]: cell["source"] for cell in source.cells}
    namespace = {name: default.value for name, default in source.defaults.items()} | values
    exec(code["start"].replace("run = this.start(globals())", ""), namespace)
    for name in names:
        exec(code[name], namespace)
    return namespace


@pytest.mark.parametrize("q", [0.1, 0.7])
@pytest.mark.parametrize("n", [15, 31])
def test_the_steiner_systems_closed_form(n, q):
    X = hw.SimplicialComplex((a, b, a ^ b) for a, b in combinations(range(1, n + 1), 2))
    E, pair = comb(n, 2), np.roots([1, q * n / (2 * n - 2) - 1, q * (1 - q) * n / (6 * n - 6)])
    expected = np.repeat([1, *pair, 1 - q, 0], [1, n - 1, n - 1, E // 3 - n, 2 * E // 3 - n + 1])
    found = np.linalg.eigvalsh(hw.EdgeWalk(X, q).transition_matrix().toarray())
    assert found == pytest.approx(np.sort(expected), abs=1e-12)
    by_hand = cells("thesis", "by-hand", q=q)
    assert by_hand["kemeny"] * 105 / 104 == pytest.approx(by_hand["steiner"].mfpt())


def test_each_series_varies_one_thing():
    def laid(shape):
        X = designs.lay(20, shape, 48, np.random.default_rng(0))
        return np.bincount(X.triangle_degrees()).tolist(), sorted(map(len, X.face_clusters()))

    for size in (3, 6, 24, 48):
        assert laid(designs.ring(size)) == ([94, 48, 48], [2 * size] * (48 // size))
    for pages in (2, 6, 12):
        counts, clusters = laid(designs.book(12, pages))
        assert (counts[0], len(counts) - 1, clusters) == (90, pages, [25] * 4)


def test_the_lattice_has_two_triangles_at_every_edge():
    source = next(c for c in Book(ROOT).chapter("skeletons").code() if "def skeleton" in c)
    exec(source.partition("def slowdown")[0], namespace := {"nx": nx, "n": 30})
    assert set(hw.to_complex(namespace["skeleton"](None, "lattice")).triangle_degrees()) == {2}


@pytest.mark.parametrize("k", [1, 2, 3])
def test_the_walk_in_any_dimension_follows_its_rule_in_fractions(k):
    chapter, n, q = cells("dimensions", "operators", "exact", k=[]), 7, Fraction(1, 4)
    states, every = (list(map(set, combinations(range(n), k + more))) for more in (1, 2))
    kept = np.random.default_rng(k).random(len(every)) < 0.25
    expected = np.zeros((len(states), len(states)), object)
    for j, here in enumerate(states):
        above = [cell for cell, keep in zip(every, kept, strict=True) if keep and here < cell]
        for i, there in enumerate(states):
            down = Fraction(comb(len(here & there), k), (k + 1) * (n - k))
            up = Fraction(sum(there < cell for cell in above), max(len(above), 1) * (k + 2))
            expected[i, j] = q * down + (1 - q) * up if above else down
    incidence = chapter["incidence"]
    P = chapter["transition"](incidence(n, k), incidence(n, k + 1)[:, kept], 0.25)
    assert pytest.approx(expected.astype(float)) == P
    others = ~np.eye(len(P), dtype=bool)
    times = [np.linalg.solve((np.eye(len(P)) - P.T)[r][:, r], np.ones(len(P) - 1)) for r in others]
    assert chapter["mfpt"](P) == pytest.approx(np.mean(times))
    full = chapter["transition"](incidence(9, k), incidence(9, k + 1), 0.25)
    assert np.linalg.eigvalsh(full)[::-1] == pytest.approx(chapter["spectrum"](9, k, 0.25))


@pytest.mark.parametrize("X", COMPLEXES)
def test_the_generators(X):
    chapter, walk = cells("continuous", "operators"), hw.EdgeWalk(X, 0.3)
    found, B2, one = (
        chapter["generators"](X, 0.3),
        X.edge_triangle_incidence(),
        np.eye(len(X.edges)),
    )
    down = 0.3 * (hw.operators.lower_walk(X) - one)
    assert found["edge"] == pytest.approx(walk.transition_matrix() - one)
    assert found["triangle"] == pytest.approx(
        down + 0.7 * (B2 @ B2.T / 3 - one * X.triangle_degrees())
    )
    assert chapter["passage_times"](found["edge"])[0] == pytest.approx(walk.mfpt_to(X.edges[0]))
    waits = walk.stationary() / np.where(X.triangle_degrees() > 0, 1, 0.3)
    assert expm(1e3 * found["channel"])[:, 0] == pytest.approx(waits / waits.sum())


def test_walkers_in_continuous_time_agree_with_the_algebra():
    chapter = cells("continuous", "operators", "walker", q=0.4, walkers=2)
    X, dice = chapter["X"], chapter["dice"]
    for clock, L in chapter["generators"](X, 0.4).items():
        times = pd.Series(chapter["journey"](X, clock, (3, 4), (1, 2), dice) for _ in range(1500))
        exact = chapter["passage_times"](L)[0, X.edge_index((3, 4))]
        assert abs(times.mean() - exact) < 4 * times.sem() < 0.15 * exact


@pytest.mark.parametrize("X", [*COMPLEXES, PROJECTIVE_PLANE])
def test_the_oriented_walk_and_its_kernel(X):
    import toponetx

    chapter, q = cells("hodge", "operators", "exact"), 0.3
    laplacian = toponetx.SimplicialComplex([*X.edges, *X.triangles]).hodge_laplacian_matrix(1)
    holes = null_space(laplacian.toarray().astype(float)).shape[1]
    H = chapter["hodge"](X, q)
    assert null_space(H, 1e-10).shape[1] == chapter["holes"](X) == holes

    # The walker's rule, word for word, from each edge as it points upwards.
    flow = np.zeros_like(H)
    for j, (a, b) in enumerate(X.edges):
        apexes = [min({*face} - {a, b}) for face in X.triangles if {a, b} < {*face}]
        moves = [
            ((u, v), (1 - q) / 3 / len(apexes)) for c in apexes for u, v in [(a, b), (b, c), (c, a)]
        ]
        for end, order in ((a, 1), (b, -1)):
            near = [sum(edge) - end for edge in X.edges if end in edge]
            moves += [((end, w)[::order], (q if apexes else 1) / 2 / len(near)) for w in near]
        for (u, v), chance in moves:
            flow[X.edge_index((u, v)), j] += chance if u < v else -chance
    assert pytest.approx(flow) == H


def test_journeys_between_random_edges(built):
    shape = pd.read_csv(built / "html/chapters/results/survival/shape.csv").iloc[-1]

    def variation(X):
        P, moments = hw.EdgeWalk(X, shape.q).transition_matrix().toarray(), []
        for rest in ~np.eye(len(P), dtype=bool):
            N = np.linalg.inv(np.eye(len(P) - 1) - P[rest][:, rest])
            moments.append([N.sum(axis=0), (2 * N @ N - N).sum(axis=0)])
        first, second = np.mean(moments, axis=(0, 2))
        return np.sqrt(second / first**2 - 1)

    assert shape.random_cv == pytest.approx(
        np.mean([*map(variation, hw.ensemble(9, shape.p, 60, 10))])
    )

import random
import subprocess
import sys
from collections import Counter
from itertools import combinations
from math import comb, nan, sqrt

import networkx as nx
import numpy as np
import pytest
from hypothesis import given

import horwlib as hw
from horwlib.sampling import Complete
from tests.oracles import complex_of, complexes, incidences, simplices


@given(simplices)
def test_closed_downwards_and_sorted(given_simplices):
    X = hw.SimplicialComplex(given_simplices)
    for size, found in ((2, X.edges), (3, X.triangles)):
        faces = {face for s in given_simplices for face in combinations(sorted(s), size)}
        assert list(found) == sorted(faces)


@given(complexes)
def test_incidences_and_degrees(X):
    B1, B2 = incidences(X)
    np.testing.assert_array_equal(X.vertex_edge_incidence().toarray(), B1)
    np.testing.assert_array_equal(X.edge_triangle_incidence().toarray(), B2)
    np.testing.assert_array_equal(X.vertex_degrees(), B1.sum(axis=1))
    np.testing.assert_array_equal(X.triangle_degrees(), B2.sum(axis=1))


@given(complexes)
def test_clusters_and_components_agree_with_networkx(X):
    graph = nx.Graph(pair for t in X.triangles for pair in combinations(combinations(t, 2), 2))
    assert set(map(frozenset, X.face_clusters())) == set(
        map(frozenset, nx.connected_components(graph))
    )
    graph = nx.Graph(X.edges)
    most = max(graph.subgraph(part).number_of_edges() for part in nx.connected_components(graph))
    assert len(X.largest_component().edges) == most


def test_largest_component_keeps_its_triangles():
    X = complex_of("01 9 234 45").largest_component()
    assert (X.vertices, X.triangles) == ((2, 3, 4, 5), ((2, 3, 4),))


@pytest.mark.parametrize(
    ("given_simplices", "message"),
    [
        (["abc"], "collection of labels"),
        ([1, 2, 3], "collection of labels"),
        ([(1, nan)], "NaN"),
        ([range(5000)], "5,000 vertices; the limit is 300"),
        ([range(300), range(200, 500)], "triangles; the limit is 5,000,000"),
    ],
)
def test_bad_simplices(given_simplices, message):
    with pytest.raises((TypeError, ValueError), match=message):
        hw.SimplicialComplex(given_simplices)


@pytest.mark.parametrize("n", [2, 3, 4, 9])
def test_limits_of_the_ensemble(n):
    vertices = range(1, n + 1)
    assert hw.random_complex(n, 1).triangles == tuple(combinations(vertices, 3))
    for p in (0, 5e-324):
        X = hw.random_complex(n, p)
        assert (X.edges, X.triangles) == (tuple(combinations(vertices, 2)), ())


def test_triangles_are_kept_independently():
    counts = np.array([len(X.triangles) for X in hw.ensemble(20, 0.1, 2000)])
    assert abs(counts.mean() - 114) < 4 * sqrt(114 * 0.9 / 2000)
    assert counts.var() == pytest.approx(114 * 0.9, rel=4 * sqrt(2 / 2000))
    seen = Counter(t for X in hw.ensemble(7, 0.2, 4000) for t in X.triangles)
    assert len(seen) == comb(7, 3)
    assert all(abs(count - 800) < 4 * sqrt(800 * 0.8) for count in seen.values())


def test_a_lucky_draw_is_not_cut_short():
    class NoGaps:
        random = staticmethod(np.zeros)

    assert len(Complete(9).draw(0.01, NoGaps()).triangles) == comb(9, 3)


def test_a_seed_fixes_the_complex_and_spares_the_global_generators():
    def global_states():
        return random.getstate(), np.random.get_state()[1].tolist()  # noqa: NPY002

    before = global_states()
    first, again, other = (hw.random_complex(12, 0.2, seed).triangles for seed in (5, 5, 6))
    assert first == again != other
    assert global_states() == before


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ((1, 0.5), "n must be at least 2"),
        ((8.5, 0.5), "n must be a whole number"),
        ((10**6, 0), "n must be at most 2,000"),
        ((8, nan), r"p must lie in \[0, 1\], got nan"),
        ((8, "0.5"), "p must be a number"),
        ((1000, 0.5), "triangles on average; the limit"),
        ((8, 0.5, -1), "seed must be at least 0"),
    ],
)
def test_bad_ensembles(arguments, message):
    with pytest.raises((TypeError, ValueError), match=message):
        hw.random_complex(*arguments)


def test_import_is_light():
    code = "import sys, horwlib; print(*{name.split('.')[0] for name in sys.modules})"
    loaded = subprocess.check_output([sys.executable, "-c", code], text=True).split()
    assert not {"matplotlib", "sphinx", "IPython", "jupyter_client", "papermill"} & set(loaded)


def test_the_index_arrays_name_the_faces_and_cannot_be_changed():
    for X in (hw.SimplicialComplex([[*"ac"], [*"bcd"], ["z"]]), hw.random_complex(6, 0.5, 0)):
        assert [tuple(X.vertices[v] for v in row) for row in X.ends] == list(X.edges)
        assert [{v for e in row for v in X.edges[e]} for row in X.sides] == list(
            map(set, X.triangles)
        )
        for array in (X.ends, X.sides):
            with pytest.raises(ValueError, match="read-only"):
                array[0, 0] = 1


def test_a_complete_graph_has_every_edge_and_only_the_listed_triangles():
    X = hw.complete_graph(5, triangles=[(3, 1, 2), iter([2, 4, 5])])
    assert X.edges == hw.random_complex(5, 1).edges
    assert X.triangles == ((1, 2, 3), (2, 4, 5))


@pytest.mark.parametrize("corners", [(0, 1, 2), (1, 2, 6), (1, 2), (1, 1, 2), (1, 2, 3, 4)])
def test_a_complete_graph_refuses_what_is_not_one_of_its_triangles(corners):
    with pytest.raises(ValueError, match="from 1 to 5"):
        hw.complete_graph(5, triangles=[corners])

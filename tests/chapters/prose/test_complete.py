"""What the text of the chapter on the complete complex says about its results."""

from fractions import Fraction
from itertools import combinations
from math import comb

import numpy as np
import pytest

import horwlib as hw
from horwbook.pipeline.book import Book
from tests.books import ROOT
from tests.oracles import dense_matrix, exact_inverse, incidences


def test_the_spectrum_has_three_levels(standard):
    eigenvalues = standard("complete", "complete")["eigenvalue"].tolist()
    assert eigenvalues == pytest.approx([1] + 5 * [9 / 20] + 9 * [1 / 12])


def test_the_diagonal_is_darker_than_the_neighbours(standard):
    values = standard("complete", "benchmark").set_index("quantity")["computed"]
    assert values["move"] == pytest.approx(11 / 120)
    assert values["stay"] > values["move"]


def test_a_search_takes_about_twenty_steps_and_a_little_longer_than_on_the_bare_graph(standard):
    values = standard("complete", "benchmark").set_index("quantity")["computed"]
    bare = hw.EdgeWalk(hw.random_complex(6, 0), 0.5).mfpt()
    assert values["MFPT"] == pytest.approx(20, abs=1)
    assert 1 < values["MFPT"] / bare < 1.15


def test_the_complete_complex_is_at_most_one_and_a_half_times_as_slow(standard):
    ends = standard("complete", "ends")
    assert 1.3 < (ends["complete"] / ends["bare"]).max() < 1.5
    large = hw.theory.complete_mfpt(1000, 0) / hw.theory.complete_mfpt(1000, 1)
    assert large == pytest.approx(1.5, abs=0.01)


CASES = [(n, Fraction(q)) for n in (4, 5, 7) for q in ("1/10", "1/2", "9/10")]


@pytest.mark.parametrize(("n", "q"), CASES)
def test_the_right_hand_end_is_z_times_the_left(n, q):
    z = 3 * (n - 2) / (2 * (n - 1) + (n - 4) * q)
    assert z >= 1
    assert hw.theory.complete_mfpt(n, q) == z * hw.theory.complete_mfpt(n, Fraction(1))


@pytest.mark.parametrize(("n", "q"), CASES)
def test_each_step_of_the_proof_against_the_exact_matrices(n, q):
    triangles = list(combinations(range(1, n + 1), 3))
    X, E = hw.SimplicialComplex(triangles), comb(n, 2)
    before, after = dense_matrix(X, q), dense_matrix(hw.SimplicialComplex(triangles[1:]), q)
    identity = np.eye(E, dtype=object)
    Z, new_Z = (exact_inverse(identity - P + Fraction(1, E)) for P in (before, after))

    s = 2 * (n - 1) + (n - 4) * q
    B1, _ = incidences(X)
    shared = n * identity + B1.T @ B1
    assert len(set((Z - 3 * (n - 2) / (s * n) * shared).flat)) == 1

    w = (1 - q) / (n * (n - 3) * s)
    y = (n + 2) * (n - 3) * w
    low, high, g = s - 3 * q, s + 3 * q + 3, (n - 1) * (n + 2) * (1 - q) / s
    touching = -3 * (5 * n * q + 10 * n - 2 * q + 2) * g / (n * low * high)
    targets = {
        (1, 2): ([0, -y, -y], [n + 2, 1, 1], 3 * (n + 1) * g / high),
        (1, 4): ([(n + 2) * w, (n + 2) * w, (8 - 2 * n) * w], [1, 1, 0], touching),
    }
    if n > 4:
        targets[4, 5] = ([4 * w] * 3, [0, 0, 0], -18 * g / (n * low))
    sides = [X.edge_index(side) for side in combinations((1, 2, 3), 2)]
    W = Z @ (after - before)[:, sides]
    assert 0 < y < 1
    for edge, (row, v, gain) in targets.items():
        j = X.edge_index(edge)
        assert W[j].tolist() == row
        assert shared[j, sides].tolist() == v
        assert new_Z[j].sum() == 1 + sum(row) / (1 + 2 * y)
        assert E * (new_Z[j, j] / new_Z[j].sum() - Z[j, j]) == gain


@pytest.mark.parametrize(("n", "q"), [(4, 0), (6, 0.5), (9, 0.123), (16, 1)])
def test_the_visible_check_arrives_at_the_formula(n, q):
    code = {cell["id"]: cell["source"] for cell in Book(ROOT).chapter("complete").cells}
    names = {"n": n, "q": q, "hw": hw, "np": np, "Fraction": Fraction, "comb": comb}
    exec(code["complete-07"], names)
    exec(code["woodbury"], names)
    assert names["delta"] == hw.theory.missing_triangle_cost(n, Fraction(str(q)))


def test_the_curve_comes_down_along_its_tangent_from_a_peak_well_above_it(standard):
    curve = standard("complete", "tangent").set_index("p")
    near = curve.loc[0.94:0.98]
    assert len(near) == 3
    assert ((near["mean"] - near["tangent"]).abs() < 3 * near["sem"]).all()
    assert (near["mean"] - curve["mean"][1] > 5 * near["sem"]).all()
    assert curve["mean"][0] < curve["mean"][1]
    peak = curve.loc[curve["mean"].idxmax()]
    assert peak["mean"] > peak["tangent"] + 10 * peak["sem"]

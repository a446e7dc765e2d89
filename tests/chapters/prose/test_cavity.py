"""What the appendix `cavity` says in words, against its tables and its worked cases."""

import numpy as np
import pytest

from tests.books import cells


@pytest.mark.slow
def test_doubling_a_steiner_system_about_halves_its_gap(standard):
    table = standard("cavity", "steiner")
    gaps = (table.limit - table.slem).to_numpy()
    assert gaps[1:] / gaps[:-1] == pytest.approx([0.5] * 3, abs=0.1)


@pytest.mark.slow
def test_the_return_falls_through_one_to_at_most_a_half(standard):
    for _, curve in standard("cavity", "returns").groupby("f"):
        assert curve.kappa.is_monotonic_decreasing
        assert curve.kappa.iloc[0] > 1
        assert curve.kappa.iloc[-1] <= 0.5


def test_the_sample_agrees_with_the_library():
    chapter = cells("cavity", "messages", "sample")
    assert chapter["by_hand"] == pytest.approx(chapter["by_library"], rel=0.02)


def test_twelve_traps_on_nine_vertices_give_three_copies():
    assert cells("cavity", "trap-case")["copies"] == 3


def test_the_messages_of_a_lone_triangle():
    chapter = cells("cavity", "messages", q=0.3)
    mu, h = chapter["edge"](1, [chapter["message"](chapter["leaf"], chapter["leaf"])])
    assert np.array([h, 1]) / mu == pytest.approx([1 / 0.3, 1.6 / 0.9])


@pytest.mark.parametrize("q", [0.1, 0.6])
def test_the_recipe_gives_the_eigenvalue_of_the_two_memories(q):
    matrix = (1 - q) / 3 * np.array([[2, 2], [1, 1]]) + [[q / 2, 0], [0, 0]]
    assert cells("cavity", "lone", q=q)["root"] == pytest.approx(np.linalg.eigvals(matrix).max())

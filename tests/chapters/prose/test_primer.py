"""What the text of the primer says about its figures."""

import pytest


def test_the_chances_are_equal_after_one_step_and_then_level_off(standard):
    chances = standard("primer", "rooms").pivot(index="t", columns="room", values="chance")
    assert chances.loc[0].tolist() == [1, 0]
    assert chances.loc[1].tolist() == [0.5, 0.5]
    assert chances.iloc[-1].tolist() == pytest.approx([2 / 7, 5 / 7], abs=1e-3)


def test_the_hollow_and_the_filled_triangle_have_the_same_graph(standard):
    complexes = standard("primer", "complexes")
    assert complexes["edges"].tolist() == [3, 3, 5]
    assert complexes["triangles"].tolist() == [0, 1, 1]

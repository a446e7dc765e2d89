"""What the chapter on holes says about its standard tables."""

from ast import literal_eval

import numpy as np


def test_the_peak_moves_with_q_from_open_holes_to_closed_ones(standard):
    peaks = standard("hodge", "peaks").set_index("q")
    assert peaks.interior.all()
    assert (peaks.low.to_numpy()[1:] > peaks.high.to_numpy()[:-1]).all()
    assert peaks.open[0.1] > 0.6
    assert peaks.open[0.9] < 0.05


def test_shells_come_only_when_the_holes_are_nearly_used_up(standard):
    table = standard("hodge", "homology").query("observable != 'rise'")
    counts = table.pivot(index="d", columns="observable", values="mean")
    assert counts["β₁"].is_monotonic_decreasing
    assert counts["β₂"].is_monotonic_increasing
    assert (counts["β₂"][counts["β₁"] > 0.2] < 0.02).all()
    assert counts["β₂"].iloc[-1] > 1


def test_the_flow_goes_round_the_hole_and_round_no_filled_triangle(standard):
    table = standard("hodge", "flow")
    flow = dict(zip(map(literal_eval, table.edge), table.flow.round(9), strict=True))

    def goes_round(a, b, c):
        return abs(np.sign([flow[a, b], flow[b, c], -flow[a, c]]).sum()) == 3

    assert goes_round(1, 2, 3)
    filled = [(1, 2, 4), (2, 3, 5), (1, 3, 6), (2, 4, 5), (3, 5, 6)]
    assert not any(goes_round(*triangle) for triangle in filled)

"""The drawing of a complex as islands."""

import numpy as np
import pytest
from matplotlib.collections import EllipseCollection
from scipy.spatial.distance import cdist, pdist

import horwlib as hw
from horwlib import plots

SMALL = hw.SimplicialComplex([(1, 2, 3), (1, 3, 4), (4, 5), (5, 6, 7)])


def dots_of(X, **options):
    figure, (ax,) = plots.panels([""])
    scale = plots.draw_islands(ax, X, **options)
    figure.canvas.draw()
    (dots,) = (each for each in ax.collections if isinstance(each, EllipseCollection))
    return ax, dots, scale


@pytest.mark.parametrize("n", [6, 9, 16, 32])
@pytest.mark.parametrize("degree", [0, 0.15, 0.5, 0.9, 2, 30])
def test_dots_keep_apart_and_islands_keep_further_apart(n, degree):
    X = hw.random_complex(n, min(degree / (n - 2), 1), seed=n)
    at = plots.island_layout(X)
    assert np.array_equal(at, plots.island_layout(X))
    assert pdist(at).min() > 0.5  # the dots of the mean size are 0.46 wide
    assert np.ptp(at, axis=0).max() < 2.4 * np.sqrt(len(at))  # so none is lost in a huge frame
    labels = X.clusters.labels
    for label in range(X.clusters.number):
        assert cdist(at[labels == label], at[labels != label]).min(initial=1) >= 1


def test_on_an_island_the_sides_of_a_triangle_are_neighbours():
    strip = hw.SimplicialComplex((k, k + 1, k + 2) for k in range(20))
    at = plots.island_layout(strip)
    assert max(pdist(corners).max() for corners in at[strip.sides]) < 1.5


def test_area_and_darkness_follow_the_values():
    values = np.arange(1, 10)
    ax, dots, scale = dots_of(SMALL, sizes=values + 2, colours=values)
    assert dots.get_widths() ** 2 / (values + 2) == pytest.approx(0.46**2 / 7)
    assert (np.diff(dots.get_facecolor()[:, :3].sum(axis=1)) < 0).all()
    assert scale.get_clim() == (0, 9)
    corners = np.transpose([ax.get_xlim(), ax.get_ylim()])
    assert ((corners[0] < dots.get_offsets()) & (dots.get_offsets() < corners[1])).all()


def test_values_of_both_signs_get_a_scale_with_zero_in_its_middle():
    assert dots_of(SMALL, colours=np.arange(9) - 2)[2].get_clim() == (-6, 6)


def test_each_group_has_a_colour_and_names_stay_text():
    ax, dots, _ = dots_of(SMALL, groups=SMALL.face_clusters(), names={(5, 4): r"$\oops$"})
    colours = np.unique(dots.get_facecolor(), axis=0, return_counts=True)[1]
    assert sorted(colours) == [1, 3, 5]
    assert [text.get_text() for text in ax.texts] == [r"$\oops$"]


@pytest.mark.parametrize(
    ("X", "options", "cause"),
    [
        (SMALL, {"sizes": [1, 2]}, "each of the 9 edges"),
        (SMALL, {"sizes": np.arange(9) - 1}, "negative"),
        (SMALL, {"colours": np.full(9, np.inf)}, "finite"),
        (SMALL, {"colours": np.ones(9), "groups": []}, "not both"),
        (SMALL, {"positions": np.zeros((7, 2))}, "each of the 9 edges"),
        (hw.SimplicialComplex([(1,)]), {}, "this has 0"),
        (hw.random_complex(70, 0), {}, "this has 2,415"),
    ],
)
def test_what_cannot_be_drawn_is_refused(X, options, cause):
    with pytest.raises(ValueError, match=cause):
        dots_of(X, **options)

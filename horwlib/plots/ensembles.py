"""Plots of the tables that `sweep` returns."""

from itertools import pairwise
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.cbook import normalize_kwargs
from matplotlib.colors import BoundaryNorm
from matplotlib.lines import Line2D
from matplotlib.ticker import FuncFormatter, LogLocator, MaxNLocator, NullLocator
from numpy.typing import ArrayLike

from horwlib.ensembles.curves import curve_keys, curve_name
from horwlib.plots.style import ROUND_STEPS, SHADES, colorbar, looks

_DASHES = ("-", ":", "-.", (0, (6, 2, 1, 2, 1, 2)))  # plain dashes are for theory
_MOST_BANDS = 10  # of colour on a map; a phone has room to label every border


def density_axis(ax: Axes, values: ArrayLike, log: bool = True, label: str = "$p$") -> None:
    """Set up the x axis for values from zero upwards.

    With `log` it is logarithmic, and a break mark parts zero from the rest.

    Parameters
    ----------
    ax
        The panel to draw in.
    values
        Those that were drawn, which set the limits and the ticks.
    log
        Whether to make it logarithmic. It stays linear if the positive values span less than a
        factor of ten.
    label
        The label of the axis.
    """
    ax.set_xlabel(label)
    points = np.asarray(values, dtype=float)
    positive = points[points > 0]
    spans_a_decade = len(positive) > 0 and positive.max() >= 10 * positive.min()
    if not (log and spans_a_decade):
        return
    low, high = positive.min(), positive.max()
    decades = np.log10(high / low)
    ax.set_xscale("symlog", linthresh=low, linscale=0.2 * decades)
    powers = np.arange(np.floor(np.log10(high)), np.log10(low) - 0.2, -np.ceil(decades / 4))
    has_zero = bool(points.min() == 0)
    ticks = list(10 ** powers[::-1])
    if len(ticks) == 1:  # one tick gives no scale
        nearby = ticks[0] * np.array([0.2, 0.5, 1, 2, 5])
        ticks = [tick for tick in nearby if low <= tick <= high]
    ax.set_xticks([0, *ticks] if has_zero else ticks)
    ax.xaxis.set_major_formatter(FuncFormatter(lambda value, _: f"{value:g}"))
    ax.xaxis.set_minor_locator(NullLocator())
    ax.set_xlim(-0.15 * low if has_zero else 0.85 * low, 1.25 * high)
    if has_zero:
        look: dict[str, Any] = {"color": "0.15", "marker": [(-1, -2), (1, 2)], "ms": 9, "mew": 1}
        look |= {"transform": ax.get_xaxis_transform(), "clip_on": False, "in_layout": False}
        ax.add_artist(Line2D([0.43 * low, 0.57 * low], [0, 0], ls="", **look))


def curves(
    ax: Axes, table: pd.DataFrame, by: str, x: str = "p", ylabel: str = "", **style: Any
) -> None:
    """Draw `mean` against a column, with bars of one standard error: a curve for each `by`.

    Rows that differ in `observable`, `panel` or another axis of the sweep are different curves.
    Those with one value of `by` share its colour, and differ in their dashes and labels.

    Parameters
    ----------
    ax
        The panel to draw in.
    table
        A table from `sweep`, or any with the columns ``mean`` and ``sem``.
    by
        The column whose values get a colour and a marker each.
    x
        The column on the horizontal axis. Points are joined in the order of p, if there is one.
    ylabel
        The label of the vertical axis.
    **style
        Options for Matplotlib's ``errorbar``, which replace the book's.

    Raises
    ------
    ValueError
        If two rows lie at one place, and no axis or column of text tells them apart.
    """
    look = looks(by, table[by].unique())
    keys = curve_keys(table, [by], x)
    ordered = table.sort_values(["p", x] if "p" in table and x != "p" else x)
    dashes: dict[str, Any] = {}
    for (value, *others), rows in ordered.groupby([by, *keys], dropna=False, observed=True):
        if pd.isna(value):
            continue
        options = {"label": curve_name(by, value), "linewidth": 1, "elinewidth": 0.8, **look[value]}
        name = ", ".join(map(curve_name, keys, others))
        dashes.setdefault(name, _DASHES[len(dashes) % len(_DASHES)])
        if keys:
            options["linestyle"] = dashes[name]
        options |= normalize_kwargs(style, Line2D)
        if keys and options["label"]:
            options["label"] += f", {name}"
        ax.errorbar(rows[x], rows["mean"], rows["sem"], **options)
    ax.set_ylabel(ylabel)


def theory_line(ax: Axes, x: ArrayLike | None, y: Any, label: str = "", **style: Any) -> None:
    """Draw a prediction as a dashed line; a level one if `x` is None.

    Parameters
    ----------
    ax
        The panel to draw in.
    x, y
        The points of the line. For a level line, None and its height.
    label
        Its entry in the legend.
    **style
        Options for Matplotlib's ``plot``, which replace the book's.
    """
    dashed: dict[str, Any] = {"color": "0.2", "linestyle": "--", "linewidth": 1.1, "zorder": 3}
    style = dashed | {"label": label} | normalize_kwargs(style, Line2D)
    if x is None:
        ax.axhline(y, **style)
    else:
        ax.plot(x, y, **style)


def contour_map(ax: Axes, table: pd.DataFrame, label: str) -> None:
    """Draw `mean` over the (p, q) plane. Its colours change at round values near quantiles.

    Parameters
    ----------
    ax
        The panel to draw in.
    table
        A sweep of one observable at one n, with one row for each pair of p and q.
    label
        The label of the colour bar.
    """
    grid = table.pivot(index="q", columns="p", values="mean")
    has_contours = min(grid.shape) > 1 and np.ptp(grid.to_numpy()) > 1e-9 * grid.max(axis=None)
    if has_contours:
        levels = _levels(grid)
        steps = BoundaryNorm(levels, SHADES.N)
        colours = ax.contourf(grid.columns, grid.index, grid, levels, cmap=SHADES, norm=steps)
        ax.contour(colours, colors="white", linewidths=0.3)
        borders = levels[1:-1] or levels
        bar = colorbar(ax, colours, label)
        bar.set_ticks(borders, labels=[f"{border:.12g}" for border in borders])
        bar.minorticks_off()
    else:  # one value of p, of q or of the mean has no contours
        colorbar(ax, ax.scatter(table["p"], table["q"], c=table["mean"], cmap=SHADES), label)
    ax.set_ylabel("$q$")
    if 0 < 5 * grid.index.min() < grid.index.max():
        ax.set_yscale("log")
        plain_ticks(ax.yaxis)


def _levels(grid: pd.DataFrame) -> list[float]:
    """Return the least value, round numbers near quantiles, and the greatest.

    Quantiles give the low ground colours of its own. They crowd towards the top, where the peak
    is. Each may move up to halfway to its neighbours, so the levels stay in order.
    """
    quantiles = np.quantile(grid, 1 - np.linspace(1, 0, _MOST_BANDS + 1) ** 1.5)
    least, greatest = quantiles[0], quantiles[-1]
    halfway = (quantiles[:-1] + quantiles[1:]) / 2
    noise = 1e-12 * np.abs(quantiles).max()
    rounded = {_roundest(low, high) for low, high in pairwise(halfway) if high - low > noise}
    inner = sorted(level for level in rounded if least + noise < level < greatest - noise)
    return [least, *inner, greatest]


def _roundest(low: float, high: float) -> float:
    """Return the multiple of the largest round step that has one between `low` and `high`."""
    middle = (low + high) / 2
    exponent = int(np.floor(np.log10(high - low)))
    for step in (100, 50, 10, 5):
        multiple = step * round(middle / (step * 10.0**exponent))
        if low <= multiple * 10.0**exponent <= high:
            return round(multiple * 10.0**exponent, -exponent)
    return round(float(middle), -exponent)


def plain_ticks(axis: Axis) -> None:
    """Label a logarithmic axis with plain numbers, also between the decades if they are few.

    Parameters
    ----------
    axis
        For example ``ax.yaxis``. The ticks suit its present limits, so draw first.
    """
    low, high = sorted(axis.get_view_interval())
    if high < 3 * low:  # too short for even two of 1, 2 and 5
        axis.set_major_locator(MaxNLocator(5, steps=ROUND_STEPS))
    else:
        axis.set_major_locator(LogLocator(subs=(1,) if high > 300 * low else (1, 2, 5)))
    axis.set_major_formatter(FuncFormatter(lambda value, _: f"{value:g}"))
    axis.set_minor_locator(NullLocator())

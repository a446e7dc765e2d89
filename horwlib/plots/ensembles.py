"""Plots of the tables that `sweep` returns."""

from typing import Any

import numpy as np
import pandas as pd
import seaborn as sns
from matplotlib.axes import Axes
from matplotlib.ticker import FuncFormatter, NullLocator
from numpy.typing import ArrayLike

from horwlib.plots.style import colorbar, looks


def density_axis(ax: Axes, values: ArrayLike, log: bool = True, label: str = "$p$") -> None:
    """Set up the x axis for values from zero upwards.

    With `log` it is logarithmic, but for a short linear stretch that keeps zero in view.
    """
    ax.set_xlabel(label)
    points = np.asarray(values, dtype=float)
    positive = points[points > 0]
    if not log or len(positive) == 0 or positive.max() < 10 * positive.min():
        return
    low, high = positive.min(), positive.max()
    decades = np.log10(high / low)
    ax.set_xscale("symlog", linthresh=low, linscale=0.2 * decades)
    powers = np.arange(np.floor(np.log10(high)), np.log10(low) - 0.2, -np.ceil(decades / 4))
    has_zero = bool(points.min() == 0)
    ax.set_xticks([0] * has_zero + list(10 ** powers[::-1]))
    ax.xaxis.set_major_formatter(FuncFormatter(lambda value, _: f"{value:g}"))
    ax.xaxis.set_minor_locator(NullLocator())
    ax.set_xlim(-0.15 * low if has_zero else 0.95 * low, 1.25 * high)


def curves(
    ax: Axes, table: pd.DataFrame, by: str, x: str = "p", ylabel: str = "", **style: Any
) -> None:
    """Draw `mean` against a column, with bars of one standard error: a curve for each `by`."""
    look = looks(by, table[by].unique())
    for value, rows in table.sort_values("p").groupby(by):
        options = {"label": f"{by} = {value:g}", "lw": 1, "elinewidth": 0.8, **look[value], **style}
        ax.errorbar(rows[x], rows["mean"], rows["sem"], **options)
    ax.set_ylabel(ylabel)


def theory_line(ax: Axes, x: ArrayLike | None, y: Any, label: str = "", **style: Any) -> None:
    """Draw a prediction as a dashed line; a level one if `x` is None."""
    options: dict[str, Any] = {"color": "0.2", "ls": "--", "lw": 1.1, "zorder": 3, "label": label}
    if x is None:
        ax.axhline(y, **options | style)
    else:
        ax.plot(x, y, **options | style)


def contour_map(ax: Axes, table: pd.DataFrame, label: str) -> None:
    """Draw `mean` over the (p, q) plane."""
    grid = table.pivot(index="q", columns="p", values="mean")
    palette = sns.color_palette("rocket_r", as_cmap=True)
    if min(grid.shape) > 1:
        colours = ax.contourf(grid.columns, grid.index, grid, levels=14, cmap=palette)
        ax.contour(colours, colors="white", linewidths=0.3)
        colorbar(ax, colours, label)
    else:  # one value of p or q has no contours
        colorbar(ax, ax.scatter(table["p"], table["q"], c=table["mean"], cmap=palette), label)
    ax.set_ylabel("$q$")

"""Where a measured curve peaks, how high, and how sure that is."""

from typing import NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from horwlib.ensembles.curves import curve_keys
from horwlib.solvers.jit import Floats, Integers

SIGNIFICANT = 4  # standard errors; generous, since the top is the largest of many noisy points
WIDEST_STEP = 2.2  # the largest ratio of neighbouring p across which a curve is interpolated
_REPLICAS = 1000  # noisy copies of a curve, whose peaks give the interval


class _Located(NamedTuple):
    """For each curve: its peak, the bounds that the grid leaves on it, and if it is resolved."""

    place: Floats
    low: Floats
    high: Floats
    resolved: NDArray[np.bool_]
    height: Floats
    height_doubt: Floats  # the error that the grid leaves in the height


def _summit(x: Floats, curves: Floats, top: Integers, offsets: list[int]) -> Floats:
    """Return the place and the height of the parabola's or the cubic's peak; NaN if it has none."""
    points = top[:, None] + offsets
    padded = np.append(x, [np.nan] * 2)  # an index up to two beyond either end finds NaN
    u = padded[points] - x[top, None]
    y = np.take_along_axis(curves, points % len(x), axis=1)
    for order in range(1, len(offsets)):  # Newton's divided differences, from the top outwards
        y[:, order:] = (y[:, order:] - y[:, [order - 1]]) / (u[:, order:] - u[:, [order - 1]])
    cubic = y[:, 3] if len(offsets) > 3 else 0
    square = y[:, 2] - cubic * (u[:, 1] + u[:, 2])
    slope = y[:, 1] - y[:, 2] * u[:, 1] + cubic * u[:, 1] * u[:, 2]
    shift = slope / (np.sqrt(square**2 - 3 * cubic * slope) - square)
    return np.array([x[top] + shift, y[:, 0] + shift * (slope + shift * (square + shift * cubic))])


@np.errstate(all="ignore")  # log 0 and missing points give values that `where` leaves out
def _locate(p: Floats, curves: Floats, log: bool) -> _Located:
    """Locate the peak of each row of `curves`."""
    x = np.log(p) if log else p
    to_p = np.exp if log else np.asarray
    top = curves.argmax(axis=1)
    around = np.clip(top[:, None] + [-1, 0, 1], 0, len(p) - 1)
    low, place, high = p[around].T
    # To be resolved, a top needs close neighbours that still stand on its upper half.
    steps = np.diff(x[around])
    widest = np.log(WIDEST_STEP) if log else np.ptp(p) / 4
    close = ((steps > 0) & (steps <= widest)).all(axis=1)
    heights = np.take_along_axis(curves, around, axis=1)
    on_upper_half = np.ptp(heights, axis=1) <= np.ptp(curves, axis=1) / 2
    resolved = close & on_upper_half
    # Between points that far apart, the curve may rise by as much as it falls beside the highest.
    highest, drop = heights[:, 1], np.ptp(heights, axis=1)
    if not resolved.any():
        return _Located(place, low, high, resolved, highest, drop)

    parabola, height = _summit(x, curves, top, [0, -1, 1])
    # A cubic through one more point, on either side, shows how wrong the parabola can be.
    fits = [_summit(x, curves, top, [0, -1, 1, extra]) for extra in (-2, 2)]
    cubics, their_heights = np.stack(fits, axis=1)
    height_doubt = np.fmax.reduce(np.abs(their_heights - height), axis=0)
    doubt = 1.5 * np.abs(cubics - parabola).max(axis=0) + steps.mean(axis=1) / 8
    return _Located(
        place=np.where(resolved, to_p(parabola), place),
        low=np.where(resolved, np.fmax(low, to_p(parabola - doubt)), low),
        high=np.where(resolved, np.fmin(high, to_p(parabola + doubt)), high),
        resolved=resolved,
        height=np.where(resolved, height, highest),
        height_doubt=np.where(resolved, np.fmin(height_doubt, drop), drop),
    )


def _peak(curve: pd.DataFrame, log: bool) -> dict[str, float]:
    p, mean, sem = (curve[name].to_numpy(float) for name in ("p", "mean", "sem"))
    # An error that was estimated from few complexes has heavy tails.
    freedom = max(np.min(curve.get("realizations", 1000)) - 1, 1)
    rng = np.random.default_rng(0)
    noise = rng.standard_t(freedom, (_REPLICAS, len(p)))
    measured_then_replicas = np.vstack([mean, mean + sem * noise])
    found = _locate(p, measured_then_replicas, log)
    possible_places = found.low + (found.high - found.low) * rng.random(len(found.low))
    least, most = np.quantile(possible_places, [0.025, 0.975])

    top = int(mean.argmax())
    end = 0 if mean[0] >= mean[-1] else -1
    error = np.hypot(sem[top], sem[end])
    rounding = 1e-9 * abs(mean[end])
    interior = mean[top] - mean[end] > SIGNIFICANT * error + rounding
    if not interior:  # the peak, if there is one, could hide between any two points
        least, most = p[0], p[-1]
    place = {"p": found.place[0], "low": min(found.low[0], least), "high": max(found.high[0], most)}
    if "d" in curve:
        in_d = np.interp(list(place.values()), p, curve["d"].to_numpy(float))
        place |= dict(zip(("d", "d_low", "d_high"), in_d, strict=True))
    return place | {
        "height": found.height[0] if interior else mean[top],
        "height_sem": np.hypot(sem[top], found.height_doubt[0] if interior else 0),
        "highest": mean[top],
        "highest_sem": sem[top],
        "rise": mean[top] / mean[end] - 1 if mean[end] else np.nan,
        "rise_sem": error / mean[end] if mean[end] else np.nan,
        "interior": interior,
        "resolved": interior and found.resolved[0],
    }


def all_measures(table: pd.DataFrame, log: bool) -> pd.DataFrame:
    """Return a row for each curve, with both its height and its highest point."""
    if table["mean"].isna().any():
        p = table.loc[table["mean"].isna(), "p"].iloc[0]
        raise ValueError(
            f"The mean at p = {p:g} is NaN. Drop such rows, with dropna(subset='mean')."
        )
    keys = curve_keys(table, ["n", "q"])
    curves = table.sort_values("p").groupby([*keys, "q", "n"], dropna=False, observed=True)
    return pd.DataFrame(
        {**dict(zip(keys, others, strict=True)), "n": n, "q": q, **_peak(curve, log)}
        for (*others, q, n), curve in curves
    )


def peaks(table: pd.DataFrame, log: bool = True) -> pd.DataFrame:
    """Locate the maximum over p on each curve of a sweep, whose curves have one peak each.

    Rows that differ in ``n``, ``q``, ``t``, ``observable`` or ``panel`` are different curves. Where
    a p is still repeated, any other column of text tells the curves apart.

    Parameters
    ----------
    table
        A table from `sweep`, or any with the columns ``n``, ``q``, ``p``, ``mean`` and ``sem``.
    log
        Whether to interpolate in log p, which suits the grids of `p_grid`, or in p.

    Returns
    -------
    pandas.DataFrame
        A row for each curve, with its ``n`` and ``q`` and the other columns that tell it apart.
        Where the grid has ``resolved`` the peak, ``p`` and ``height`` are the top of a parabola
        through the three highest neighbouring points. Elsewhere they are the highest point.
        ``low`` and ``high`` bound a 95% interval for ``p``, and ``height_sem`` is the error of the
        height; both include the grid's error and the noise. ``rise`` is the highest point's
        relative excess over the higher end of the curve, and ``interior`` says that this is
        significant. A table with a column ``d`` also gives ``d``, ``d_low`` and ``d_high``.

    Raises
    ------
    ValueError
        If a mean is NaN, or a p is repeated and nothing tells its rows apart.

    Examples
    --------
    >>> from horwlib import sweep
    >>> top = peaks(sweep("mfpt", n=8, d=np.geomspace(0.1, 6, 9), q=0.1, realizations=100)).iloc[0]
    >>> bool(top.interior and top.d_low < top.d < top.d_high < 1.5)
    True
    """
    return all_measures(table, log).drop(columns=["highest", "highest_sem"])

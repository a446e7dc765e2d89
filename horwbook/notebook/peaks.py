"""Where a measured curve peaks, how sure that is, and how to say it."""

from math import ceil
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from horwbook.notebook.prose import grid, literal, percent, pm
from horwlib.ensembles.curves import curve_keys, curve_name
from horwlib.ensembles.grid import can_be_complete
from horwlib.solvers.jit import Floats, Integers

__all__ = ["describe_peaks", "find_peaks"]

SIGNIFICANT = 4  # standard errors; generous, since the top is the largest of many noisy points
WIDEST_STEP = 2.2  # the largest ratio of neighbouring p across which a curve is interpolated
_REPLICAS = 1000  # noisy copies of a curve, whose peaks give the interval
_FINER_STEP = 1.3  # the ratio of neighbouring p in a grid that is suggested
_MOST_POINTS = 198  # in such a grid, which has 200 with p = 0 and p = 1


class _Located(NamedTuple):
    """For each curve: its peak, the bounds that the grid leaves on it, and if it is resolved."""

    place: Floats
    low: Floats
    high: Floats
    resolved: NDArray[np.bool_]


def _summit(x: Floats, curves: Floats, top: Integers, offsets: list[int]) -> Floats:
    """Return where the parabola or cubic through points near each top peaks; NaN if it does not."""
    points = top[:, None] + offsets
    padded = np.append(x, [np.nan] * 2)  # an index up to two beyond either end finds NaN
    u = padded[points] - x[top, None]
    y = np.take_along_axis(curves, points % len(x), axis=1)
    for order in range(1, len(offsets)):  # Newton's divided differences, from the top outwards
        y[:, order:] = (y[:, order:] - y[:, [order - 1]]) / (u[:, order:] - u[:, [order - 1]])
    cubic = y[:, 3] if len(offsets) > 3 else 0
    square = y[:, 2] - cubic * (u[:, 1] + u[:, 2])
    slope = y[:, 1] - y[:, 2] * u[:, 1] + cubic * u[:, 1] * u[:, 2]
    return x[top] + slope / (np.sqrt(square**2 - 3 * cubic * slope) - square)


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
    if not resolved.any():
        return _Located(place, low, high, resolved)

    parabola = _summit(x, curves, top, [0, -1, 1])
    # A cubic through one more point, on either side, shows how wrong the parabola can be.
    cubics = np.array([_summit(x, curves, top, [0, -1, 1, extra]) for extra in (-2, 2)])
    doubt = 1.5 * np.abs(cubics - parabola).max(axis=0) + steps.mean(axis=1) / 8
    return _Located(
        place=np.where(resolved, to_p(parabola), place),
        low=np.where(resolved, np.fmax(low, to_p(parabola - doubt)), low),
        high=np.where(resolved, np.fmin(high, to_p(parabola + doubt)), high),
        resolved=resolved,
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
    return {
        "p": found.place[0],
        "low": min(found.low[0], least),
        "high": max(found.high[0], most),
        "height": mean[top],
        "sem": sem[top],
        "rise": mean[top] / mean[end] - 1 if mean[end] else np.nan,
        "rise_sem": error / mean[end] if mean[end] else np.nan,
        "interior": interior,
        "resolved": interior and found.resolved[0],
    }


def find_peaks(table: pd.DataFrame, log: bool = True) -> pd.DataFrame:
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
        Where the grid has ``resolved`` the peak, ``p`` is the top of a parabola through the three
        highest neighbouring points, in log p unless `log` is false. Elsewhere it is the highest
        point. ``low`` and ``high`` bound a 95% interval, for the grid's error and the noise.
        ``height`` and ``sem`` are the highest point's. ``rise`` is its relative excess over the
        higher end of the curve, and ``interior`` says that this is significant.

    Raises
    ------
    ValueError
        If a p is repeated, and nothing tells its rows apart.
    """
    keys = curve_keys(table, ["n", "q"])
    curves = table.sort_values("p").groupby([*keys, "q", "n"], dropna=False, observed=True)
    return pd.DataFrame(
        {**dict(zip(keys, others, strict=True)), "n": n, "q": q, **_peak(curve, log)}
        for (*others, q, n), curve in curves
    )


def place(peak: Any, scale: float = 1) -> str:
    """Write a peak's p, times `scale`, with its interval; only the latter if it is unresolved."""
    interval = f"{_rounded(scale * peak.low, np.floor)} to {_rounded(scale * peak.high, np.ceil)}"
    return f"{scale * peak.p:.3g} ({interval})" if peak.resolved else f"{interval}, not resolved"


def _rounded(value: float, outwards: Any) -> str:
    unit = 10 ** (np.floor(np.log10(value or 1)) - 2)
    return f"{outwards(round(value / unit, 6)) * unit:.3g}"


def finer_grid(peaks: pd.DataFrame) -> str:
    """Name a grid that would resolve the peaks that this one does not, if there are any."""
    missed = peaks[peaks["interior"] & ~peaks["resolved"]]
    if missed.empty:
        return ""
    high = min(1.5 * missed["high"].max(), 1)
    low = missed["low"].where(missed["low"] > 0, missed["high"] / 1000).min() / 1.5
    count = min(ceil(np.log(high / low) / np.log(_FINER_STEP)) + 1, _MOST_POINTS)
    values = f"0,{low:.2g}:{high:.2g}:{count}:log"
    stops_short_of_one = high < 0.995  # a larger one is written as 1
    complete_is_possible = can_be_complete(int(peaks["n"].max()))
    if stops_short_of_one and complete_is_possible:
        values += ",1"
    return (
        "Where a peak is not resolved, the grid only brackets it, and it may be higher than the "
        f"highest point. This grid would resolve it: `-p p {values}`."
    )


def describe_peaks(peaks: pd.DataFrame, symbol: str) -> str:
    """Say how many curves peak between their ends, and tabulate those peaks.

    Parameters
    ----------
    peaks
        A table from `find_peaks`.
    symbol
        What was measured, as the sentence should name it.

    Returns
    -------
    str
        Markdown, for `say`. If a peak is not resolved, it names a grid that would resolve it.
    """
    found = peaks[peaks["interior"]]
    how = f"more than {SIGNIFICANT} standard errors above both"
    if found.empty:
        return (
            f"On this run's grid, no curve of {symbol} has a point between its ends that stands "
            f"{how}. A peak could still lie between two points, or beyond them."
        )
    which = f"{len(found)} of the {len(peaks)} curves"
    if len(found) == len(peaks):
        which = f"each of the {len(peaks)} curves" if len(peaks) > 1 else "the curve"
    # Three columns fit a phone, so each cell has two lines.
    header = ["Curve", "Peak at $p$ (95% interval)", "Highest point"]
    keys = found.columns[: found.columns.get_loc("n")]  # where `find_peaks` puts the others
    names = [
        "".join(f"{literal(curve_name(key, peak[key]))}<br>" for key in keys)
        for peak in found.to_dict("records")
    ]
    rows = [
        [
            f"{name}$n = {row.n}$<br>$q = {row.q:g}$",
            place(row) + (f"<br>$(n-2)p = {(row.n - 2) * row.p:.2g}$" if row.resolved else ""),
            f"{pm(row.height, row.sem)}<br>{percent(row.rise)} above the higher end",
        ]
        for name, row in zip(names, found.itertuples(), strict=True)
    ]
    table = grid(header, rows)
    return f"On {which}, {symbol} peaks between the ends, {how}.\n\n{table}\n\n{finer_grid(peaks)}"

"""Where a measured curve peaks, how sure that is, and how to say it."""

import numpy as np
import pandas as pd

from horwbook.notebook.prose import grid, pm
from horwlib.solvers.jit import Floats

__all__ = ["describe_peaks", "find_peaks"]

SIGNIFICANT = 4  # standard errors; generous, since the top is the largest of many noisy points


def _summits(p: Floats, curves: Floats, log: bool) -> Floats:
    """Return the top of the parabola through each row's highest point and neighbours."""
    top = curves.argmax(axis=1)
    if np.count_nonzero(p) < 3:
        return p[top]
    middle = np.clip(top, 1 + (p[0] == 0), len(p) - 2)
    x0, x1, x2 = ((np.log if log else np.array)(p[middle + shift]) for shift in (-1, 0, 1))
    y0, y1, y2 = (curves[np.arange(len(curves)), middle + shift] for shift in (-1, 0, 1))
    rise, fall = (y1 - y0) / (x1 - x0), (y1 - y2) / (x2 - x1)
    share = np.divide(rise, rise + fall, out=np.zeros_like(rise), where=rise + fall > 0)
    summit = (x0 + x1) / 2 + np.clip(share, 0, 1) * (x2 - x0) / 2
    return np.where(top == middle, np.exp(summit) if log else summit, p[top])


def _peak(curve: pd.DataFrame, log: bool) -> dict[str, float]:
    p, mean, sem = (curve[name].to_numpy(float) for name in ("p", "mean", "sem"))
    top, end = int(mean.argmax()), 0 if mean[0] >= mean[-1] else -1
    noise = np.random.default_rng(0).standard_normal((1000, len(p)))
    low, high = np.quantile(_summits(p, mean + sem * noise, log), [0.025, 0.975])
    place = _summits(p, mean[None], log)[0]
    error = np.hypot(sem[top], sem[end])
    return {
        "p": place,
        "low": min(low, place),
        "high": max(high, place),
        "height": mean[top],
        "sem": sem[top],
        "rise": mean[top] / mean[end] - 1 if mean[end] else np.nan,
        "rise_sem": error / mean[end] if mean[end] else np.nan,
        "interior": mean[top] - mean[end] > SIGNIFICANT * error + 1e-9 * abs(mean[end]),
    }


def find_peaks(table: pd.DataFrame, log: bool = True) -> pd.DataFrame:
    """Locate the maximum over p for each (n, q) of a sweep.

    Returns
    -------
    pandas.DataFrame
        ``p`` is the top of a parabola through the three highest neighbouring points, in log p
        unless `log` is false;
        ``low`` and ``high`` hold 95% of 1,000 repeats with each point redrawn within its
        standard error. ``height`` and ``sem`` are the highest point's. ``rise`` is its relative
        excess over the higher end of the curve, and ``interior`` says that this is significant.
    """
    curves = table.sort_values("p").groupby(["q", "n"], dropna=False)
    return pd.DataFrame([{"n": n, "q": q, **_peak(curve, log)} for (q, n), curve in curves])


def describe_peaks(peaks: pd.DataFrame, symbol: str) -> str:
    """Say how many curves peak between their ends, and tabulate those peaks."""
    found = peaks[peaks["interior"]]
    how = f"more than {SIGNIFICANT} standard errors above both"
    if found.empty:
        return f"In this run no curve of {symbol} has a maximum between its ends that stands {how}."
    which = f"{len(found)} of the {len(peaks)} curves"
    if len(found) == len(peaks):
        which = f"each of the {len(peaks)} curves" if len(peaks) > 1 else "the curve"
    header = [
        "$n$",
        "$q$",
        "peak at $p$ (95% interval)",
        "$(n-2)p$",
        "highest point",
        "above the higher end",
    ]
    rows = [
        [
            row.n,
            f"{row.q:g}",
            f"{row.p:.3g} ({row.low:.3g} to {row.high:.3g})",
            f"{(row.n - 2) * row.p:.2f}",
            pm(row.height, row.sem),
            f"{100 * row.rise:,.{0 if row.rise > 1 else 2}f}%",
        ]
        for row in found.itertuples()
    ]
    return f"On {which}, {symbol} peaks between the ends, {how}.\n\n{grid(header, rows)}"

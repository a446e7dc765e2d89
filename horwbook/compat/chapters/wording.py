"""Sentences about measured curves, which stay true whatever the run's parameters."""

import numpy as np
import pandas as pd

from horwbook.notebook.claims import fold
from horwbook.notebook.peaks import describe_peaks, find_peaks
from horwbook.notebook.prose import percent

ROUNDING = 1e-9  # a smaller relative difference is the arithmetic's own


def apart(*values: float) -> list[str]:
    """Write numbers with three significant digits, or with as many as tell them apart.

    Examples
    --------
    >>> apart(133.24, 475.2, 179.36), apart(133.24, 137.366, 137.154)
    (['133', '475', '179'], ['133.2', '137.4', '137.2'])
    """

    def written(digits: int) -> list[str]:
        rounded = [float(f"{value:.{digits}g}") for value in values]
        return [f"{value:,.12g}" for value in rounded]

    different = len(set(written(9)))
    return next(texts for texts in map(written, range(3, 10)) if len(set(texts)) >= different)


def compared(value: float, reference: float) -> str:
    """Write the words that go between a number and the one that it is compared with.

    Examples
    --------
    >>> compared(475.2, 133.24), compared(137.366, 137.154), compared(9, 10)
    ('3.6 times', '0.15% more than', '10% less than')
    """
    ratio = value / reference
    if abs(ratio - 1) < ROUNDING:
        return "the same as"
    if ratio >= 2:
        return f"{ratio:,.1f} times"
    return f"{percent(abs(ratio - 1))} {'more' if ratio > 1 else 'less'} than"


def course(curve: pd.DataFrame, symbol: str) -> str:
    """Follow one curve of a sweep from left to right, in a sentence."""
    rows = curve.sort_values("p")
    first, last = rows.iloc[0], rows.iloc[-1]
    peak = find_peaks(rows).iloc[0]
    subject = f"For $n = {first.n:g}$ and $q = {first.q:g}$, {symbol}"
    if len(rows) == 1:
        return f"{subject} is {first['mean']:.4g} at $p = {first.p:g}$."
    if np.ptp(rows["mean"].to_numpy()) <= ROUNDING * first["mean"]:
        return f"{subject} is {first['mean']:.4g} at every $p$ of this run."
    if not peak.interior:
        start, end = apart(first["mean"], last["mean"])
        return (
            f"{subject} goes from {start} at $p = {first.p:g}$ to {end} at "
            f"$p = {last.p:g}$, and this run shows no clear peak in between."
        )
    start, top, end = apart(first["mean"], peak.height, last["mean"])
    return (
        f"{subject} starts from {start} at $p = {first.p:g}$, climbs to {top} near "
        f"$p = {peak.p:.2g}$, and falls back to {end} at $p = {last.p:g}$."
    )


def folded_peaks(peaks: pd.DataFrame, symbol: str) -> str:
    """Put the table of peaks, with their intervals, under a line that unfolds it."""
    title = "The place and the height of each peak, with their uncertainties"
    return fold(title, describe_peaks(peaks, symbol))

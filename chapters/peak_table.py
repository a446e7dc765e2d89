"""The small table of a sweep's peaks, which stands under its figure."""

from typing import Any

import pandas as pd
from horwbook.notebook.peaks import SIGNIFICANT, find_peaks, finer_grid, place
from horwbook.notebook.prose import percent, pm
from horwbook.notebook.run import Run


def show_peaks(
    run: Run, sweep: pd.DataFrame, symbol: str, name: str = "peaks"
) -> None:
    """Save and show where each curve of a sweep peaks, and how high."""
    peaks = find_peaks(sweep)

    def where(peak: Any) -> str:
        return place(peak) if peak.interior else "no peak"

    def rise(peak: Any) -> str:
        return percent(peak.rise) if peak.interior else "–"

    varying = [key for key in ("n", "q") if peaks[key].nunique() > 1] or ["n"]
    columns: dict[str, Any] = {f"${key}$": f"{{{key}:g}}" for key in varying}
    columns["Peak at $p$"] = where
    columns["Highest mean"] = lambda peak: pm(peak.height, peak.sem)
    columns["Above the ends"] = rise
    caption = f"""**The peaks of {symbol}**, with 95% intervals for their places. A peak counts if it
    stands {SIGNIFICANT} standard errors above the higher end of its curve. {finer_grid(peaks)}"""
    run.table(peaks, name, columns, caption)

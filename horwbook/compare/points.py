"""One page on a reader's points, such as those read off a printed figure, and a run's curves."""

import math
import re
from dataclasses import replace
from html import escape
from pathlib import Path
from typing import Any, NamedTuple

import pandas as pd

from horwbook.compare.curves import AmbiguousError, Curves, Estimate, NotComparedError
from horwbook.compare.overlay import picture
from horwbook.compare.runs import StoredRun, heading, image, page, side_by_side
from horwbook.compare.spreadsheet import Row, read_sheet
from horwbook.errors import UsageError
from horwbook.notebook.panels import Panel, Series
from horwbook.notebook.prose import literal_table
from horwlib import plots

DIFFERENCES = "differences.csv"
_HEADINGS = {  # of the columns in that file, as the page has them
    "mean": "Yours",
    "sem": "Your error",
    "run_mean": "The run's",
    "run_sem": "Its error",
    "interpolation_error": "Interpolation error",
    "difference": "Difference",
    "difference_in_errors": "In errors",
}
_METHOD = """<p>The difference is your value minus the run's. The last column divides it by the
combined error: the root of the sum of the squares of the three errors before it. It is blank where
neither you nor the run has a standard error. If the errors are right, about one point in twenty
lies beyond ±2 by chance. Reading a point off a picture has an error too, which counts only if you
include it in <code>sem</code>.</p>
<p>Between two of the run's points, its value is the mean of two parabolas through them, one through
the point before and one through the point after, on the scales of the picture. The interpolation
error is the distance between the two parabolas. It is an estimate, and cannot see a feature that is
narrower than the grid. To be rid of it, run the chapter at the places of your points.</p>"""


class Comparison(NamedTuple):
    """The page, a table with a row for every point, and what to tell the terminal."""

    page: str
    table: pd.DataFrame
    messages: list[str]


class _Mark(NamedTuple):
    """A point, with the panel and the curve that it is drawn over."""

    panel: Panel
    label: str
    x: float
    y: float
    error: float | None


def _figure(run: StoredRun, asked: str | None) -> str:
    """Return the figure that was asked for. By default it is the paper's, named as in fig5."""
    saved = run.saved()
    if asked is None:
        found = [name for name in saved if re.fullmatch(r"fig\d+", name)] or saved
        problem = "has no single figure of the paper"
    else:
        found = [name for name in saved if asked in (name, f"{name}.csv", name.removeprefix("fig"))]
        problem = f"has no figure {asked!r}"
    if not saved:
        raise UsageError(f"{run.name} saves no figure or table to compare")
    if len(found) != 1:
        raise UsageError(f"{run.name} {problem}. Give --figure with one of: {', '.join(saved)}")
    return found[0]


def _difference(mean: float, sem: float, run: Estimate) -> dict[str, float]:
    difference = mean - run.mean
    # Equal samples leave only rounding in their standard error.
    run_sem = 0.0 if run.sem <= 1e-12 * abs(run.mean) else run.sem
    standard = math.hypot(sem, run_sem if math.isfinite(run_sem) else 0)
    combined = math.hypot(standard, run.interpolation) if standard else math.nan
    return {
        "run_mean": run.mean,
        "run_sem": run_sem,
        "interpolation_error": run.interpolation,
        "difference": difference,
        "difference_in_errors": difference / combined,
    }


def _place(row: Row, curves: Curves) -> tuple[dict[str, Any], _Mark]:
    """Return a point's entries for the table, and its mark for the picture."""
    axis = next((name for name in curves.axes if name in row.cells), None)
    if axis is None or "mean" not in row.cells:
        raise NotComparedError(f"it has no {'mean' if axis else ' or '.join(curves.axes)}")
    x, y, sem = row.cells[axis], row.cells["mean"], row.cells.get("sem")
    curve = curves.pick(row.cells)
    panel, series = curve.drawn(axis, curves.panels) or curve.alone(axis)
    entries = _difference(y, sem or 0, curve.at(axis, x, panel))
    return curve.labels | entries, _Mark(panel, series.label, x, y, sem)


def _pictures(marks: list[_Mark]) -> str:
    """Draw each panel that has points, with the symbols of their curves in a second colour."""
    html = ""
    for panel in {repr(mark.panel): mark.panel for mark in marks}.values():
        here = [mark for mark in marks if repr(mark.panel) == repr(panel)]
        series = []
        for label in dict.fromkeys(mark.label for mark in here):
            x, y, error = zip(*((m.x, m.y, m.error) for m in here if m.label == label), strict=True)
            series.append(Series(label, list(x), list(y), list(error), line="none"))
        # Lines with no symbols would look alike, so only those that have points are kept.
        labels = {each.label for each in series}
        curves = [each for each in panel.series if each.symbols or each.label in labels]
        stack = {
            "the run": replace(panel, series=curves),
            "your points": replace(panel, series=series),
        }
        html += image(picture(stack, list(stack)), "Your points over the curves of one panel.")
    return html


def _shown(table: pd.DataFrame, inputs: list[str]) -> str:
    def cell(column: str, value: Any) -> str:
        if pd.isna(value):
            return ""
        if column == "difference_in_errors":
            return f"{value:+.1f}"
        digits = 2 if column in ("run_sem", "interpolation_error") else 5
        return f"{value:.{digits}g}" if isinstance(value, float) else str(value)

    columns = ["row", *(name for name in inputs if table[name].notna().any()), *_HEADINGS]
    rows = [[cell(name, row[name]) for name in columns] for row in table.to_dict("records")]
    return literal_table([({"row": "Row"} | _HEADINGS).get(name, name) for name in columns], rows)


def compare_points(
    folder: Path, path: Path, figure: str | None = None, curve: str = ""
) -> Comparison:
    """Compare the points in a file with one figure of a run, or with one `curve` of it."""
    run = StoredRun.read(folder, folder.resolve().name)
    name = _figure(run, figure)
    panels = [Panel.from_record(panel) for panel in run.record(name).get("panels", [])]
    curves = Curves(name, run.table(name), panels)
    inputs = [*curves.labels, *curves.axes]
    numeric = [column for column in (*inputs, "mean", "sem") if column not in curves.textual]
    sheet = read_sheet(path, numeric, curves.textual, curves.axes[0], curve)
    if not set(curves.axes) & set(sheet.columns):
        raise UsageError(
            f"{path} has no column {' or '.join(curves.axes)}, along which the curves of {name} "
            f"run. Its columns may be: {', '.join(inputs)}, mean, sem"
        )

    entries, marks, problems = [], [], []
    for row in sheet.rows:
        entry = {"row": row.number, **row.cells, "as_written": row.text}
        try:
            found, mark = _place(row, curves)
        except NotComparedError as reason:
            if sheet.is_digitised and isinstance(reason, AmbiguousError):
                raise UsageError(f"{path}: {reason}, with --curve NAME=VALUE") from None
            entries.append(entry | {"not_compared": str(reason)})
            problems.append((row.number, row.text, str(reason)))
        else:
            entries.append(entry | found)
            marks.append(mark)
    table = pd.DataFrame(
        entries, columns=["row", *inputs, *_HEADINGS, "not_compared", "as_written"]
    )

    notices = list(sheet.notices)
    if sheet.is_digitised and (others := curves.axes[1:]):
        notices.append(f"If X is {others[0]}, give the file the headings {others[0]},mean.")
    if (table["sem"].isna() & table["difference_in_errors"].notna()).any():
        notices.append("A point with no sem is taken as exact, which overstates its difference.")

    plots.use_style()
    summary = f"Compared {len(marks)} of {len(entries)} points with {name} of {run.name}."
    html = f"<p>{escape(' '.join([summary, *notices]))}</p>"
    if problems:
        html += "<h2>Points that were not compared</h2>"
        html += literal_table(["Row", "As written", "Reason"], problems)
    html += f"<h2>{escape(heading(name, run))}</h2>{_pictures(marks)}"
    html += (
        f"<details><summary>The run's whole figure</summary>{side_by_side(name, [run])}</details>"
    )
    if marks:
        html += (
            f"<h2>Differences</h2>{_shown(table[table['not_compared'].isna()], inputs)}{_METHOD}"
        )
    html += f'<p>Every point is also in <a href="{DIFFERENCES}">{DIFFERENCES}</a>.</p>'
    messages = [f"Row {number} is not compared: {reason}." for number, _, reason in problems]
    title = f"{path.name} and {run.name}"
    return Comparison(page(title, html), table, [*notices, *messages, summary])

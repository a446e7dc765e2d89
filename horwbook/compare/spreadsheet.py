"""Reading a reader's file of points, as a spreadsheet saves it."""

import csv
import io
import math
import re
import warnings
from collections.abc import Collection, Sequence
from pathlib import Path
from typing import Any, NamedTuple

from horwbook.errors import UsageError
from horwdata.formats.files import FormatError, FormatNotice, read_bytes, shown, to_text

_NUMBER = re.compile(r"[+-]?(\d+[.,]?\d*|[.,]\d+)([eE][+-]?\d+)?")
_MAY_BE_THOUSANDS = re.compile(r"[+-]?[1-9]\d{0,2}([.,])\d{3}")
_BLANK = {"", "-", "na", "n/a", "#n/a", "nan", "null", "none"}


class Row(NamedTuple):
    """A row's number in the spreadsheet, its text, and the cells that were asked for and filled."""

    number: int
    text: str
    cells: dict[str, Any]


class Sheet(NamedTuple):
    """The columns that were found, the rows below them, and notices of what was passed over."""

    columns: list[str]
    rows: list[Row]
    notices: list[str]


def _text(path: Path) -> str:
    try:
        with warnings.catch_warnings(action="ignore", category=FormatNotice):
            return to_text(read_bytes(path))
    except OSError as error:
        raise UsageError(f"Cannot read {path}: {error.strerror}") from None
    except FormatError:
        raise UsageError(f"Cannot read {path} as a table of text. Save it as CSV UTF-8") from None


def _split(path: Path) -> tuple[str, list[list[str]], int]:
    """Return the delimiter that sets a heading `mean` apart, the rows, and that heading's row."""
    text = _text(path)
    problem = "no row of headings has 'mean' beside another, as in p,mean,sem"
    for delimiter in ",;\t":
        reader = csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True)
        try:
            rows = [[cell.strip() for cell in row] for row in reader]
        except csv.Error as error:
            problem = str(error)
            continue
        for top, row in enumerate(rows):
            if len(row) > 1 and "mean" in map(str.casefold, row):
                if text.count('"') % 2 and any("\n" in cell for row in rows for cell in row):
                    raise UsageError(f"{path} has a quotation mark that is never closed")
                return delimiter, rows, top
    raise UsageError(f"Cannot read {path}: {problem}")


def _decimal_marks(cells: Sequence[str], delimiter: str) -> set[str]:
    """Return the marks that the file shows to be decimal, by a number such as 0,5 or 12.75."""
    plain = [c for c in cells if _NUMBER.fullmatch(c) and not _MAY_BE_THOUSANDS.fullmatch(c)]
    marks = {mark for mark in ".," if any(mark in cell for cell in plain)}
    return marks or ({"."} if delimiter == "," else set())


def _number(cell: str, marks: set[str], place: str) -> float:
    text = cell.replace("\N{MINUS SIGN}", "-")
    if not _NUMBER.fullmatch(text) or not math.isfinite(value := float(text.replace(",", "."))):
        raise UsageError(f"{place} is {shown(cell)}. Write a plain number, as in 1234.5 or 2e-3")
    if (doubt := _MAY_BE_THOUSANDS.fullmatch(text)) and marks != {doubt[1]}:
        whole = text.replace(doubt[1], "")
        raise UsageError(f"{place} is {cell}, which is ambiguous. Write {whole} or {text}0")
    return value


def read_sheet(path: Path, numeric: Collection[str], textual: Collection[str]) -> Sheet:
    """Read those of the named columns that the file has, whatever their order and case."""
    delimiter, lines, top = _split(path)
    wanted = {name.casefold(): name for name in (*numeric, *textual)}
    headings = [wanted.get(heading.casefold()) for heading in lines[top]]
    columns = [name for name in headings if name]
    if len(set(columns)) < len(columns):
        raise UsageError(f"{path} has the column {max(columns, key=columns.count)} twice")
    notices = []
    if any(map(any, lines[:top])):
        notices.append(f"The headings are in row {top + 1}, and what is above them is not used.")
    if unused := [shown(text) for text in lines[top] if text and text.casefold() not in wanted]:
        notices.append(f"These columns are not used: {', '.join(unused)}.")

    rows = []
    for number, line in enumerate(lines[top + 1 :], top + 2):
        if any(line[len(headings) :]):
            raise UsageError(
                f"{path}, row {number} has more cells than there are headings. If it has decimal "
                "commas, write points in their place, or separate the cells by semicolons"
            )
        cells = zip(headings, line, strict=False)
        filled = {name: cell for name, cell in cells if name and cell.casefold() not in _BLANK}
        if any(line):
            rows.append(Row(number, f"{delimiter} ".join(line), filled))
    if not rows:
        raise UsageError(f"{path} has no points below its headings")

    numbers = [(row, name) for row in rows for name in row.cells if name in numeric]
    marks = _decimal_marks([row.cells[name] for row, name in numbers], delimiter)
    for row, name in numbers:
        place = f"{path}, row {row.number}: {name}"
        row.cells[name] = _number(row.cells[name], marks, place)
        if name == "sem" and row.cells[name] < 0:
            raise UsageError(f"{place} is {row.cells[name]:g}, but an error cannot be negative")
    return Sheet(columns, rows, notices)

"""Cutting the lines of a text or CSV file into cells."""

import csv
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from horwdata.formats.advice import Doubt, Meaning, Options
from horwdata.formats.files import FormatError, notice, shown

DELIMITERS = {
    "tab": "\t",
    "semicolon": ";",
    "comma": ",",
    "pipe": "|",
    "space": " ",
    "spaces": "  ",
}
SPREADSHEET_ERROR = re.compile(r"#(N/A|DIV/0!|REF!|VALUE!|NUM!|NULL!|NAME\?)")
MAX_LINES_IN_A_CELL = 100
_PADDING = " \t\xa0\u2009\u202f\u3000"  # the last four come with text pasted from a page
_QUOTED = re.compile(r'"[^"]*"')


class Line(NamedTuple):
    """A line of the file, and its number."""

    number: int
    text: str


@dataclass(frozen=True)
class Row:
    """A line's number, and its cells up to the last that is not empty."""

    line: int
    cells: tuple[str, ...]

    @property
    def filled(self) -> list[str]:
        return [cell for cell in self.cells if cell]

    def __str__(self) -> str:
        return f"line {self.line} ({shown(' '.join(self.filled))})"


class Cut(NamedTuple):
    """A text as rows."""

    rows: list[Row]
    delimiter: str
    remarks: list[Row]  # the comments above the rows, cut in the same way; one may be a header
    from_networkx: bool = False  # whether each row is two ends and a dictionary


def delimiter_of(name: str | None) -> str | None:
    """Return the mark that a name or a character stands for."""
    if name is None or name in DELIMITERS:
        return name and DELIMITERS[name]
    mark = name.replace("\\t", "\t")
    if len(mark) != 1 or mark in '"\r\n':
        raise ValueError(f"delimiter must be one character, or one of {', '.join(DELIMITERS)}")
    return mark


def name_of(delimiter: str) -> str:
    """Return the word for a mark, or else the mark."""
    return next((name for name, mark in DELIMITERS.items() if mark == delimiter), delimiter)


def _choose_delimiter(lines: Sequence[Line], options: Options) -> str:
    """Take the mark that is on the most lines; a tab or semicolon beats a comma inside names."""
    bare = [_QUOTED.sub("x", line.text).strip(_PADDING) for line in lines]
    if options.columns:  # the other columns may hold any text, so the top line is the best guide
        bare = [line for line in bare[:2] if re.search("[\t;,| ]", line)][:1]
    counts = {mark: sum(mark in line for line in bare) for mark in "\t;,|"}
    best = next(mark for mark, count in counts.items() if count >= 0.9 * max(counts.values()))
    only_spaces = sum(" " in line.strip() and best not in line for line in bare)
    if counts[best] > only_spaces or (counts[best] and only_spaces < 2):
        return best
    mixed = [line for line in bare if "  " in line and re.search(r"[^\W\d]\.? [^\W\d]", line)]
    if mixed and options.format != "simplices":
        meanings = [Meaning("a label may hold a single space", {"delimiter": "spaces"})]
        if any(" " in line and "  " not in line for line in bare):  # as in aligned columns
            meanings.insert(0, Meaning("every word is a label", {"delimiter": "space"}))
        raise Doubt(f"{shown(mixed[0])} has single and double spaces between its words", *meanings)
    return " "


def _cells(text: str, delimiter: str) -> tuple[str, ...]:
    """Cut one line. Raises `csv.Error` if its quotes do not pair up."""
    if delimiter == " ":
        text = re.sub(f"[{_PADDING}]", " ", text).strip()
    elif delimiter == "  ":
        text = re.sub(f"[{_PADDING}]{{2,}}", "\t", text.strip(_PADDING))
        delimiter = "\t"
    if '"' not in text:
        cells = text.split(delimiter)
    else:
        tight = text if delimiter == " " else re.sub(r'" +(?=[\t;,|]|$)', '"', text)
        cells = next(csv.reader([tight], delimiter=delimiter, skipinitialspace=True, strict=True))
    cells = [cell.strip(_PADDING) for cell in cells if cell or delimiter != " "]
    while cells and not cells[-1]:
        cells.pop()
    return tuple(cells)


def _rows(lines: Sequence[Line], delimiter: str, free_text: bool) -> Iterator[Row]:
    """Cut the lines. With `free_text`, a cell may run over several, or have stray quotes."""
    rest = iter(lines)
    for number, text in rest:
        if delimiter == " " and not free_text and re.search(r"\s#\S", _QUOTED.sub("x", text)):
            raise FormatError(
                f"on line {number}, a word that starts with # could be a label or a comment. "
                "Quote the label, or put a space after the #."
            )
        for length in range(1, MAX_LINES_IN_A_CELL + 1):
            try:
                yield Row(number, _cells(text, delimiter))
                break
            except csv.Error as error:
                if free_text and delimiter == "\t":  # few programs quote the cells of such a file
                    yield Row(number, tuple(cell.strip(_PADDING) for cell in text.split("\t")))
                    break
                may_run_on = free_text and "end of data" in str(error)
                more = next(rest, None) if may_run_on and length < MAX_LINES_IN_A_CELL else None
                if more is None:
                    problem = f"line {number} has a misplaced or unclosed quote ({error})"
                    way_out = "" if free_text else ". If it has free text, give --columns."
                    raise FormatError(problem + way_out) from None
                text += f" {more.text}"


def _networkx_rows(lines: Sequence[Line], delimiter: str | None) -> Cut | None:
    """Cut what `write_edgelist` writes, where each line ends with the edge's attributes."""
    starts = [re.search(r"\W\{(?:\}$|')", line.text.rstrip()) for line in lines]
    found = [start for start in starts if start and start.string.endswith("}")]
    if not lines or len(found) < len(lines):
        return None
    # The delimiter is the mark before the brace, or a mark and a space, as in ", ".
    mark = found[0][0][0]
    earlier = {start.string[: start.start()][-1:] for start in found}
    if mark == " " and len(earlier) == 1 and earlier <= set(",;|:"):
        mark = earlier.pop()
    mark = delimiter or mark
    rows = []
    for line, start in zip(lines, found, strict=True):
        ends = [cell.strip() for cell in start.string[: start.start()].split(mark) if cell.strip()]
        if len(ends) != 2:
            raise FormatError(
                f"line {line.number} must have two names before its attributes, and has "
                f"{len(ends)}. If a name holds the delimiter, write the file with another."
            )
        rows.append(Row(line.number, (*ends, "{}")))
    return Cut(rows, mark, [], from_networkx=True)


def _is_comment(start: str, at_the_top: bool, options: Options) -> bool:
    if start.startswith(("#", '"# ', "% ", "%%", "```")) or start == "%":
        return True
    return start.startswith("%") and at_the_top and options.format != "simplices"


def _without_comment(line: Line) -> Line:
    """Remove a comment after the data, unless it is within quotes."""
    if "#" not in line.text:
        return line
    return Line(line.number, re.sub(r'("[^"]*")|[ \t]#( .*)?$', r"\1", line.text))


def _remarks(comments: Sequence[Line], delimiter: str) -> Iterator[Row]:
    for number, text in comments:
        try:
            yield Row(number, _cells(re.sub(r'^("?)[#%]+ *', r"\1", text), delimiter))
        except csv.Error:
            continue


def split_rows(text: str, options: Options) -> Cut:
    """Leave out the comments, choose the delimiter, and cut the other lines at it."""
    delimiter = " " if options.format == "konect" else None  # it mixes spaces and tabs
    delimiter = delimiter_of(options.delimiter) or delimiter
    lines: list[Line] = []
    above: list[Line] = []
    suspect: list[Row] = []  # comments that could be data
    for number, line in enumerate(text.split("\n")[options.skip :], options.skip + 1):
        start = line.lstrip(_PADDING)
        declared = not lines and re.fullmatch(r'"?sep=([\t;,|])"?', start)  # as Excel writes
        if declared:
            delimiter = delimiter or declared[1]
        elif _is_comment(start, not lines, options) and not SPREADSHEET_ERROR.match(start):
            if not lines:
                above.append(Line(number, start))
            if re.match(r"[#%][^\s#%]", start) or (lines and re.search(r"[,;\t|]", start)):
                suspect.append(Row(number, (start,)))
        elif start:
            lines.append(Line(number, line))
    if suspect:
        more = f", and {len(suspect) - 1:,} more like it," if len(suspect) > 1 else ""
        notice(f"Taking {suspect[0]}{more} for a comment. Quote a label that starts with #.")

    if from_networkx := _networkx_rows(lines, delimiter):
        return from_networkx
    plain = [_without_comment(line) for line in lines]
    if plain and all(re.fullmatch(r"\s*[\[({].*[\])}],?\s*", line.text) for line in plain):
        lines = plain = [Line(number, text.strip().rstrip(",")[1:-1]) for number, text in plain]
    delimiter = delimiter or _choose_delimiter(plain, options)
    free_text = bool(options.columns)
    rows = _rows(lines if free_text and delimiter != " " else plain, delimiter, free_text)
    return Cut([row for row in rows if row.cells], delimiter, list(_remarks(above, delimiter)))

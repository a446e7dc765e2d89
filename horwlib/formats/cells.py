"""Cutting the lines of a text or CSV file into cells."""

import csv
import re
from dataclasses import dataclass

from horwlib.formats.advice import Doubt
from horwlib.formats.files import FormatError, notice, shown

DELIMITERS = {
    "tab": "\t",
    "semicolon": ";",
    "comma": ",",
    "pipe": "|",
    "space": " ",
    "spaces": "  ",
}
_PADDING = " \t\xa0\u2009\u202f\u3000"  # the last four come with text pasted from a page
_QUOTED = re.compile(r'"[^"]*"')
_SPREADSHEET_ERROR = re.compile(r'(?:^|[\t;,|"])(#(?:N/A|DIV/0!|REF!|VALUE!|NUM!|NULL!|NAME\?))')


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


def delimiter_of(name: str | None) -> str | None:
    """Return the mark that a name or a character stands for."""
    if name is None or name in DELIMITERS:
        return name and DELIMITERS[name]
    if len(mark := name.replace("\\t", "\t")) != 1 or mark in '"\r\n':
        raise ValueError(f"delimiter must be one character, or one of {', '.join(DELIMITERS)}")
    return mark


def _choose_delimiter(lines: list[str], wary: bool) -> str:
    """Take the mark that is on the most lines; a tab or semicolon beats a comma inside names."""
    bare = [_QUOTED.sub("x", line).strip(_PADDING) for line in lines]
    counts = {mark: sum(mark in line for line in bare) for mark in "\t;,|"}
    best = next(mark for mark, count in counts.items() if count >= 0.9 * max(counts.values()))
    others = sum(" " in line.strip() and best not in line for line in bare)
    if counts[best] > others or (counts[best] and others < 2):
        return best
    if mixed := [x for x in bare if wary and "  " in x and re.search(r"[^\W\d]\.? [^\W\d]", x)]:
        meanings = [("a label may hold a single space", {"delimiter": "spaces"})]
        if any(" " in line and "  " not in line for line in bare):  # as in aligned columns
            meanings.insert(0, ("every word is a label", {"delimiter": "space"}))
        raise Doubt(f"{shown(mixed[0])} has single and double spaces between its words", *meanings)
    return " "


def _cut(number: int, line: str, delimiter: str) -> Row:
    if delimiter == " ":
        line = re.sub(f"[{_PADDING}]", " ", line).strip()
        if re.search(r" #\S", _QUOTED.sub("x", line)):
            raise FormatError(
                f"on line {number}, a word that starts with # could be a label or a comment. "
                "Quote the label, or put a space after the #."
            )
    elif delimiter == "  ":
        line, delimiter = re.sub(f"[{_PADDING}]{{2,}}", "\t", line.strip(_PADDING)), "\t"
    if '"' not in line:
        cells = line.split(delimiter)
    else:
        try:
            spaced = line if delimiter == " " else re.sub(r'" +(?=[\t;,|]|$)', '"', line)
            cells = next(
                csv.reader([spaced], delimiter=delimiter, skipinitialspace=True, strict=True)
            )
        except csv.Error as error:
            raise FormatError(
                f"line {number} has a misplaced or unclosed quote ({error})"
            ) from None
    cells = [cell.strip(_PADDING) for cell in cells if cell or delimiter != " "]
    while cells and not cells[-1]:
        cells.pop()
    return Row(number, tuple(cells))


def split_rows(
    text: str, delimiter: str | None, skip: int, wary: bool
) -> tuple[list[Row], list[str], str]:
    """Return the rows, the words of the last comment above them, and the delimiter.

    Unless it is `wary`, double spaces are spaces, and a first label may begin with %.
    """
    lines, remark, tagged = list[tuple[int, str]](), "", list[Row]()
    for number, line in enumerate(text.split("\n")[skip:], skip + 1):
        start = line.lstrip(_PADDING)
        if not lines and (declared := re.fullmatch(r'"?sep=([\t;,|])"?', start)):  # as Excel writes
            delimiter = delimiter or declared[1]
        elif "#" in line and (broken := _SPREADSHEET_ERROR.search(line)):
            raise FormatError(f"line {number} has the spreadsheet error {broken[1]}")
        elif start.startswith(("#", '"# ', "% ", "%%", "```")) or (
            start[:1] == "%" and ((wary and not lines) or start == "%")
        ):
            remark = remark if lines else start
            if re.match(r"[#%][^\s#%]", start) or (lines and re.search(r"[,;\t|]", start)):
                tagged.append(Row(number, (start,)))
        elif start:
            if "#" in line:  # a comment after the data, unless it is within quotes
                line = re.sub(r'("[^"]*")|[ \t]#( .*)?$', lambda found: found[1] or "", line)
            lines.append((number, line))
    if tagged:
        more = f", and {len(tagged) - 1:,} more like it," * (len(tagged) > 1)
        notice(f"Taking {tagged[0]}{more} for a comment. Quote a label that starts with #.")
    if lines and all(re.fullmatch(r"\s*[\[({].*[\])}],?\s*", line) for _, line in lines):
        lines = [(number, line.strip().rstrip(",")[1:-1]) for number, line in lines]
    delimiter = delimiter or _choose_delimiter([line for _, line in lines], wary)
    rows = [_cut(number, line, delimiter) for number, line in lines]
    return [row for row in rows if row.cells], re.findall(r"[^\s#%,;|\"]+", remark), delimiter

"""Signs that a text is not a simplex a line.

What is no table at all is refused outright. Any other sign raises a `Doubt`, with its meanings.
"""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import groupby
from typing import Any

from horwlib.formats.advice import Doubt, Options
from horwlib.formats.cells import DELIMITERS, Row
from horwlib.formats.columns import (
    GROUP_COLUMN,
    MEMBER_COLUMN,
    NUMBER,
    OTHER_COLUMN,
    foreign_places,
    is_heading,
    likeness,
    other_kind,
)
from horwlib.formats.files import FormatError, notice, shown

_DATE = re.compile(r"\d{1,4}([-/.]\d\d?[-/.]|:\d\d).*")
_ARROW = re.compile(r"[-–—<>=→~]+|\+")
_MARKUP = re.compile(r"""[][{}<>\\]|=["']|[\w"']:( |$)|^\*\w+$""")
_MISSING = re.compile(r"[.:?]+|NA|N/A|n/a|NaN|nan|NULL|null|None")
_SMALL_WORD = re.compile(r"the|and|of|is|are|was|this|that|with|for|from|not|to|in|it|we")


def _is_measure(cell: str) -> bool:
    if NUMBER.fullmatch(cell):
        return not float(cell.replace(",", ".")).is_integer()
    return bool(_DATE.fullmatch(cell))


@dataclass(frozen=True)
class Table:
    """The rows, less what the options leave out. `columns` has each cell's first place."""

    rows: Sequence[Row]
    names: Sequence[str]
    columns: Sequence[int]
    delimiter: str
    options: Options

    @cached_property
    def labels(self) -> Counter[str]:
        return Counter(cell for row in self.rows for cell in row.cells if cell)

    @cached_property
    def width(self) -> int:
        """The number of cells on every line, or 0 if the lines differ."""
        widths = {len(row.cells) for row in self.rows}
        return widths.pop() if len(widths) == 1 else 0

    def first(self, cells: set[str]) -> tuple[Row, int]:
        """Find the first of these cells; its place is -1 if it ends one of uneven lines."""
        row = next(row for row in self.rows if not cells.isdisjoint(row.cells))
        place = next(place for place, cell in enumerate(row.cells) if cell in cells)
        return row, -1 if not self.width and place == len(row.cells) - 1 else place

    def name(self, place: int) -> int | str:
        """Name a column as an option would: by its heading, if that is safe to type."""
        if place == -1 and not self.width:
            return "last"
        column, folded = self.columns[place], [name.casefold() for name in self.names]
        name = self.names[column] if column < len(self.names) else ""
        typable = re.fullmatch(r"[^\W\d][\w .()-]*", name) and folded.count(name.casefold()) == 1
        return name if typable else column + 1

    def not_members(self, sign: str, *places: int, sure: bool = True) -> Doubt:
        """Doubt that some columns hold vertices."""
        names = [self.name(place) for place in places]
        which = " or ".join(map(str, names))
        meanings: list[Any] = [(f"there are no vertices in column {which}", {"ignore": names})]
        if self.options.time is None and self.width - len(places) == 2:
            for place, name in zip(places, names, strict=True):
                headed = re.fullmatch(r"t|.*(time|date).*", str(name), re.I)
                if headed or (not self.names and self._could_be_times(place)):
                    timed = {"time": name, "ignore": [other for other in names if other != name]}
                    meanings.append((f"column {name} holds the times of contacts", timed))
        if not sure and len(meanings) == 1:
            meanings.append(("every cell is a vertex", {"format": "simplices"}))
        return Doubt(sign, *meanings)

    def _could_be_times(self, place: int) -> bool:
        cells = [row.cells[place] for row in self.rows]
        return len(set(cells)) > 1 and cells == sorted(cells, key=lambda cell: (len(cell), cell))

    def doubt_pairs(self, sign: str) -> None:
        """Doubt that two columns hold the same kind of thing, unless an option says so."""
        if self.options.format is None and self.options.time is None:
            meanings = [("each line is a node and its group", {"format": "membership"})]
            if not any(map(GROUP_COLUMN.fullmatch, self.names)):
                # A group's lines mostly stand together.
                runs = [len(list(groupby(r.cells[k:][:1] for r in self.rows))) for k in (0, 1)]
                other = "each line is a group and a node of it", {"format": "groups"}
                meanings.insert(runs[0] >= runs[1], other)
            raise Doubt(sign, *meanings, ("each line is an edge", {"format": "edges"}))


def check_delimiter(rows: Sequence[Row], delimiter: str, wary: bool) -> None:
    """Refuse rows that seem to be cut at the wrong mark, or at only one of two."""
    known = {cell for row in rows if len(row.cells) > 1 for cell in row.cells}
    parts = Counter(part.strip() for cell in known for part in set(cell.split(";")))
    for cell in sorted(cell for cell in known if wary and ";" in cell):
        if any(parts[part.strip()] > 1 for part in cell.split(";")):
            raise Doubt(f"{shown(cell)} lists several labels, so use one delimiter throughout")
    for row in rows:
        for cell in row.cells:
            if not re.search("[ ,;\t]", cell) or _is_measure(cell):
                continue
            numbers = re.fullmatch(r"\d+([ ,;\t]+\d+)+[,;]?", cell)
            alone = len(row.cells) == 1 and cell not in known
            if numbers or alone or (delimiter == " " and re.search(r"[,;]\S", cell)):
                sign = f"on line {row.line}, {shown(cell)} could be one label or several"
                name = next(name for name, mark in DELIMITERS.items() if mark == delimiter)
                meanings = [("that is one label", {"delimiter": name})] * (not numbers)
                if delimiter == "\t" and not re.search("[,;]", cell):
                    meanings.insert(0, ("tabs and spaces both part labels", {"delimiter": "space"}))
                raise Doubt(f"{sign}, so use one delimiter throughout", *meanings)


def _is_cut_markup(cell: str) -> bool:
    """Say whether a cell closes a bracket that it did not open, or has a loose one at an end."""
    unmatched = any(cell.count(b) > cell.count(a) for a, b in ("()", "[]", "{}", "<>"))
    loose = any(
        cell.count(a) > cell.count(b) and a in cell[0] + cell[-1]
        for a, b in ("()", "[]", "{}", "<>")
    )
    return unmatched or loose


def _check_words(table: Table) -> None:
    """Refuse markup, keys and prose. A label may hold a tag, but not most labels."""
    labels = {c for c in table.labels if not (c.isalnum() or _ARROW.fullmatch(c) or c == "{}")}
    marked = {c for c in labels if _MARKUP.search(re.sub(r"<\S+@\S+>$", "", c))}
    keyed = {c for c in labels if re.match(r"\w+ ?= ?\S", c)}
    bad = {c for c in labels if _is_cut_markup(c) or re.search(r"\w[:;]$|^[&|]$|^[-*+] ", c)}
    if 2 * len(marked | keyed) > len(table.labels):
        bad |= marked | keyed
    bad |= marked if table.delimiter == " " else set()
    bad |= {c for row in table.rows if len(row.cells) == 1 for c in row.cells if c in marked}
    if bad:
        row, place = table.first(bad)
        raise FormatError(
            f"line {row.line} has {shown(row.cells[place])}, which looks like markup or a key, so "
            "this is no table. Save a simplex on each line; for such names, see the manual."
        )
    if table.delimiter == " " and 2 * table.labels["and"] > len(table.rows) and table.width != 2:
        raise FormatError("its lines read like prose. Put a comma in the place of each 'and'.")
    for row in table.rows if not all(map(str.isdecimal, table.labels)) else ():
        for text in [" ".join(row.cells)] if table.delimiter == " " else row.cells:
            if len(words := text.lower().split()) > 3:
                small = len(set(filter(_SMALL_WORD.fullmatch, words)))
                sentence = re.search(r"[^\W\dA-Z]{4}[.,!?]( |$)", text) and table.delimiter == " "
                if (
                    sentence
                    or small > (1 if table.delimiter == " " else 2)
                    or (small and len(words) > 12)
                ):
                    raise FormatError(f"{row} reads like prose. Remove it, or begin it with '# '.")


def _check_layout(table: Table) -> None:
    """Refuse an incidence matrix, and doubt a line of counts or a list of neighbours."""
    rows, first = table.rows, table.rows[0].filled
    bits = [sum(cell.removesuffix(".0") in ("0", "1", "-1") for cell in row.cells) for row in rows]
    binary = sum(count >= max(len(row.cells) - 1, 3) for count, row in zip(bits, rows, strict=True))
    if 2 * binary > len(rows):
        raise FormatError(
            "it looks like a matrix. Only an adjacency matrix is read: square, with nothing else "
            "but its vertices' names, in the same order above and on the left."
        )
    rest = {cell for row in rows[1:] for cell in row.cells if cell}
    numbers = all(cell.isdecimal() and len(cell) < 99 for cell in table.labels)
    if numbers and len(rows) > 3 and 1 < len(first) < 4 and table.options.header is None:
        sizes = {len(rest), max(map(int, rest)), max(map(int, rest)) + 1}
        for vertices, lines in ((first[0], first[-1]), (first[1], first[0])):
            if int(lines) == len(rows) - 1 and int(vertices) in sizes:
                raise Doubt(
                    f"{rows[0]} has the numbers of the vertices and of the lines below it",
                    ("that is no coincidence", {"skip": rows[0].line}),
                )
    sized = all(row.cells[:1] == (str(len(row.cells) - 1),) for row in rows)
    if sized and len(rows) > 2 and len(rows[0].cells) > 3:
        raise table.not_members(
            "each line begins with the number of its other cells", 0, sure=False
        )
    heads = {row.cells[0] for row in rows if row.cells}
    wide = max(len(row.cells) for row in rows) > 2
    if wide and not table.width and 4 < len(rows) == len(heads) == len(table.labels):
        raise Doubt(
            "each vertex begins exactly one line",
            ("the rest of the line are its neighbours", {"format": "adjlist"}),
            ("each line is a simplex", {"format": "simplices"}),
        )


def _check_names(table: Table) -> None:
    """Doubt the columns whose headings name something other than members."""
    names = [table.names[column] for column in table.columns if column < len(table.names)]
    members = sum(bool(MEMBER_COLUMN.fullmatch(name)) for name in names)
    others = [
        place
        for place, name in enumerate(names)
        if (not name and not table.columns[place])
        or (members >= 2 and not is_heading(name))
        or OTHER_COLUMN.fullmatch(name)
    ]
    groups = [place for place, name in enumerate(names) if GROUP_COLUMN.fullmatch(name)]
    if places := others or groups:
        sign = f"it has a column headed {', and one '.join(shown(names[k]) for k in places)}"
        if others or len(names) != 2:
            raise table.not_members(sign, *places)
        table.doubt_pairs(sign)


def _check_cells(table: Table) -> None:
    """Doubt measurements and arrows, and refuse missing values and words among numbers."""
    labels = table.labels
    if odd := {c for c in labels if _is_measure(c) or _ARROW.fullmatch(c) or c == "{}"}:
        row, place = table.first(odd)
        sign = f"column {table.name(place)} has {shown(row.cells[place])} on line {row.line}"
        column = [row.cells[place] for row in table.rows if place < len(row.cells) and row.cells]
        alike = all(cell in odd or NUMBER.fullmatch(cell) for cell in column)
        alike &= bool(place or _is_measure(row.cells[0]))  # a dash in front is a bullet
        if (
            alike
            and max(len(row.cells) for row in table.rows) > 2
            and len(column) == len(table.rows)
        ):
            raise table.not_members(sign, place)
        names = [("such cells are names", {"format": "simplices"})] * (2 * len(odd) > len(labels))
        raise Doubt(f"{sign}, which does not look like a vertex", *names)
    words = {cell for cell in labels if not NUMBER.fullmatch(cell)}
    stray = words if sum(labels[word] for word in words) < labels.total() / 10 else set()
    if odd := set(filter(_MISSING.fullmatch, labels)) or stray:
        row, place = table.first(odd)
        what = " among numbers" if odd is stray else ", which does not look like a vertex"
        raise FormatError(
            f"line {row.line} has {shown(row.cells[place])}{what}. Remove it, or see the manual."
        )
    tags = [row.cells[0] for row in table.rows if row.cells and row.cells[0] in words]
    keyed = len(set(tags)) < len(tags) == sum(labels[word] for word in words)
    if keyed and (not table.width or (table.width > 2 and len(set(tags)) > 1)):
        raise FormatError(f"its lines begin with keys such as {shown(tags[0])}, so it is no table")


def _check_columns(table: Table) -> None:
    """Doubt the columns whose values are unlike the others', and values that a line repeats."""
    rows, width, options = table.rows, table.width * (len(table.rows) > 1), table.options
    if places := other_kind(rows, width) or foreign_places(rows, bool(width))[:1]:
        sign = f"column {table.name(places[0])} has values unlike those of the others"
        if max(len(row.cells) for row in rows) > 2:
            raise table.not_members(sign, *places, sure=False)
        table.doubt_pairs(sign)
    repeats = [row for row in rows if width and len(set(row.filled)) < len(row.filled)]
    if width == 2 and len(repeats) > max(len(rows) / 4, 1):
        table.doubt_pairs(f"{len(repeats):,} of its {len(rows):,} lines pair a value with itself")
    if width > 2 and options.time is not None and options.format is None:
        place = min(range(width), key=lambda place: likeness(rows, place))
        raise table.not_members(
            "a contact has two vertices, and its lines have more", place, sure=False
        )
    if width > 3 and any(row.cells[-2:] in (("0", "0"), ("-1", "-1")) for row in repeats):
        raise FormatError("its lines are padded with 0 or -1. Leave those cells empty.")
    if width > 2 and repeats:
        place = min((width - 1, 0), key=lambda place: likeness(rows, place))
        left = [row.cells[:place] + row.cells[place + 1 :] for row in repeats]
        if width == 3 or all(len(set(cells)) == len(cells) for cells in left):  # 3: with loops
            raise table.not_members(f"{repeats[0]} repeats a value", place)
        raise FormatError(f"{repeats[0]} repeats a value, so it is no simplex")


def check(table: Table) -> None:
    """Refuse a table at the first sign that its lines are not simplices."""
    for step in (_check_names, _check_words, _check_layout, _check_cells, _check_columns):
        step(table)
    if table.width == 2 and not table.options.given().keys() & {"format", "fill", "time"}:
        notice(
            "Each line is read as an edge. For nodes and their groups, give --format membership."
        )

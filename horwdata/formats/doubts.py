"""Signs that a text is not a simplex a line.

What is no table at all is refused outright. Any other sign raises a `Doubt`, with its meanings.
"""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import groupby

from horwdata.formats.advice import Doubt, Meaning, Options
from horwdata.formats.cells import Row, name_of
from horwdata.formats.columns import (
    END_COLUMNS,
    GROUP_COLUMN,
    MEMBER_COLUMN,
    NUMBER,
    OTHER_COLUMN,
    families,
    foreign_places,
    is_heading,
    likeness,
    other_kind,
)
from horwdata.formats.files import FormatError, notice, shown
from horwlib.text import counted

FROM_SIF = (
    "Export it from Cytoscape as GraphML. If each line has one target, --columns 1,3 reads it too."
)
_MOST_IGNORED = 2  # with more columns to leave out, it is shorter to name those that stay
_ALL_VERTICES = Meaning("every cell is a vertex", {"format": "simplices"})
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
        column = self.columns[place]
        name = self.names[column] if column < len(self.names) else ""
        is_unique = [other.casefold() for other in self.names].count(name.casefold()) == 1
        return name if is_unique and re.fullmatch(r"[^\W\d][\w .()-]*", name) else column + 1

    def only_members(self, *places: int) -> Meaning:
        """Return the meaning that these columns alone hold vertices."""
        names = tuple(self.name(place) for place in places)
        return Meaning(f"the vertices are in {' and '.join(map(str, names))}", {"columns": names})

    def not_members(self, sign: str, *places: int, sure: bool = True) -> Doubt:
        """Doubt that some columns hold vertices."""
        if len(places) > _MOST_IGNORED:
            rest = [place for place in range(len(self.columns)) if place not in places]
            return Doubt(sign, self.only_members(*rest)) if len(rest) > 1 else Doubt(sign)
        names = [self.name(place) for place in places]
        which = " or ".join(map(str, names))
        meanings = [Meaning(f"there are no vertices in column {which}", {"ignore": names})]
        if self.options.time is None and self.width - len(places) == 2:
            for place, name in zip(places, names, strict=True):
                headed = re.fullmatch(r"t|.*(time|date).*", str(name), re.I)
                if headed or (not self.names and self._could_be_times(place)):
                    timed = {"time": name, "ignore": [other for other in names if other != name]}
                    meanings.append(Meaning(f"column {name} holds the times of contacts", timed))
        if not sure and len(meanings) == 1:
            meanings.append(_ALL_VERTICES)
        return Doubt(sign, *meanings)

    def _could_be_times(self, place: int) -> bool:
        cells = [row.cells[place] for row in self.rows]
        return len(set(cells)) > 1 and cells == sorted(cells, key=lambda cell: (len(cell), cell))

    def doubt_pairs(self, sign: str) -> None:
        """Doubt that two columns hold the same kind of thing, unless an option says so."""
        if self.options.format is not None or self.options.time is not None:
            return
        meanings = [Meaning("each line is a node and its group", {"format": "membership"})]
        if not any(map(GROUP_COLUMN.fullmatch, self.names)):
            group_first = Meaning("each line is a group and a node of it", {"format": "groups"})
            # A group's lines mostly stand together.
            meanings.insert(0 if self._runs(0) < self._runs(1) else 1, group_first)
        raise Doubt(sign, *meanings, Meaning("each line is an edge", {"format": "edges"}))

    def _runs(self, place: int) -> int:
        """Count the stretches of lines that have the same cell in a column."""
        return sum(1 for _ in groupby(row.cells[place : place + 1] for row in self.rows))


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
            if not (numbers or alone or (delimiter == " " and re.search(r"[,;]\S", cell))):
                continue
            meanings = []
            if delimiter == "\t" and not re.search("[,;]", cell):
                meanings.append(Meaning("tabs and spaces both part labels", {"delimiter": "space"}))
            if not numbers:
                meanings.append(Meaning("that is one label", {"delimiter": name_of(delimiter)}))
            sign = f"on line {row.line}, {shown(cell)} could be one label or several"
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
    if not all(map(str.isdecimal, table.labels)):
        for row in table.rows:
            texts = [" ".join(row.cells)] if table.delimiter == " " else row.cells
            if any(_is_prose(text, table.delimiter) for text in texts):
                raise FormatError(f"{row} reads like prose. Remove it, or begin it with '# '.")


def _is_prose(text: str, delimiter: str) -> bool:
    """A label may be a title of several words, so a cell needs more signs than a whole line."""
    words = text.lower().split()
    if len(words) <= 3:
        return False
    small_words = len(set(filter(_SMALL_WORD.fullmatch, words)))
    if small_words and len(words) > 12:
        return True
    if delimiter != " ":
        return small_words > 2
    ends_a_clause = re.search(r"[^\W\dA-Z]{4}[.,!?]( |$)", text)
    return small_words > 1 or bool(ends_a_clause)


def _is_sif(rows: Sequence[Row]) -> bool:
    """Say whether each line is a lone vertex, or a source, one of a few relations, and targets."""
    links = [row.cells for row in rows if len(row.cells) > 1]
    if len(links) < 3 or any(len(cells) == 2 for cells in links):
        return False
    relations = {cells[1] for cells in links}
    vertices = {cell for row in rows for cell in row.cells[:1] + row.cells[2:]}
    several_sources = len({cells[0] for cells in links}) > 1
    are_few_words = 2 * len(relations) <= len(links) and not all(map(str.isdecimal, relations))
    return several_sources and are_few_words and relations.isdisjoint(vertices)


def _check_layout(table: Table) -> None:
    """Refuse an incidence matrix, and doubt a line of counts or a list of neighbours."""
    rows = table.rows
    first = rows[0].filled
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
                    Meaning("that is no coincidence", {"skip": rows[0].line}),
                )
    sized = all(row.cells[:1] == (str(len(row.cells) - 1),) for row in rows)
    if sized and len(rows) > 2 and len(rows[0].cells) > 3:
        raise table.not_members(
            "each line begins with the number of its other cells", 0, sure=False
        )
    if not table.width and _is_sif(rows):
        raise FormatError(
            "its second column holds relations, as in Cytoscape's SIF, which is not read. "
            + FROM_SIF
        )
    heads = {row.cells[0] for row in rows if row.cells}
    wide = max(len(row.cells) for row in rows) > 2
    if wide and not table.width and 4 < len(rows) == len(heads) == len(table.labels):
        raise Doubt(
            "each vertex begins exactly one line",
            Meaning("the rest of the line are its neighbours", {"format": "adjlist"}),
            Meaning("each line is a simplex", {"format": "simplices"}),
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
    sources, targets = (
        [place for place, name in enumerate(names) if end.fullmatch(name)] for end in END_COLUMNS
    )
    if len(sources) > 1 and len(sources) == len(targets):  # the same edge, by name and by id
        pairs = map(table.only_members, sources, targets)
        raise Doubt("it has several columns for each end of an edge", *pairs)
    if places := others or groups:
        headings = [shown(names[place]) for place in places]
        sign = f"it has a column headed {', and one '.join(headings)}"
        if len(places) > _MOST_IGNORED:
            sign = f"its columns are {shown(', '.join(names), 300)}"
        if others or len(names) != 2:
            raise table.not_members(sign, *places)
        table.doubt_pairs(sign)


def _check_families(table: Table) -> None:
    """Doubt a wide table in which some columns share their values, and others have their own."""
    if not 4 <= table.width <= 100 or len(table.rows) < 2:
        return
    scores = {
        place
        for place in range(table.width)
        if any(_is_measure(row.cells[place]) for row in table.rows)
    }
    related = [each for each in families(table.rows, table.width) if len(each) > 1]
    candidates = [each for each in related if scores.isdisjoint(each)]
    if len(candidates) > 1 or (candidates and len(candidates[0]) + 2 < table.width and scores):
        meanings = [table.only_members(*each) for each in candidates[:2]]
        raise Doubt("its columns hold several kinds of value, such as names and ids", *meanings)
    if len(scores) > _MOST_IGNORED:
        raise Doubt(f"{len(scores)} of its {table.width} columns hold measurements")


def _check_cells(table: Table) -> None:
    """Doubt measurements and arrows, and refuse missing values and words among numbers."""
    labels = table.labels
    if odd := {c for c in labels if _is_measure(c) or _ARROW.fullmatch(c) or c == "{}"}:
        row, place = table.first(odd)
        sign = f"column {table.name(place)} has {shown(row.cells[place])} on line {row.line}"
        column = [row.cells[place] for row in table.rows if place < len(row.cells) and row.cells]
        alike = all(cell in odd or NUMBER.fullmatch(cell) for cell in column)
        is_a_bullet = place == 0 and not _is_measure(row.cells[0])
        has_others = max(len(row.cells) for row in table.rows) > 2
        if alike and has_others and not is_a_bullet and len(column) == len(table.rows):
            raise table.not_members(sign, place)
        meanings = []
        if 2 * len(odd) > len(labels):
            meanings.append(Meaning("such cells are names", {"format": "simplices"}))
        raise Doubt(f"{sign}, which does not look like a vertex", *meanings)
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
    rows = table.rows
    options = table.options
    width = table.width if len(rows) > 1 else 0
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


def check_named_columns(table: Table) -> None:
    """The user has said where the vertices are, so only a missing one is refused."""
    lone = [row for row in table.rows if len(row.filled) < 2]
    if lone:
        notice(f"{counted(len(lone), 'line')} had no two vertices, the first being {lone[0]}.")
    missing = set(filter(_MISSING.fullmatch, table.labels))
    if missing and table.options.format != "simplices":
        row, place = table.first(missing)
        raise FormatError(
            f"line {row.line} has {shown(row.cells[place])}, which does not look like a vertex. "
            "Remove it, or see the manual."
        )


def check(table: Table) -> None:
    """Refuse a table at the first sign that its lines are not simplices."""
    _check_names(table)
    try:
        if table.options.delimiter is None:
            check_delimiter(table.rows, table.delimiter, wary=True)
        for step in (_check_words, _check_families, _check_layout, _check_cells, _check_columns):
            step(table)
    except FormatError as error:
        if isinstance(error, Doubt) or table.width < 3:
            raise
        raise FormatError(f"{error} If only some columns hold vertices, give --columns.") from None
    if table.width == 2 and not table.options.given().keys() & {"format", "fill", "time"}:
        notice(
            "Each line is read as an edge. For nodes and their groups, give --format membership."
        )

"""What a column seems to hold, by its heading and by its values."""

import re
from collections.abc import Sequence
from itertools import pairwise

from horwdata.formats.cells import Row
from horwdata.formats.files import FormatError

NUMBER = re.compile(r"[-+]?(\d+[.,]?\d*|[.,]\d+)([eE][-+]?\d+)?")
_NUMBERED = r"[ _-]?(ids?|names?|\d+|[a-c])?"
_MEMBER = (
    r"node|vertex|vertice|member|source|target|(from|to)[ _]?node|src|dst|from|to|sender|"
    r"recipient|receiver|person|user|author|actor|protein|gene|col|column"
)
MEMBER_COLUMN = re.compile(rf"({_MEMBER})s?{_NUMBERED}|(v|n|id)[ _]?\d+", re.I)
GROUP_COLUMN = re.compile(rf"((hyper)?edge|simplex|group|set|paper|event){_NUMBERED}", re.I)
OTHER_COLUMN = re.compile(
    r".*(weight|time|date).*|t|w|year|count|value|score|duration|id|index|type", re.I
)


_ENDS = (r"source|from([ _]?node)?|src|sender", r"target|to([ _]?node)?|dst|recipient|receiver")
END_COLUMNS = [re.compile(rf"({end}){_NUMBERED}", re.I) for end in _ENDS]


def plain_name(heading: str) -> str:
    """Return a heading as options may spell it: in any case, and with or without a # in front."""
    return heading.casefold().lstrip("# ")


def is_heading(cell: str) -> bool:
    """Say whether a cell is a usual name for a column."""
    return any(kind.fullmatch(cell) for kind in (MEMBER_COLUMN, GROUP_COLUMN, OTHER_COLUMN))


def named_ends(names: Sequence[str]) -> list[int]:
    """Return the places of an edge's two ends, if a header names them and no other vertex."""
    members = [place for place, name in enumerate(names) if MEMBER_COLUMN.fullmatch(name)]
    if len(members) != 2:
        return []
    if all(any(end.fullmatch(names[place]) for place in members) for end in END_COLUMNS):
        return members
    # Headings such as node1 and node2 leave room for a third, so all the others must be known.
    first, second = (names[place].casefold() for place in members)
    are_numbered = first[:-1] == second[:-1] and first[-1] + second[-1] in ("12", "ab")
    others = [name for place, name in enumerate(names) if place not in members]
    return members if are_numbered and all(map(OTHER_COLUMN.fullmatch, others)) else []


def mixes_kinds(rows: Sequence[Row], width: int) -> bool:
    """Say whether some column plainly holds no vertices, in rows of one width.

    The signs are words beside numbers; numbers that dwarf the rest, as times do; or a few words
    that stand between two vertices, as a relation does.
    """
    columns = [{row.cells[place] for row in rows} for place in range(width)]
    numeric = {frozenset(bool(NUMBER.fullmatch(cell)) for cell in column) for column in columns}
    words, numbers = frozenset([False]), frozenset([True])
    if numeric == {words, numbers}:
        return True
    if width != 3:
        return False
    if numeric == {numbers}:
        usual_digits = sorted(max(map(len, column)) for column in columns)[1]
        return any(min(map(len, column)) > usual_digits + 3 for column in columns)
    first, middle, last = columns
    return len(first) > 1 and middle.isdisjoint(first | last) and 3 * len(middle) <= len(rows)


def count_families(rows: Sequence[Row], width: int) -> int:
    """Count the groups of several columns that share values, as the two ends of edges do."""
    family = list(range(width))  # for each column, the first that it is known to be related to
    seen_in: dict[str, int] = {}
    for place in range(width):
        own = {row.cells[place] for row in rows} - {""}
        related = {place} | {family[seen_in.setdefault(cell, place)] for cell in own}
        family = [min(related) if each in related else each for each in family]
    return sum(family.count(first) > 1 for first in set(family))


def are_sorted_simplices(rows: Sequence[Row]) -> bool:
    """Say whether rows of one width are numbered vertices, rising along every line.

    Programs print simplices so. The first column then has the small labels and the last the large
    ones, so it is no sign that they share few. Weights or times may be the largest number on every
    line too, but they do not mingle with the vertices in one run of numbers.
    """
    if not all(cell.isdecimal() and len(cell) < 99 for row in rows for cell in row.cells):
        return False
    lines = [[int(cell) for cell in row.cells] for row in rows]
    columns = [set(column) for column in zip(*lines, strict=True)]
    labels = set().union(*columns)
    rise = all(left < right for line in lines for left, right in pairwise(line))
    mingle = len(columns[-1]) > 1 and min(columns[-1]) <= max(columns[-2])
    make_one_run = len(labels) >= 0.8 * (max(labels) - min(labels) + 1)
    begin_with_an_index = len(columns[0]) == len(lines)
    return rise and mingle and make_one_run and not begin_with_an_index


def check_facets(facets: Sequence[Sequence[object]]) -> None:
    """Doubt a list of lists that has a table's header, or its columns."""
    rows = [Row(line, tuple(map(str, facet))) for line, facet in enumerate(facets, 1)]
    is_rectangular = len(rows) > 1 and len({len(row.cells) for row in rows}) == 1
    width = len(rows[0].cells) if is_rectangular else 0
    headed = width and all(len(cell) > 3 and is_heading(cell) for cell in rows[0].cells)
    if headed or (width > 2 and mixes_kinds(rows, width)):
        raise FormatError(
            "its lists look like a table's rows, with a header, weights or times. Save it as CSV; "
            "if they are facets after all, see the manual."
        )


def has_a_foreign_column(rows: Sequence[Row], even: bool) -> bool:
    """Say whether a column seems to draw its values from another set than the rest."""
    wide = [row.cells for row in rows if len(row.cells) > 1]
    if len(wide) < 2:
        return False
    width = max(map(len, wide))
    places = range(width) if even and width <= 8 else (0, -1)
    apart = 0  # the columns that share few values with the rest
    for place in places:
        column = [cells[place] for cells in wide]
        own = set(column)
        rest = {c for cells in wide for i, c in enumerate(cells) if i != place % len(cells) and c}
        numeric, others_numeric = (all(map(NUMBER.fullmatch, part)) for part in (own, rest))
        if numeric and not any(map(NUMBER.fullmatch, rest)):
            return True
        if numeric and others_numeric and (width > 2 or len(wide) >= 4):
            values, others = ([float(c.replace(",", ".")) for c in part] for part in (own, rest))
            like_times = min(values) > 4 * max(others)
            ends_many_rows = place in (-1, width - 1) and width > 2 and len(wide) >= 8
            like_weights = ends_many_rows and 3 * len(own) <= min(len(rest), len(wide))
            if like_times or like_weights:
                return True
        if len(own & rest) < len(own) / 10 and (len(own) > 1 or place in (-1, width - 1)):
            apart += 1
    if width == 2:  # two separate sets, of which neither is a single hub nor all singles
        sizes = [len({cells[place] for cells in wide}) for place in places]
        return apart > 0 and len(wide) >= 4 and 1 < min(sizes) < len(wide)
    return len(wide) >= 5 and 0 < apart < len(places)

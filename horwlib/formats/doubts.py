"""Signs that a table is not a simplex a line. Each refusal names the option that settles it."""

import re
from collections import Counter
from collections.abc import Sequence

from horwlib.formats.cells import Row
from horwlib.formats.files import FormatError, notice, shown

NUMBER = re.compile(r"[-+]?(\d+[.,]?\d*|[.,]\d+)([eE][-+]?\d+)?")
_DATE = re.compile(r"\d{1,4}([-/.]\d\d?[-/.]|:\d\d).*")
# Arrows, missing values, and the markup of Pajek files and NetworkX edge lists
_NO_LABEL = re.compile(
    r"[-–—<>=→~:.?]+|NA|N/A|n/a|NaN|nan|NULL|null|None|\*(?i:vertices|edges|arcs)|\{.*"
)
_NUMBERED = r"[ _-]?(ids?|names?|\d+|[a-c])?"
_MEMBER = (
    r"node|vertex|vertice|member|source|target|src|dst|from|to|sender|recipient|receiver|"
    r"person|user|author|actor|col|column"
)
MEMBER_COLUMN = re.compile(rf"({_MEMBER})s?{_NUMBERED}|(v|n|id)[ _]?\d+", re.I)
GROUP_COLUMN = re.compile(rf"((hyper)?edge|simplex|group|set|paper|event){_NUMBERED}", re.I)
_OTHER_COLUMN = re.compile(
    r".*(weight|time|date).*|t|w|year|count|value|score|duration|id|index|type", re.I
)

OR_SIMPLICES = "If every cell is a vertex, give --format simplices."


def is_heading(cell: str) -> bool:
    """Say whether a cell is a usual name for a column."""
    return any(kind.fullmatch(cell) for kind in (MEMBER_COLUMN, GROUP_COLUMN, _OTHER_COLUMN))


def _is_measure(cell: str) -> bool:
    if NUMBER.fullmatch(cell):
        return not float(cell.replace(",", ".")).is_integer()
    return bool(_DATE.fullmatch(cell))


def _membership(sign: str) -> FormatError:
    return FormatError(
        f"{sign}, so this may be a table of nodes and the groups that they belong to. "
        f"If so, give --format membership. {OR_SIMPLICES}"
    )


def _not_members(sign: str, column: int | str) -> FormatError:
    return FormatError(
        f"{sign}, so it may hold times, weights or ids. "
        f"To leave it out, give --ignore {column}. {OR_SIMPLICES}"
    )


def check_names(names: Sequence[str], columns: Sequence[int]) -> None:
    """Refuse a header that names something other than members in one of these columns."""
    kept = [(column + 1, names[column]) for column in columns if column < len(names)]
    members = sum(bool(MEMBER_COLUMN.fullmatch(name)) for _, name in kept)
    for column, name in kept:
        odd_one_out = members >= 2 and not is_heading(name)
        if (not name and column == 1) or odd_one_out or _OTHER_COLUMN.fullmatch(name):
            raise _not_members(f"column {column} is headed {shown(name)}", column)
    for column, name in kept:
        if GROUP_COLUMN.fullmatch(name):
            sign = f"column {column} is headed {shown(name)}"
            raise _membership(sign) if len(kept) == 2 else _not_members(sign, column)


def check_delimiter(rows: Sequence[Row], delimiter: str) -> None:
    """Refuse rows that seem to be cut at the wrong mark, or at only one of two."""
    known = {cell for row in rows if len(row.cells) > 1 for cell in row.cells}
    for row in rows:
        for cell in row.cells:
            if not re.search("[ ,;\t]", cell) or _is_measure(cell):
                continue
            numbers = re.fullmatch(r"\d+([ ,;\t]+\d+)+[,;]?", cell)
            alone = len(row.cells) == 1 and cell not in known
            if numbers or alone or (delimiter == " " and re.search(r"[,;]\S", cell)):
                raise FormatError(
                    f"on line {row.line}, {shown(cell)} could be one label or several. "
                    "Use one delimiter throughout, or name it with --delimiter."
                )


def check_layout(rows: Sequence[Row], names: Sequence[str]) -> None:
    """Refuse a matrix, and a first line that gives the size of the rest."""
    first, rest = rows[0].filled, [cell for row in rows[1:] for cell in row.filled]
    entries = {cell for row in rows for cell in row.cells[bool(names) :]}
    if len(rows) > 2 and min(len(row.cells) for row in rows) > 2 and entries <= {"0", "1"}:
        raise FormatError("it looks like a matrix, which is not read. List a simplex on each line.")
    if len(rows) > 3 and len(first) > 1 and all(map(str.isdecimal, first + rest)):
        vertices, lines = int(first[0]), int(first[-1])
        if lines == len(rows) - 1 and vertices - max(map(int, rest)) in (0, 1):
            raise FormatError(
                f"{rows[0]} may count the vertices and lines below it. "
                f"If so, give --skip {rows[0].line}. {OR_SIMPLICES}"
            )


def check_values(rows: Sequence[Row], columns: Sequence[int]) -> None:
    """Refuse rows whose values do not look like members. `columns` has each cell's first place."""
    counts = Counter(cell for row in rows for cell in row.filled)
    words = {cell for cell in counts if not NUMBER.fullmatch(cell)}
    measures = set(filter(_is_measure, counts))
    stray = words if sum(counts[word] for word in words) < counts.total() / 10 else set()
    markup = set(filter(_NO_LABEL.fullmatch, counts))
    widths = {len(row.cells) for row in rows}
    even = len(widths) == 1 and len(rows) > 1

    def name(row: Row, place: int) -> int | str:
        last = not even and place in (-1, len(row.cells) - 1)
        return "last" if last else columns[place % len(row.cells)] + 1

    for row in rows:
        for place, cell in enumerate(row.cells):
            if cell in measures:
                column = name(row, place)
                raise _not_members(f"column {column} has {shown(cell)} on line {row.line}", column)
            if cell in markup:
                raise FormatError(
                    f"line {row.line} has {shown(cell)}, which does not look like a vertex. Remove "
                    f"it, or leave its column out with --ignore {name(row, place)}. {OR_SIMPLICES}"
                )
            if cell in stray:
                raise FormatError(
                    f"line {row.line} has {shown(cell)} among numbers. Remove it. {OR_SIMPLICES}"
                )
    for place in _foreign_places(rows, even):
        column = name(rows[0], place)
        sign = f"column {column} has values unlike those of the others"
        raise _membership(sign) if widths == {2} else _not_members(sign, column)
    for row in rows if even else ():
        if len(set(row.filled)) < len(row.filled):
            sign = f"{row} repeats a value"
            if widths == {2}:
                raise _membership(f"{sign}: if that is no self-loop, the columns differ in kind")
            raise _not_members(f"a column may not be members: {sign}", "COLUMN")
    if even and widths == {2}:
        notice(
            "Each line is read as an edge, so there are no triangles. If the lines pair nodes "
            "with groups, give --format membership."
        )


def _foreign_places(rows: Sequence[Row], even: bool) -> list[int]:
    """Find the columns that seem to draw their values from another set than the rest."""
    wide = [row.cells for row in rows if len(row.cells) > 1]
    if len(wide) < 2:
        return []
    width = max(map(len, wide))
    places = range(width) if even and width <= 8 else (0, -1)
    unlike, apart = [], []
    for place in places:
        column = [cells[place] for cells in wide]
        own = set(column)
        rest = {c for cells in wide for i, c in enumerate(cells) if i != place % len(cells) and c}
        numeric, others_numeric = (all(map(NUMBER.fullmatch, part)) for part in (own, rest))
        if numeric and not any(map(NUMBER.fullmatch, rest)):
            unlike.append(place)
        elif numeric and others_numeric and (width > 2 or len(wide) >= 4):
            values, others = ([float(c.replace(",", ".")) for c in part] for part in (own, rest))
            light = place in (-1, width - 1) and width > 2 and len(wide) >= 8
            if min(values) > 4 * max(others) or (
                light and 3 * len(own) <= min(len(rest), len(wide))
            ):
                unlike.append(place)
        if len(own & rest) < len(own) / 10 and (len(own) > 1 or place in (-1, width - 1)):
            apart.append(place)
    if width == 2:  # two separate sets, of which neither is a single hub nor all singles
        sizes = [len({cells[place] for cells in wide}) for place in places]
        return unlike or (apart if len(wide) >= 4 and 1 < min(sizes) < len(wide) else [])
    return unlike or (apart if len(wide) >= 5 and len(apart) < len(places) else [])

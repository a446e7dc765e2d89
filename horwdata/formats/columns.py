"""What a column seems to hold, by its heading and by its values."""

import re
from collections import Counter
from collections.abc import Sequence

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


def likeness(rows: Sequence[Row], place: int) -> float:
    """Return the share of all the values that stand both in a column and outside it."""
    own = {row.cells[place] for row in rows}
    rest = {cell for row in rows for cell in row.cells[:place] + row.cells[place + 1 :]}
    return len(own & rest) / len(own | rest)


def other_kind(rows: Sequence[Row], width: int) -> list[int]:
    """Find the columns that plainly hold no vertices, in rows of one width.

    They are words beside numbers or the reverse, whichever share fewer values; numbers that dwarf
    the rest, as times do; or a few words that stand between two vertices, as a relation does.
    """
    columns = [{row.cells[place] for row in rows} for place in range(width)]
    numeric = [{bool(NUMBER.fullmatch(cell)) for cell in column} for column in columns]
    words = [place for place in range(width) if numeric[place] == {False}]
    numbers = [place for place in range(width) if numeric[place] == {True}]

    def shared(places: list[int]) -> tuple[int, int]:
        counts = Counter(cell for place in places for cell in columns[place])
        return sum(count > 1 for count in counts.values()), len(places)

    if words and numbers and len(words) + len(numbers) == width:
        return min(words, numbers, key=shared)
    if width != 3:
        return []
    if len(numbers) == 3:
        usual_digits = sorted(max(map(len, column)) for column in columns)[1]
        return [place for place in numbers if min(map(len, columns[place])) > usual_digits + 3]
    first, middle, last = columns
    is_a_relation = len(first) > 1 and middle.isdisjoint(first | last)
    return [1] if is_a_relation and 3 * len(middle) <= len(rows) else []


def families(rows: Sequence[Row], width: int) -> list[list[int]]:
    """Group the columns that share values, as the two ends of a list of edges do."""
    family = list(range(width))  # for each column, the first that it is known to be related to
    seen_in: dict[str, int] = {}
    for place in range(width):
        own = {row.cells[place] for row in rows} - {""}
        related = {place} | {family[seen_in.setdefault(cell, place)] for cell in own}
        family = [min(related) if each in related else each for each in family]
    return [[k for k in range(width) if family[k] == first] for first in dict.fromkeys(family)]


def check_facets(facets: Sequence[Sequence[object]]) -> None:
    """Doubt a list of lists that has a table's header, or its columns."""
    rows = [Row(line, tuple(map(str, facet))) for line, facet in enumerate(facets, 1)]
    is_rectangular = len(rows) > 1 and len({len(row.cells) for row in rows}) == 1
    width = len(rows[0].cells) if is_rectangular else 0
    headed = width and all(len(cell) > 3 and is_heading(cell) for cell in rows[0].cells)
    if headed or (width > 2 and other_kind(rows, width)):
        raise FormatError(
            "its lists look like a table's rows, with a header, weights or times. Save it as CSV; "
            "if they are facets after all, see the manual."
        )


def foreign_places(rows: Sequence[Row], even: bool) -> list[int]:
    """Find the columns that seem to draw their values from another set than the rest."""
    wide = [row.cells for row in rows if len(row.cells) > 1]
    if len(wide) < 2:
        return []
    width = max(map(len, wide))
    places = range(width) if even and width <= 8 else (0, -1)
    unlike = []  # by the kind or the size of their values
    apart = []  # by sharing few values with the rest
    for place in places:
        column = [cells[place] for cells in wide]
        own = set(column)
        rest = {c for cells in wide for i, c in enumerate(cells) if i != place % len(cells) and c}
        numeric, others_numeric = (all(map(NUMBER.fullmatch, part)) for part in (own, rest))
        if numeric and not any(map(NUMBER.fullmatch, rest)):
            unlike.append(place)
        elif numeric and others_numeric and (width > 2 or len(wide) >= 4):
            values, others = ([float(c.replace(",", ".")) for c in part] for part in (own, rest))
            like_times = min(values) > 4 * max(others)
            ends_many_rows = place in (-1, width - 1) and width > 2 and len(wide) >= 8
            like_weights = ends_many_rows and 3 * len(own) <= min(len(rest), len(wide))
            if like_times or like_weights:
                unlike.append(place)
        if len(own & rest) < len(own) / 10 and (len(own) > 1 or place in (-1, width - 1)):
            apart.append(place)
    if width == 2:  # two separate sets, of which neither is a single hub nor all singles
        sizes = [len({cells[place] for cells in wide}) for place in places]
        return unlike or (apart if len(wide) >= 4 and 1 < min(sizes) < len(wide) else [])
    return unlike or (apart if len(wide) >= 5 and len(apart) < len(places) else [])

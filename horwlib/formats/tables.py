"""Text and CSV files: a simplex or a contact a line, memberships, or a matrix."""

import re
from collections import Counter
from collections.abc import Hashable, Sequence
from decimal import Decimal

from horwlib._checks import MAX_SIMPLEX
from horwlib.formats import doubts
from horwlib.formats.advice import SMALLER, Doubt, Options
from horwlib.formats.cells import Row, delimiter_of, split_rows
from horwlib.formats.columns import GROUP_COLUMN, NUMBER, is_heading
from horwlib.formats.files import FormatError, Simplices, notice, shown
from horwlib.formats.filling import read_time
from horwlib.formats.matrices import read_matrix

MAX_PREAMBLE = 6  # lines of title and header that are found without --skip


def _preamble(rows: Sequence[Row], delimiter: str, header: bool | None) -> tuple[int, bool]:
    """Return the number of rows above the data, and whether the last of them is a header."""
    if header is False or not rows:
        return 0, False
    uses = Counter(cell for row in rows for cell in set(row.filled))
    words = [any(not NUMBER.fullmatch(cell) for cell in row.filled) for row in rows]

    def stands_apart(row: Row) -> bool:
        return all(uses[cell] == 1 for cell in row.filled)

    # A title has one cell where the table has several.
    top = rows[: min(MAX_PREAMBLE, len(rows) - 1)]
    titles = 0
    while titles < len(top) and delimiter != " " and len(top[titles].filled) == 1:
        if not (words[titles] and stands_apart(top[titles])):
            break
        titles += 1
    # An empty corner above a filled first column is the header of a table with an index.
    corner = len(rows) > titles + 1 and not rows[titles].cells[0]
    numbered = rows[0].cells == tuple(map(str, range(len(rows[0].cells))))  # as pandas heads one
    if numbered and len(rows) > 1 < len(rows[0].cells) and all(words[1:]) and stands_apart(rows[0]):
        return 1, True
    if header or (corner and all(row.cells[0] for row in rows[titles + 1 :])):
        return titles + 1, True

    first_numeric = words.index(False) if False in words else len(rows)
    numeric = 0 < first_numeric <= len(top) and sum(words[first_numeric:]) <= len(rows) / 10
    if numeric and (first_numeric == 1 or all(map(stands_apart, rows[:first_numeric]))):
        return first_numeric, first_numeric > titles
    for place, row in enumerate(top):
        body = {cell for later in rows[place + 1 :] for cell in later.filled}
        telling = [cell for cell in row.filled if len(cell) > 1 and is_heading(cell)]
        usual = len(row.filled) > 1 and 2 * len(telling) > len(row.filled)
        if usual and not body & {*row.filled} and sum(map(is_heading, body)) < len(body) / 2:
            return place + 1, True

    first = rows[titles]
    # Labels of one pattern, such as a b c or v1 v2 v3, leave no room for a header.
    patterns = {re.sub(r"\d+|^.$", "", cell) for row in rows[titles:] for cell in row.filled}
    if len(rows) > titles + 1 and words[titles] and stands_apart(first) and len(patterns) > 1:
        raise Doubt(
            f"{first} shares no label with the others",
            ("it is a header or a title", {"header": True}),
            ("it is a simplex", {"header": False}),
        )
    if len(rows) == titles + 1 and all(len(c) > 3 and is_heading(c) for c in first.filled):
        return len(rows), True
    return titles, False


def _place(column: int | str, names: Sequence[str], width: int) -> int:
    """Return a column's place from 0, or -1 for each line's last cell."""
    text, folded = str(column), [name.casefold() for name in names]
    if text.isdecimal() and 1 <= int(text) <= width:  # even if a header has it as a name
        return int(text) - 1
    if text.casefold() in folded:
        return folded.index(text.casefold())
    if text != "last":
        raise FormatError(
            f"there is no column {shown(text)}. Like --time, --ignore takes 1 to {width}, last, or "
            f"a name in the header, which is {shown(' '.join(names)) if names else 'missing'}."
        )
    return -1


def _groups(rows: Sequence[Row], names: Sequence[str], group_first: bool) -> Simplices:
    group_first = group_first or bool(names and GROUP_COLUMN.fullmatch(names[0]))
    if not group_first:
        notice("The first column is read as the nodes. For the other order, give --format groups.")
    groups: dict[str, list[Hashable]] = {}
    for row in rows:
        if len(row.filled) != 2:
            raise FormatError(
                f"{row} must have a node and a group. Leave other columns out with --ignore."
            )
        node, group = row.filled[::-1] if group_first else row.filled
        groups.setdefault(group, []).append(node)
    return list(groups.values())


def read_table(text: str, options: Options) -> tuple[Simplices, list[Decimal]]:
    """Return a table's simplices, and any times. One that may hold something else is refused."""
    format, timed = options.format, options.time is not None
    delimiter = delimiter_of(options.delimiter)
    rows, remark, mark = split_rows(text, delimiter, options.skip, wary=format != "simplices")
    whole = not (options.ignore or timed)
    if format == "matrix" and not whole:
        raise FormatError("--ignore and --time do not apply to a matrix")
    if rows and whole and format in (None, "matrix") and (edges := read_matrix(rows, bool(format))):
        return edges, []

    above, headed = _preamble(rows, mark, options.header)
    names: Sequence[str] = rows[above - 1].cells if headed else ()
    for row in rows[:above]:
        notice(f"Taking {row} for a title or header; --no-header reads it as data.")
    if not (rows := rows[above:]):
        raise FormatError("it holds no simplices" + ", only a header" * headed)
    width = max(len(row.cells) for row in rows)
    short = names and {len(row.cells) for row in rows} == {len(names) + 1}
    if short and len({row.cells[0] for row in rows}) == len(rows):
        names = ["", *names]  # R leaves its row names unheaded
    if not names and len(remark) == width and any(map(is_heading, remark)):
        names = remark if all(len(word) < 3 or is_heading(word) for word in remark) else ()

    dropped, times = {_place(column, names, width) for column in options.ignore}, []
    if dropped:
        notice(f"Ignoring the column {', '.join(map(shown, options.ignore))}.")
    if options.time is not None:
        dropped.add(clock := _place(options.time, names, width))
        times = [read_time(r.line, r.cells[clock] if clock < len(r.cells) else "") for r in rows]
    if format == "konect":  # two vertices, then perhaps a weight and a time
        if set(range(2, width)) - dropped:
            notice("The weights, and any times that --time does not name, are ignored.")
        if re.match(r"\s*% ?asym", text):
            notice("The directions are ignored.")
        dropped |= set(range(2, width))
        format = "membership" if re.match(r"\s*% ?bip", text) else format
    last = -1 in dropped
    columns = [column for column in range(width - last) if column not in dropped]
    if dropped:
        rows = [
            Row(r.line, tuple(r.cells[c] for c in columns if c < len(r.cells) - last)) for r in rows
        ]

    if format in ("membership", "groups"):
        if timed:
            raise FormatError("--time applies to contacts, and not to memberships")
        kept = [names[c] for c in columns if c < len(names)]
        return _groups(rows, kept, format == "groups"), []
    if options.delimiter is None:
        doubts.check_delimiter(rows, mark, wary=format != "simplices")
    if format in (None, "edges"):
        doubts.check(doubts.Table(rows, names, columns, mark, options))
    for row in rows:
        if format in ("edges", "konect") and len(row.filled) != 2:
            raise FormatError(f"{row} must have the two ends of an edge")
        if len(row.cells) > MAX_SIMPLEX and not options.max_size:
            raise Doubt(
                f"line {row.line} has {len(row.cells):,} cells; the limit for a simplex is "
                f"{MAX_SIMPLEX}. --max-size K leaves out larger groups",
                SMALLER,
            )
    return [[*row.filled] for row in rows], times

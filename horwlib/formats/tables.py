"""Text and CSV files: a simplex a line, or a table of memberships."""

import re
from collections import Counter
from collections.abc import Hashable, Sequence
from decimal import Decimal
from unicodedata import normalize

from horwlib.formats import doubts
from horwlib.formats.cells import Row, split_rows
from horwlib.formats.files import FormatError, notice, shown

MAX_PREAMBLE = 6  # lines of title and header that are found without --skip
# Also as pandas and numpy.savetxt write one; a leading zero marks a code, and not a number.
_INTEGER = re.compile(r"0|-?[1-9][0-9]{0,99}|-?[0-9]{1,99}\.(0+|[0-9]+e\+[0-9]{1,2})")


def _preamble(rows: Sequence[Row], delimiter: str, header: bool | None) -> tuple[int, bool]:
    """Return the number of rows above the data, and whether the last of them is a header."""
    if header is False or not rows:
        return 0, False
    uses = Counter(cell for row in rows for cell in set(row.filled))
    words = [any(not doubts.NUMBER.fullmatch(cell) for cell in row.filled) for row in rows]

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
    if header or (corner and all(row.cells[0] for row in rows[titles + 1 :])):
        return titles + 1, True

    first_numeric = words.index(False) if False in words else len(rows)
    numeric = 0 < first_numeric <= len(top) and sum(words[first_numeric:]) <= len(rows) / 10
    if numeric and (first_numeric == 1 or all(map(stands_apart, rows[:first_numeric]))):
        return first_numeric, first_numeric > titles
    for place, row in enumerate(top):
        body = {cell for later in rows[place + 1 :] for cell in later.filled}
        telling = [cell for cell in row.filled if len(cell) > 1 and doubts.is_heading(cell)]
        usual = len(row.filled) > 1 and 2 * len(telling) > len(row.filled)
        if usual and not body & {*row.filled} and sum(map(doubts.is_heading, body)) < len(body) / 2:
            return place + 1, True

    first = rows[titles]
    # Labels of one pattern, such as a b c or v1 v2 v3, leave no room for a header.
    patterns = {re.sub(r"\d+|^.$", "", cell) for row in rows[titles:] for cell in row.filled}
    if len(rows) > titles + 1 and words[titles] and stands_apart(first) and len(patterns) > 1:
        raise FormatError(
            f"{first} shares no label with the others, so it could be a header or a simplex. "
            "Give --header or --no-header, and --skip LINES for any title above."
        )
    return titles, False


def _kept_columns(ignore: Sequence[int | str], names: Sequence[str], width: int) -> list[int]:
    dropped, folded = set(), [name.casefold() for name in names]
    for column in map(str, ignore):
        if column.isdecimal() and 1 <= int(column) <= width:  # even if a header has it as a name
            dropped.add(int(column) - 1)
        elif column.casefold() in folded:
            dropped.add(folded.index(column.casefold()))
        elif column != "last":
            raise FormatError(
                f"there is no column {shown(column)}. --ignore takes 1 to {width}, last, or a name "
                f"in the header, which is {shown(' '.join(names)) if names else 'missing'}."
            )
    if ignore:
        notice(f"Ignoring the column {', '.join(map(shown, ignore))}.")
    return [column for column in range(width) if column not in dropped]


def _integer(cell: str) -> int | None:
    if not _INTEGER.fullmatch(text := normalize("NFKC", cell)):
        return None
    numerator, denominator = Decimal(text).as_integer_ratio()
    return numerator if denominator == 1 else None


def _labels(rows: Sequence[Sequence[str]]) -> list[list[Hashable]]:
    """Make integers of the cells if all are written as such, and otherwise keep the text."""
    cells = {cell for row in rows for cell in row}
    label: dict[str, Hashable] = {cell: _integer(cell) for cell in cells}
    if None in label.values():
        label = {cell: normalize("NFC", cell) for cell in cells}
    return [[label[cell] for cell in row] for row in rows]


def _groups(rows: Sequence[Row], names: Sequence[str], group_first: bool) -> list[list[str]]:
    group_first = group_first or bool(names and doubts.GROUP_COLUMN.fullmatch(names[0]))
    if not group_first:
        notice("The first column is read as the nodes. For the other order, give --format groups.")
    groups: dict[str, list[str]] = {}
    for row in rows:
        if len(row.filled) != 2:
            raise FormatError(
                f"{row} must have a node and a group. Leave other columns out with --ignore."
            )
        node, group = row.filled[::-1] if group_first else row.filled
        groups.setdefault(group, []).append(node)
    return list(groups.values())


def table_simplices(
    text: str,
    format: str | None,
    delimiter: str | None,
    header: bool | None,
    skip: int,
    ignore: Sequence[int | str],
) -> list[list[Hashable]]:
    """Return a table's simplices. With no `format`, a table that may hold more is refused."""
    rows, remark, mark = split_rows(text, delimiter, skip)
    above, headed = _preamble(rows, mark, header)
    names: Sequence[str] = rows[above - 1].cells if headed else ()
    for row in rows[:above]:
        notice(f"Taking {row} for a title or header; --no-header reads it as data.")
    rows = rows[above:]
    if not rows:
        raise FormatError("it holds no simplices")
    width = max(len(row.cells) for row in rows)
    if not names and len(remark) == width and any(map(doubts.is_heading, remark)):
        names = remark if all(len(word) < 3 or doubts.is_heading(word) for word in remark) else ()

    columns, last = _kept_columns(ignore, names, width), "last" in ignore and "last" not in names
    if ignore:
        rows = [
            Row(r.line, tuple(r.cells[c] for c in columns if c < len(r.cells) - last)) for r in rows
        ]
        columns = [column for column in columns if column < width - last]
    if format in ("membership", "groups"):
        return _labels(
            _groups(rows, [names[c] for c in columns if c < len(names)], format == "groups")
        )
    if delimiter is None:
        doubts.check_delimiter(rows, mark)
    if format is None:
        doubts.check_layout(rows, names)
        doubts.check_names(names, columns)
        doubts.check_values(rows, columns)
    return _labels([row.filled for row in rows])

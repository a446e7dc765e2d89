"""One spelling for each vertex, whatever the format."""

import re
from collections.abc import Hashable
from decimal import Decimal
from unicodedata import normalize

from horwdata.format_names import TABLES, TYPED
from horwdata.formats.files import Simplices, notice, shown

# Also as pandas and numpy.savetxt write one; a leading zero marks a code, and not a number.
_INTEGER = re.compile(r"0|-?[1-9][0-9]{0,99}|-?[0-9]{1,99}(\.0+|(\.[0-9]+)?[eE]\+[0-9]{1,2})")


def _integer(label: Hashable) -> int | None:
    text = normalize("NFKC", str(label))
    if not _INTEGER.fullmatch(text):
        return None
    numerator, denominator = Decimal(text).as_integer_ratio()
    return numerator if denominator == 1 else None


def _as_integers(labels: set[Hashable], format: str) -> dict[Hashable, Hashable] | None:
    """Return the integer that each label spells, or None if the labels must stay as they are."""
    numbers: dict[Hashable, Hashable] = {label: _integer(label) for label in labels}
    if format in TYPED or None in numbers.values():
        return None
    if len(set(numbers.values())) == len(labels):
        return numbers
    # pandas writes 3 in one column and 3.0 in another, but a graph's ids are text.
    if format not in TABLES:
        return None
    notice("Two spellings of a whole number, such as 3 and 3.0, are one vertex.")
    return numbers


def relabel(simplices: Simplices, format: str) -> Simplices:
    """Turn labels that are all written as integers into those, and compose any other text.

    A format that has types of its own, as JSON has, keeps them.
    """
    labels = {label for simplex in simplices for label in simplex}
    spelling = _as_integers(labels, format)
    if spelling is None:
        spelling = {x: normalize("NFC", x) if isinstance(x, str) else x for x in labels}
        for label in sorted((x for x in labels if spelling[x] != x), key=str):
            if spelling[label] in labels:
                notice(f"Unicode's two spellings of a name, as of {shown(label)}, are one vertex.")
                break
        if twice := [x for x in labels if isinstance(x, int) and str(x) in labels]:
            notice(f"The number {min(twice)} and the text '{min(twice)}' are two vertices.")
    return [[spelling[label] for label in simplex] for simplex in simplices]

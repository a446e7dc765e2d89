"""One spelling for each vertex, whatever the format."""

import re
from collections.abc import Hashable
from decimal import Decimal
from unicodedata import normalize

from horwdata.formats.files import Simplices, notice, shown

# Also as pandas and numpy.savetxt write one; a leading zero marks a code, and not a number.
_INTEGER = re.compile(r"0|-?[1-9][0-9]{0,99}|-?[0-9]{1,99}(\.0+|(\.[0-9]+)?[eE]\+[0-9]{1,2})")


def _integer(label: Hashable) -> int | None:
    text = normalize("NFKC", str(label))
    if not _INTEGER.fullmatch(text):
        return None
    numerator, denominator = Decimal(text).as_integer_ratio()
    return numerator if denominator == 1 else None


def relabel(simplices: Simplices, typed: bool) -> Simplices:
    """Put text in Unicode's composed form.

    Unless the format is `typed`, as JSON is, labels that are all written as integers become those.
    """
    labels = {label for simplex in simplices for label in simplex}
    spelling: dict[Hashable, Hashable] = {} if typed else {x: _integer(x) for x in labels}
    if typed or None in spelling.values():
        spelling = {x: normalize("NFC", x) if isinstance(x, str) else x for x in labels}
        for label in sorted((x for x in labels if spelling[x] != x), key=str):
            if spelling[label] in labels:
                notice(f"Unicode's two spellings of a name, as of {shown(label)}, are one vertex.")
                break
        if twice := [x for x in labels if isinstance(x, int) and str(x) in labels]:
            notice(f"The number {min(twice)} and the text '{min(twice)}' are two vertices.")
    return [[spelling[label] for label in simplex] for simplex in simplices]

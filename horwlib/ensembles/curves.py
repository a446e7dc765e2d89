"""Which rows of a table lie on one curve."""

from __future__ import annotations

from typing import TYPE_CHECKING

if TYPE_CHECKING:
    import pandas as pd

_AXES = ("t", "q", "n")  # of a sweep, besides p


def curve_keys(table: pd.DataFrame, by: list[str], x: str = "p") -> list[str]:
    """Name the columns, besides `by`, that are needed to tell the curves along `x` apart.

    ``observable`` and ``panel`` part curves wherever they vary. So does an axis of a sweep, unless
    it runs along the curve, as n does when `x` is 1/n. Any other column of text may only describe
    a point, so it parts curves only where they would otherwise have two rows at one place.

    Raises
    ------
    ValueError
        If two rows lie at one place, and none of these columns tells them apart.
    """
    keys = list(by)

    def varies(name: str) -> bool:
        if name not in table or name in (x, *keys):
            return False
        return len(table[[*keys, name]].drop_duplicates()) > len(table[keys].drop_duplicates())

    def repeats(*names: str) -> bool:
        return bool(table.duplicated([*keys, *names]).any())

    # A measured x may take one value at two densities, and those are two places.
    place = [x, "p"] if "p" in table and x not in ("p", *_AXES) else [x]
    keys += [name for name in ("observable", "panel") if varies(name)]
    for name in (*_AXES, "p") if x in _AXES else _AXES:
        if varies(name) and (repeats(name) or repeats(*place)):
            keys.append(name)
    for name in table.select_dtypes(exclude="number"):
        if repeats(*place) and varies(name):
            keys.append(name)

    if repeats(*place):
        repeated = table.loc[table.duplicated([*keys, *place]), x].iloc[0]
        raise ValueError(
            f"{x} = {repeated} is repeated among rows with the same {' and '.join(keys)}. Select "
            "the rows of one curve, or name each curve in a column of text, such as 'observable'."
        )
    return keys[len(by) :]


def curve_name(key: str, value: object) -> str:
    """Write one value of a column that tells curves apart, for a legend or a table."""
    return value if isinstance(value, str) else f"{key} = {value:g}"

"""Lists of facets, in JSON or as Python, GAP and Sage print them. Nothing is evaluated."""

import ast
import json
import re
from collections.abc import Hashable
from typing import Any

from horwdata.formats.files import FormatError, Simplices, limit_nesting, parsing, shown
from horwlib._checks import MAX_SIMPLEX

_CALL = (
    r"(?:frozenset|[sS]et|tuple|list|(?:np\.)?(?:array|u?int\d+|str_)|Simplex|SimplicialComplex)\("
)
# What may stand before the list: comments, a name, or Sage's description.
OPENING = (
    r"(?:\s*+#.*+)*+\s*+(?:[\w.]++\s*:?=\s*|Simplicial complex with [^{]*?facets\s*)?"
    rf"(?=[\[({{]|{_CALL})"
)
_CLOSERS = {"(": ")", "[": "]", "{": "}"}
_TOKEN = re.compile(
    rf"""(?P<gap>[\s,;]+|\#.*)|(?P<call>{_CALL})|(?P<open>[\[({{])|(?P<close>[\])}}])
    |(?P<range>\d{{1,18}}\s*\.\.\s*\d{{1,18}})|(?P<number>-?\d{{1,99}}(?![\w.]))
    |(?P<text>"(?:[^"\\\n]|\\.)*+"|'(?:[^'\\\n]|\\.)*+')|(?P<other>[^\s,]+)""",
    re.VERBOSE,
)


def _text(token: str) -> Hashable:
    """Undo the escapes of one quoted string."""
    try:
        return json.loads(token)
    except ValueError:
        return ast.literal_eval(token)


def _nested(text: str, start: int) -> list[Any]:
    """Turn brackets into lists. Those of a call, such as frozenset(...), add no level."""
    levels: list[tuple[str, list[Any]]] = [("", [])]
    for token in _TOKEN.finditer(text, start):
        kind = token.lastgroup
        closer, items = levels[-1]
        limit_nesting(len(levels) - 1)
        if kind == "call":
            levels.append((")", items))
        elif kind == "open":
            items.append([])
            levels.append((_CLOSERS[token[0]], items[-1]))
        elif kind == "close" and token[0] == closer:
            levels.pop()
        elif kind in ("number", "text"):
            items.append(int(token[0]) if kind == "number" else _text(token[0]))
        elif kind == "range" and not items and len(_span(token[0])) <= MAX_SIMPLEX:
            items += _span(token[0])
        elif kind != "gap":
            line = text.count("\n", 0, token.start()) + 1
            raise FormatError(
                f"line {line} has {shown(token[0])}. A list of facets holds whole numbers or "
                "quoted names, and a file holds one list."
            )
    if len(levels) > 1:
        raise FormatError("its list of facets is cut short: a bracket is not closed")
    return levels[0][1]


def _span(written: str) -> range:
    """GAP prints consecutive numbers as [ 1 .. 3 ]."""
    first, last = map(int, written.split(".."))
    return range(first, last + 1)


@parsing("as a list of facets")
def facets(text: str) -> Simplices:
    """Read one list of facets, or facets one after another."""
    text = text.replace("\\\n", "")  # GAP breaks long lines so
    opening = re.match(OPENING, text)
    found = _nested(text, opening.end() if opening else 0)
    if len(found) == 1 and isinstance(found[0], list) and list in map(type, found[0]):
        found = found[0]
    for facet in found:
        if not isinstance(facet, list) or list in map(type, facet):
            raise FormatError(f"it must be one list of lists of vertices, but holds {shown(facet)}")
        if len(facet) > max(2, len(set(facet))):
            raise FormatError(f"{shown(facet)} repeats a value, so it is no facet")
    return found

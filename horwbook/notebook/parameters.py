"""The text of a parameters cell, whose lines have the form `name = constant  # meaning`."""

import ast
from collections.abc import Mapping
from itertools import accumulate
from typing import Any, NamedTuple

Values = dict[str, Any]


class Default(NamedTuple):
    """One line of a parameters cell."""

    value: Any
    meaning: str


def _assignment(line: ast.stmt) -> tuple[str, ast.expr]:
    """Return the name and the value in `name = value` or `name: type = value`."""
    match line:
        case ast.Assign(targets=[ast.Name(id=name), *_], value=value):
            return name, value
        case ast.AnnAssign(target=ast.Name(id=name), value=ast.expr() as value):
            return name, value
    raise ValueError("The line assigns to no name")


def read_defaults(code: str) -> dict[str, Default] | None:
    """Read lines of the form `name = constant  # meaning`; return None for any other code."""
    lines = code.encode().splitlines()  # the parser counts columns in bytes
    found = {}
    try:
        for line in ast.parse(code).body:
            name, value = _assignment(line)
            comment = lines[(line.end_lineno or 1) - 1][line.end_col_offset :].decode()
            found[name] = Default(ast.literal_eval(value), comment.strip(" #"))
    except (SyntaxError, ValueError, TypeError):
        return None
    return found


def with_values(code: str, values: Mapping[str, Any]) -> str:
    """Write other values into a parameters cell, keeping its comments."""
    text = code.encode()
    starts = [0, *accumulate(map(len, text.splitlines(keepends=True)))]
    old: Any
    for line in reversed(ast.parse(code).body):
        name, old = _assignment(line)
        if name in values:
            first = starts[old.lineno - 1] + old.col_offset
            last = starts[old.end_lineno - 1] + old.end_col_offset
            text = text[:first] + repr(values[name]).encode() + text[last:]
    return text.decode()

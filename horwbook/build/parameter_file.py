"""Reading a YAML file of parameters, with every scalar left as the text that was typed."""

from pathlib import Path
from typing import Any

import yaml

from horwbook.errors import UsageError
from horwlib._text import unicode_encoding

MAX_BYTES = 100_000


def read_parameter_file(path: Path) -> dict[str, Any]:
    """Return names with their values, and chapters with a mapping of the same kind."""
    try:
        with path.open("rb") as file:
            data = file.read(MAX_BYTES + 1)
    except OSError as error:
        raise UsageError(f"Cannot read {path}: {error.strerror}") from None
    if len(data) > MAX_BYTES:
        raise UsageError(f"{path} is larger than the {MAX_BYTES:,} bytes of a parameter file")
    # An undecodable byte does no harm in a comment, and gets a name or a value refused.
    text = data.decode(unicode_encoding(data), errors="replace").replace("\xa0", " ")
    try:
        root = yaml.compose(text, yaml.BaseLoader)
    except yaml.MarkedYAMLError as error:
        mark = error.context_mark or error.problem_mark
        line = f", line {mark.line + 1}" if mark else ""
        problem = "indent with spaces, not tabs" if r"'\t'" in str(error.problem) else error.problem
        raise UsageError(f"{path}{line} is not valid YAML: {problem}") from None
    except (yaml.YAMLError, RecursionError):
        raise UsageError(f"{path} is not a YAML text file") from None
    return {} if root is None else _mapping(path, root, depth=0)


def _refuse(path: Path, node: Any, problem: str) -> UsageError:
    return UsageError(f"{path}, line {node.start_mark.line + 1}: {problem}")


def _mapping(path: Path, node: Any, depth: int) -> dict[str, Any]:
    if not isinstance(node, yaml.MappingNode):
        raise _refuse(path, node, "expected 'name: value', with a space after the colon")
    entries: dict[str, Any] = {}
    for key, value in node.value:
        if not isinstance(key, yaml.ScalarNode):
            raise _refuse(path, key, "expected a name before the colon")
        if key.value in entries:
            raise _refuse(path, key, f"{key.value!r} is set twice")
        if isinstance(value, yaml.MappingNode) and depth == 0:
            entries[key.value] = _mapping(path, value, depth + 1)
        elif isinstance(value, yaml.ScalarNode):
            entries[key.value] = value.value
        elif all(isinstance(item, yaml.ScalarNode) for item in value.value):
            # A list on one line stays text, so that a decimal comma in it can be noticed.
            typed = value.start_mark.buffer[value.start_mark.pointer : value.end_mark.pointer]
            plain = value.flow_style and not set(typed) & set("\n#\"'&*!")
            entries[key.value] = typed if plain else [item.value for item in value.value]
        else:
            raise _refuse(path, value, f"{key.value!r} must be a value or a flat list of values")
    return entries

"""What a student's library must also hold for a notebook in format 1."""

from pathlib import Path

from horwbook.compat.declarations import is_format1
from horwbook.notebook.folders import BUNDLED
from horwbook.notebook.source import Source, notebook_bytes, tags


def hidden_imports(source: Source) -> list[str]:
    """Return the code through which it imports the book's modules."""
    forwarders = Path(__file__).parent.glob("format1/*.py") if is_format1(source.code()) else ()
    return [path.read_text("utf-8") for path in forwarders]


def borrowed_declaration(source: Source) -> dict[str, bytes]:
    """Return a notebook with the two cells that it takes from its bundled namesake."""
    path = BUNDLED / "chapters" / source.path.name
    if not (is_format1(source.code()) and path.is_file()):
        return {}
    cells = [cell for cell in Source(path).cells if {"parameters", "declaration"} & set(tags(cell))]
    return {f"chapters/{path.name}": notebook_bytes({"cells": cells})}

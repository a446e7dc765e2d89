"""Notebooks in format 1 have no declaration, and borrow that of the bundled chapter."""

from collections.abc import Collection
from dataclasses import replace
from typing import Any

from horwbook.notebook.chapter import Chapter
from horwbook.notebook.folders import BUNDLED
from horwbook.notebook.kinds import OneOrSeveral
from horwbook.notebook.source import Source


def borrow(name: str, parameters: Collection[str]) -> Chapter:
    """Return the declaration that a bundled chapter tags `format-1`, cut to these parameters."""
    path = BUNDLED / "chapters" / f"{name}.ipynb"
    if not (path.is_file() and (source := Source(path)).code("format-1")):
        return Chapter(name)
    chapter = source.chapter
    defaults = {key: default.value for key, default in source.defaults.items()}

    def known(values: Any) -> dict[str, Any]:
        return {key: value for key, value in values.items() if key in parameters}

    # What may now be a number or a list was always a number to these notebooks.
    kinds = {k: v.item if isinstance(v, OneOrSeveral) else v for k, v in chapter.kinds.items()}
    return replace(
        chapter,
        kinds=known(kinds),
        presets={preset: known(values) for preset, values in chapter.presets.items()},
        check=lambda **values: known(chapter.check(**defaults | values) or {}),
    )

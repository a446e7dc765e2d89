"""Starting a chapter in a kernel."""

from dataclasses import replace
from typing import Any

from horwbook.errors import UsageError, suggest
from horwbook.notebook.chapter import Chapter
from horwbook.notebook.kinds import like
from horwbook.notebook.run import Run
from horwbook.notebook.source import read_defaults
from horwlib.plots import use_style

_INJECTED = "# Parameters\n"  # how papermill's cell begins


def complete(chapter: Chapter, namespace: dict[str, Any]) -> Chapter:
    """Add the parameters that have no declared kind, and refuse a name that papermill made up.

    A kernel does not know its notebook, so the parameters cell is sought among those it has run.
    """
    injected: list[str] = []
    for code in reversed(namespace.get("In", [])):
        defaults = read_defaults(code) or {}
        if code.startswith(_INJECTED) and not injected:
            injected = list(defaults)
        elif defaults and defaults.keys() >= chapter.kinds.keys():
            for name in injected:
                if name not in defaults:  # of which papermill only warns
                    hint = suggest(name, defaults)
                    raise UsageError(f"Chapter {chapter.name} has no parameter {name!r}. {hint}")
            kinds = {name: like(default.value) for name, default in defaults.items()}
            return replace(chapter, kinds={**kinds, **chapter.kinds})
    if missing := [name for name in chapter.kinds if name not in namespace]:
        raise UsageError(f"{missing[0]} has no value yet. Run the notebook from the top.")
    return chapter


def start(chapter: Chapter, namespace: dict[str, Any]) -> Run:
    """Settle the parameters, and return the run that saves what is made from them."""
    chapter = complete(chapter, namespace)
    values = chapter.settle({name: namespace[name] for name in chapter.kinds})
    namespace.update(values)
    use_style()
    return Run(chapter.name, values)

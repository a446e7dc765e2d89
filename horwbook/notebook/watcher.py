"""Keeping a live notebook honest when its parameters change after it has started.

Whatever was computed under the old values is set aside, so that no later cell can draw it under the
new ones. A cell that asks for it is told to run from the top.
"""

import ast
import sys
from copy import deepcopy
from types import ModuleType
from typing import Any

from horwbook.errors import UsageError
from horwbook.notebook.chapter import Chapter
from horwbook.notebook.run import FROM_THE_TOP, Run


def _stored(nodes: Any) -> set[str]:
    return {n.id for n in nodes if isinstance(n, ast.Name) and isinstance(n.ctx, ast.Store)}


def _imported(value: object) -> bool:
    defined_elsewhere = getattr(value, "__module__", "__main__") != "__main__"
    return isinstance(value, ModuleType) or (hasattr(value, "__qualname__") and defined_elsewhere)


class Watcher:
    """Follows the parameters of the one chapter that a kernel runs."""

    def __init__(self, shell: Any) -> None:
        self.shell, self.namespace = shell, shell.user_ns
        self.kept = set(self.namespace)  # what was there before the chapter began
        self.chapter, self.run = Chapter(""), Run("", {})
        self.given: dict[str, Any] = {}  # as written: None where the chapter chose a value
        self.seen: dict[str, str] = {}
        self.gone: set[str] = set()
        shell.events.register("post_run_cell", self._after_cell)
        shell.set_custom_exc((Exception,), lambda _, *failure, **options: self._explain(*failure))

    def start(self, chapter: Chapter) -> Run:
        """Begin the chapter, or begin it again."""
        self.chapter = chapter
        self.given = {k: self.given.get(k, deepcopy(self.namespace[k])) for k in chapter.kinds}
        try:
            self._settle()
        finally:
            self._set_aside()
        return self.run

    def _settle(self) -> None:
        values = self.chapter.settle(deepcopy(self.given))
        self.namespace.update(deepcopy(values))
        self.run.bind(self.chapter.name, values, self.namespace)

    def _now(self) -> dict[str, str]:
        return {name: repr(self.namespace.get(name)) for name in self.given}

    def _after_cell(self, result: Any) -> None:
        if result is None or result.error_before_exec:
            return
        cell = ast.parse(self.shell.transform_cell(result.info.raw_cell))
        lines = [line for line in cell.body if isinstance(line, ast.Assign)]
        assigned = _stored(node for line in lines for t in line.targets for node in ast.walk(t))
        for name, value in self._now().items():
            if name in assigned or value != self.seen[name]:
                self.given[name] = deepcopy(self.namespace.get(name))
        # A cell that only sets parameters asks for a rerun. Any other has borrowed their names.
        names = self.given.keys()
        if assigned & names and (assigned >= names or (assigned <= names and lines == cell.body)):
            try:
                self._settle()
            except UsageError as error:
                print(error, file=sys.stderr)
        self._set_aside(spared=_stored(ast.walk(cell)))

    def _set_aside(self, spared: set[str] | None = None) -> None:
        before, self.seen = self.seen, self._now()
        changed = [name for name, value in self.seen.items() if value != before.get(name, value)]
        kept = self.kept.union(self.given, spared or ())
        stale = [
            name
            for name, value in self.namespace.items()
            if not (name in kept or name.startswith("_") or value is self.run or _imported(value))
        ]
        if changed and stale:
            self.run.previous = {name: self.namespace.pop(name) for name in stale}
            self.gone.update(stale)
            print(f"{changed[0]} has changed, so the results so far are set aside in run.previous.")

    def _explain(self, kind: type, error: Exception, trace: Any) -> None:
        if isinstance(error, NameError) and error.name in self.gone:
            error.args = (f"{error.name} was computed with other parameters. {FROM_THE_TOP}",)
            error._render_traceback_ = lambda: [str(error)]  # type: ignore[attr-defined]
        elif (change := self.run.change()) and not isinstance(error, UsageError):
            error.add_note(change)
        self.shell.showtraceback((kind, error, trace))

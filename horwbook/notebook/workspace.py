"""A notebook's variables, and whether they still belong to its parameters.

The variables are the student's. We write the settled parameters there when the chapter starts, and
otherwise only look, at the moments when the chapter starts, sweeps or saves.
"""

import re
from collections.abc import Callable, Iterable
from copy import deepcopy
from types import ModuleType
from typing import NamedTuple

import numpy as np
import pandas as pd

from horwbook.errors import UsageError
from horwbook.notebook.parameters import Values
from horwlib import EdgeWalk, SimplicialComplex

FROM_THE_TOP = "Run the notebook from the top."
_START_CELL = "the cell with `run = this.start(globals())`"
# A computation makes these anew. So one that is still the same object has not been recomputed,
# which cannot be said of a number or a text.
_RESULTS = (pd.DataFrame, pd.Series, np.ndarray, SimplicialComplex, EdgeWalk)


class _Route(NamedTuple):
    """The cells that had run since the start, and the results, when a table was first saved."""

    cells: list[str]
    results: set[str]


class Workspace:
    """The `globals()` of a notebook, and the parameters under which its results count."""

    def __init__(self, namespace: Values, parameters: Values) -> None:
        self.namespace = namespace
        self.parameters = parameters
        self.previous: Values = {}  # the variables as they were before a parameter last changed
        self._foreign = set(namespace)  # the names that were there before the chapter began
        self.given: Values = {}  # the parameters as written, with None for the chapter's choice
        self._written: Values = {}  # the very objects that we put in their place
        self._first_cell = 0  # the place in IPython's history from which these parameters hold
        self._routes: dict[str, _Route] = {}

    def settle(self, names: Iterable[str], settle: Callable[[Values], Values]) -> None:
        """Read the parameters, and replace each by its settled value."""
        given = {name: deepcopy(self._as_written(name)) for name in names}
        parameters = settle(deepcopy(given))
        if repr(parameters) != repr(self.parameters):
            self.previous = self._variables() | self.parameters
            self._first_cell = len(self.namespace.get("In", [])) - 1
        self.parameters = parameters
        self.given = given
        self._written = deepcopy(parameters)
        self.namespace.update(self._written)

    def _as_written(self, name: str) -> object:
        """Return a parameter, or the None behind a grid that we chose, which must follow n."""
        value = self.namespace[name]
        ours = isinstance(value, list | tuple) and value is self._written.get(name)
        return self.given[name] if ours and not self._has_changed(name) else value

    def _has_changed(self, name: str) -> bool:
        return repr(self.namespace.get(name)) != repr(self.parameters[name])

    def _variables(self) -> Values:
        """Return what the notebook has made since the chapter began."""
        return {
            name: value
            for name, value in self.namespace.items()
            if name not in self._foreign
            and not name.startswith("_")
            and not isinstance(value, ModuleType)
        }

    def insist_on_parameters(self) -> None:
        """Refuse to go on if a parameter has left its settled value."""
        for name in self.parameters:
            if self._has_changed(name):
                raise UsageError(
                    f"{name} has changed since the chapter started. Run the parameters cell again, "
                    f"then {_START_CELL}, and the cells below it. {FROM_THE_TOP[:-1]} to do all "
                    f"that at once. If {name} was a variable of your own, give it another name."
                )

    def insist_on_fresh(self, name: str, table: pd.DataFrame) -> None:
        """Refuse a table that could rest on results from before a parameter changed.

        It could if a cell that led up to it has been skipped, and that cell's result is still here.
        """
        self.insist_on_parameters()
        cells = self.namespace.get("In", [])[self._first_cell :]
        results = {key for key, value in self._variables().items() if isinstance(value, _RESULTS)}
        route = self._routes.get(name, _Route(cells, results))
        skipped = [cell for cell in route.cells if cell not in cells]
        for variable, old in self.previous.items():
            left_over = variable in route.results and self.namespace.get(variable) is old
            makers = [cell for cell in skipped if variable in re.findall(r"\w+", cell)]
            if old is table or (left_over and makers):
                raise UsageError(_stale(variable, makers))
        self._routes[name] = route


def _stale(variable: str, makers: list[str]) -> str:
    problem = f"{variable} was computed with other parameters."
    if not makers:
        return f"{problem} Run the cell that makes it again, and the cells below that."
    opening = makers[0].strip().partition("\n")[0][:60]
    return (
        f"{problem} Run the cell that begins `{opening}` again, and the cells below it. If that "
        f"cell is gone, type `del {variable}`; run.previous keeps the value."
    )

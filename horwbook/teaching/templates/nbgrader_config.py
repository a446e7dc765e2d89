"""Settings with which nbgrader marks a notebook whose cells a student has copied or deleted."""

from typing import Any

from nbgrader import preprocessors

c = get_config()  # type: ignore[name-defined]  # noqa: F821

# nbgrader allows a cell 30 seconds, too few to compile the solvers or to sweep an ensemble.
c.ExecutePreprocessor.timeout = 900
c.OverwriteCells.add_missing_cells = True


def grade_id(cell: Any) -> str | None:
    """Return the name under which nbgrader knows a cell."""
    return cell.metadata.get("nbgrader", {}).get("grade_id")


class DeduplicateIds(preprocessors.DeduplicateIds):  # type: ignore[misc]
    """Makes a copied cell an ordinary one. Its empty metadata would stop all the marking."""

    def preprocess_cell(self, cell: Any, resources: Any, cell_index: int) -> Any:
        cell, resources = super().preprocess_cell(cell, resources, cell_index)
        if cell.metadata.get("nbgrader") == {}:
            del cell.metadata["nbgrader"]
        return cell, resources


class OverwriteCells(preprocessors.OverwriteCells):  # type: ignore[misc]
    """Puts a deleted cell back just before the next one that is left.

    nbgrader would put it after the previous answer, and fails if there is none.
    """

    def add_missing_grade_cells(self, nb: Any, resources: Any) -> Any:
        source = self.gradebook.find_notebook(self.notebook_id, self.assignment_id)
        points = {cell.name: cell.max_score for cell in source.grade_cells}
        answers = {cell.name for cell in source.solution_cells}
        index = len(nb.cells)
        for cell in reversed(source.source_cells):
            present = [grade_id(each) for each in nb.cells]
            if cell.name in present:
                index = present.index(cell.name)
            elif cell.name in points:
                self.log.warning("The cell %s was deleted, and is put back", cell.name)
                is_answer = cell.name in answers
                restored = self.missing_cell_transform(cell, points[cell.name], is_answer)
                nb.cells.insert(index, restored)
        return nb, resources


c.Autograde.sanitize_preprocessors = [
    preprocessors.ClearOutput,
    DeduplicateIds,
    preprocessors.OverwriteKernelspec,
    OverwriteCells,
    preprocessors.CheckCellMetadata,
]

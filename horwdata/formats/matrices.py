"""A table that is a square adjacency matrix, with or without its vertices' names."""

from collections.abc import Sequence

import numpy as np

from horwdata.formats.advice import Doubt, Meaning
from horwdata.formats.cells import Row
from horwdata.formats.files import FormatError, Simplices, notice
from horwdata.formats.graphs import matrix_edges


def _square(rows: Sequence[Row]) -> tuple[np.ndarray, Sequence[str]] | None:
    """Return the entries and any names, if the numbers make a square."""
    cells = [row.cells for row in rows]
    top = cells[0]
    side = tuple(line[0] for line in cells[1:])
    names: Sequence[str] = ()
    corner_is_an_entry = len(top) == len(cells) and top[0].replace(".", "").isdecimal()
    same_names = side and top[-len(side) :] == side and len(set(side)) == len(side)
    headed_by_r = not top[0] and top[1:] == tuple(f"V{k + 1}" for k in range(len(side)))
    if (same_names and not corner_is_an_entry) or headed_by_r:
        names = side
        cells = [line[1:] for line in cells[1:]]
    elif len(side) == len(set(top)) == len(top):
        names = top
        cells = cells[1:]
    if any(len(line) != len(cells) for line in cells):
        return None
    try:
        entries = np.array(cells, dtype=float)
    except ValueError:
        return None
    return (entries, names) if np.isfinite(entries).all() else None


def read_matrix(rows: Sequence[Row], asked: bool) -> Simplices | None:
    """Return the edges, if a matrix was `asked` for or the rows can be nothing else."""
    square = _square(rows)
    if not square:
        if asked:
            raise FormatError("an adjacency matrix needs as many numbers on each line as lines")
        return None
    entries, names = square
    if not asked:
        repeats = (np.diff(np.sort(entries), axis=1) == 0).any() or (entries % 1).any()
        graph = (entries == entries.T).all() and not entries.diagonal().any()
        if len(entries) < 3 or not (graph or (repeats and (entries == 0).any())):
            return None
        if not (graph and (repeats or names)):
            when = "it is an adjacency matrix, and no incidence matrix"
            meanings = [Meaning(when, {"format": "matrix"})]
            if not repeats:
                meanings.append(Meaning("each line is a simplex", {"format": "simplices"}))
            raise Doubt("its numbers make a square", *meanings)
        notice("It is read as an adjacency matrix.")
    edges = matrix_edges(entries)
    return [[names[k - 1] for k in edge] for edge in edges] if names else edges

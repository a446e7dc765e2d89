"""Pajek's networks, and the first network of a project file."""

import re
from collections.abc import Hashable, Sequence
from typing import NamedTuple

import numpy as np

from horwdata.formats.files import FormatError, Simplices, notice, parsing, shown
from horwdata.formats.graphs import by_names
from horwlib._checks import MAX_LABELS, within
from horwlib.text import counted

_LINKS = ("edges", "arcs", "edgeslist", "arcslist", "matrix")
# Each of these begins another object of a project, which may have a *Vertices of its own.
_OBJECTS = ("network", "partition", "vector", "permutation", "cluster", "hierarchy")


class _Section(NamedTuple):
    """A line that begins with a star, as its keyword and the rest, and the lines below it."""

    kind: str
    heading: str
    lines: list[str]


def _first_network(text: str) -> list[_Section]:
    """Return its sections, and tell what else the file holds."""
    objects: list[list[_Section]] = [[_Section("network", "", [])]]
    for line in map(str.strip, text.split("\n")):
        star = re.match(r"\*([A-Za-z]+)(.*)", line)
        if star:
            section = _Section(star[1].lower(), star[2].strip(), [])
            has_vertices = any(earlier.kind == "vertices" for earlier in objects[-1][:3])
            if section.kind in _OBJECTS:
                objects.append([])
            elif section.kind == "vertices" and has_vertices:
                objects.append([_Section("network", "", [])])
            objects[-1].append(section)
        elif line and not line.startswith(("%", "#")):
            objects[-1][-1].lines.append(line)

    networks = [each for each in objects if each[0].kind == "network" and len(each) > 1]
    others = {each[0].kind for each in objects} - {"network"}
    if not networks:
        raise FormatError("it holds no Pajek network")
    if len(networks) > 1:
        name = networks[0][0].heading
        notice(
            f"It holds {len(networks)} networks, and only the first, {shown(name)}, is read. "
            "For another, save it alone."
        )
    if others:
        notice(f"Its sections *{', *'.join(sorted(others))} are ignored.")
    return [section for section in networks[0][1:] if section.kind != "description"]


def _labels(lines: Sequence[str]) -> dict[Hashable, str | None]:
    labels: dict[Hashable, str | None] = {}
    for line in lines:
        found = re.match(r'(\d+)(?:\s+(?:"(.*?)"(?!\S)|(\S+))|$)', line)
        if not found:
            raise FormatError(f"{shown(line)} is not a vertex's number and its label")
        labels[int(found[1])] = found[2] or found[3]
    return labels


def _matrix(section: _Section, size: int, first_mode: int) -> Simplices:
    """In a two-mode network the rows are the first kind of vertex, and the columns the second."""
    entries = np.array([float(cell) for line in section.lines for cell in line.split()])
    rectangular = first_mode > 0 and len(entries) != size**2
    rows, columns = (first_mode, size - first_mode) if rectangular else (size, size)
    if len(entries) != rows * columns:
        raise FormatError(
            f"its *Matrix needs {rows} by {columns} numbers, and has {len(entries):,}"
        )
    matrix = entries.reshape(rows, columns)
    if np.any((matrix != 0) & (matrix != 1)):
        notice("The weights are ignored: every entry but 0 is an edge.")
    if not rectangular and np.any((matrix != 0) != (matrix.T != 0)):
        notice("The directions are ignored.")
    first_numbers = (1, first_mode + 1 if rectangular else 1)
    edges: Simplices = (np.argwhere(matrix) + first_numbers).tolist()
    return edges


def _listed(section: _Section) -> Simplices:
    """Read lines of two ends and a weight, or of a vertex and all its neighbours."""
    edges = Simplices()
    weights = set()
    for line in section.lines:
        cells = re.sub(r"^\d+\s*:", "", line).split()  # a line may begin with its relation
        if section.kind.endswith("list"):
            first, *others = (abs(int(cell)) for cell in cells)  # a minus only marks a sign
            edges += [[first, other] for other in others]
        elif len(cells) < 2:
            raise FormatError(f"{shown(line)}, under *{section.kind}, must have two ends")
        else:
            edges.append([int(cells[0]), int(cells[1])])
            weights.update(cells[2:3])
    if weights - {"1", "1.0"}:
        notice("The weights are ignored.")
    if edges and section.kind.startswith("arcs"):
        notice("The directions are ignored.")
    return edges


@parsing("Pajek")
def pajek(text: str) -> Simplices:
    """Read the edges of all the relations together, and the vertices."""
    declared, *sections = _first_network(text)
    counts = [int(word) for word in declared.heading.split()[:2] if word.isdecimal()]
    if declared.kind != "vertices" or not counts:
        raise FormatError("a Pajek network must begin with *Vertices and their number")
    size, first_mode = [*counts, 0][:2]
    within("It has {} vertices", size, MAX_LABELS)
    labels = _labels(declared.lines)
    if first_mode:
        notice("It has two kinds of vertex, and is read as a graph that links the two.")

    edges = Simplices()
    for section in sections:
        if section.kind not in _LINKS:
            raise FormatError(f"its section *{section.kind} is no part of a network")
        edges += (
            _matrix(section, size, first_mode) if section.kind == "matrix" else _listed(section)
        )
    relations = {found[1] for each in sections if (found := re.match(r":\s*(\d+)", each.heading))}
    if len(relations) > 1:
        notice(f"Its {counted(len(relations), 'relation')} are read as one graph.")

    # Some programs count from 0, which is plain if they list every vertex.
    vertices = list(labels) if len(labels) == size else list(range(1, size + 1))
    strays = {end for edge in edges for end in edge}.union(labels).difference(vertices)
    if strays:
        raise FormatError(f"it names the vertex {strays.pop()}, but counts only 1 to {size}")
    return by_names(edges + [[vertex] for vertex in vertices], labels)

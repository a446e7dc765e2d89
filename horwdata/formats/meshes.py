"""Surface meshes. Only faces are read. Vertices keep the file's numbers, and none are merged."""

import re
import struct
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from itertools import islice, pairwise

from horwdata.formats.files import FormatError, Simplices, notice, parsing, shown
from horwlib._checks import MAX_LABELS, within

# PLY's types, as the module struct names them.
_TYPES = {
    **dict.fromkeys(["char", "int8"], "b"),
    **dict.fromkeys(["uchar", "uint8"], "B"),
    **dict.fromkeys(["short", "int16"], "h"),
    **dict.fromkeys(["ushort", "uint16"], "H"),
    **dict.fromkeys(["int", "int32"], "i"),
    **dict.fromkeys(["uint", "uint32"], "I"),
    **dict.fromkeys(["float", "float32"], "f"),
    **dict.fromkeys(["double", "float64"], "d"),
    "int64": "q",
    "uint64": "Q",
}


def _triangles(faces: Sequence[Sequence[int]], vertices: range) -> Simplices:
    """Cut each polygon into a fan from its first corner, and add the vertices one by one."""
    within("It has {} vertices", len(vertices), MAX_LABELS)
    if not faces:
        raise FormatError("it has no faces, only points")
    found = Simplices()
    for face in faces:
        if face and (min(face) < vertices.start or max(face) >= vertices.stop):
            raise FormatError(f"a face names a vertex that is not among its {len(vertices):,}")
        if len(face) <= 3:
            found.append(list(face))
        else:
            found += [[face[0], *side] for side in pairwise(face[1:])]
    if len(found) > len(faces):
        notice("Faces with more than three corners are cut into triangles, which adds edges.")
    return found + [[vertex] for vertex in vertices]


@parsing("OFF")
def off(text: str) -> Simplices:
    """A vertex or a face begins on a new line, and may run on. Colours may follow it."""
    bare = re.sub("#.*", "", text).lstrip()
    keyword = re.match(r"(?:[A-Z]*?4?(n?)OFF)?", bare)
    assert keyword is not None  # the pattern may match nothing
    lines = filter(None, map(str.split, bare[keyword.end() :].split("\n")))

    def take(count: int, start: list[str]) -> list[str]:
        """Add whole lines to a record until it has this many words."""
        while len(start) < count:
            line = next(lines, None)
            if line is None:
                raise FormatError("it is cut short: it lacks vertices or faces that it counts")
            start += line
        return start

    names_its_dimension = bool(keyword[1])
    counts = [int(word) for word in take(3 if names_its_dimension else 2, [])]
    dimension = counts.pop(0) if names_its_dimension else 3
    for _ in range(counts[0]):
        take(max(dimension, 1), [])
    faces = []
    for _ in range(counts[1]):
        record = take(1, [])
        corners = int(record[0])
        if corners < 1:
            raise FormatError(f"a face cannot have {corners} corners")
        faces.append([int(word) for word in take(1 + corners, record)[1 : 1 + corners]])
    rest = list(lines)
    if any(len(line) > 3 and line[0].isdecimal() for line in rest):
        raise FormatError(f"it must end with {counts[1]} faces, and has more")
    if rest:
        notice("The lines after its faces are ignored.")
    return _triangles(faces, range(counts[0]))


@parsing("OBJ")
def obj(text: str) -> Simplices:
    """Vertices count from 1, and a negative number counts back from the last so far."""
    vertices = 0
    faces = []
    others = set()
    for line in re.sub("#.*", "", text).replace("\\\n", " ").split("\n"):
        kind, *items = line.split() or [""]
        if kind == "v":
            vertices += 1
        elif kind in ("f", "fo"):  # the second is the older name of a face
            numbers = [int(item.partition("/")[0]) for item in items]
            if len(numbers) < 3 or 0 in numbers:
                raise FormatError("a face needs three corners or more, numbered from 1")
            faces.append([number if number > 0 else vertices + 1 + number for number in numbers])
        elif kind in ("l", "curv", "surf"):
            others.add(kind)
    if others:
        notice(f"Only the faces are read, and not the lines marked {', '.join(sorted(others))}.")
    return _triangles(faces, range(1, vertices + 1))


@dataclass
class _Element:
    """A kind of record in a PLY file. Each property has a type, or for a list two."""

    name: str
    count: int
    properties: dict[str, list[str]] = field(default_factory=dict)


class _Values:
    """The numbers after a PLY header, one after another, whether written as text or in binary."""

    def __init__(self, body: bytes, encoding: str) -> None:
        self.body = body
        self.order = {"binary_little_endian": "<", "binary_big_endian": ">"}.get(encoding)
        self.words: Iterator[re.Match[bytes]] = re.finditer(rb"\S+", body)
        self.offset = 0

    def take(self, kind: str, count: int) -> Sequence[bytes | int]:
        """Return the next values of one type; from a text, as they are written."""
        found: Sequence[bytes | int] = ()
        if self.order is None:
            found = [word[0] for word in islice(self.words, max(count, 0))]
        elif 0 <= count * struct.calcsize(kind) <= len(self.body) - self.offset:
            found = struct.unpack_from(f"{self.order}{count}{kind}", self.body, self.offset)
            self.offset += count * struct.calcsize(kind)
        if len(found) != count:
            raise FormatError("it is cut short: it lacks elements that its header counts")
        return found


def _ply_header(header: str) -> tuple[str, list[_Element]]:
    encoding = ""
    elements: list[_Element] = []
    for line in header.splitlines():
        match line.split():
            case ["format", encoding, *_]:
                pass
            case ["element", name, count]:
                elements.append(_Element(name, int(count)))
            case ["property", "list", *types, name] | ["property", *types, name] if elements:
                if not types or not set(types) <= _TYPES.keys():
                    raise FormatError(f"{shown(line)} names no type of PLY")
                elements[-1].properties[name] = [_TYPES[each] for each in types]
    return encoding, elements


def _of_strips(corners: list[int]) -> list[list[int]]:
    """In a strip, any three corners in a row make a triangle. A -1 ends one strip."""
    threes = (corners[first : first + 3] for first in range(len(corners) - 2))
    return [three for three in threes if -1 not in three and len(set(three)) == 3]


@parsing("PLY")
def ply(data: bytes) -> Simplices:
    """Read the list of corners of each face, and pass over all the other properties."""
    end = re.search(rb"end_header[ \t]*(\r\n|\r|\n)", data)
    if not end:
        raise FormatError("its header has no line end_header")
    encoding, elements = _ply_header(data[: end.start()].decode("latin-1"))
    values = _Values(data[end.end() :], encoding)
    faces = []
    for element in elements:
        for _ in range(element.count if element.properties else 0):
            for name, types in element.properties.items():
                length = int(values.take(types[0], 1)[0]) if len(types) > 1 else 1
                found = values.take(types[-1], length)
                if name not in ("vertex_indices", "vertex_index"):
                    continue
                if element.name == "face":
                    faces.append([int(corner) for corner in found])
                elif element.name == "tristrips":
                    faces += _of_strips([int(corner) for corner in found])
    if values.order is None and next(values.words, None):
        raise FormatError("it has more numbers than its header counts")
    counts = {element.name: element.count for element in elements}
    if counts.get("edge"):
        notice("Only the faces are read, and not the separate edges.")
    return _triangles(faces, range(counts.get("vertex", 0)))

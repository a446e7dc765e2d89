"""Surface meshes, which trimesh reads. Vertices keep the file's numbers, and none are merged."""

import io
import re
from importlib import import_module
from typing import Any

import numpy as np

from horwlib.formats.files import FormatError, Simplices, notice, parsing


def _load(kind: str, data: bytes, faces: int, first: int = 0, **options: Any) -> Simplices:
    """Read a mesh that must have this many faces, and whose vertices count from `first`."""
    try:
        load = getattr(import_module(f"trimesh.exchange.{kind}"), f"load_{kind}")
    except ImportError:
        raise FormatError("a mesh needs the package trimesh: pip install trimesh") from None
    mesh = load(io.BytesIO(data), skip_materials=True, **options)
    mesh = next(iter(mesh.get("geometry", {}).values()), mesh)
    if not (faces and len(mesh.get("faces", ())) >= faces):
        raise FormatError("its faces are missing, or cut short")
    corners, size = np.asarray(mesh["faces"]), len(mesh["vertices"])
    triangles = import_module("trimesh.geometry").triangulate_quads(corners)
    if triangles.min() < 0 or triangles.max() >= size:
        raise FormatError(f"a face names a vertex that is not among its {size:,}")
    if len(triangles) > faces:
        notice("Faces with more than three corners are cut into triangles, which adds edges.")
    return [*(triangles + first).tolist(), *([first + vertex] for vertex in range(size))]


@parsing("OFF")
def off(text: str) -> Simplices:
    text = re.sub(r"\A\s*[A-Z]*?OFF", "", re.sub("#.*", "", text))
    counts, *lines = [line.split() for line in text.split("\n") if line.strip()]
    faces = lines[int(counts[0]) :]
    if len(faces) != int(counts[1]) or not all(3 <= int(face[0]) < len(face) for face in faces):
        raise FormatError(f"it must end with {counts[1]} faces, of three corners or more")
    return _load("off", f"OFF\n{text}".encode(), len(faces))


@parsing("OBJ")
def obj(text: str) -> Simplices:
    """Trimesh renumbers vertices by texture and material, so it sees only the plain faces."""
    vertices, faces, others = 0, [], set()
    for line in re.sub("#.*", "", text).replace("\\\n", " ").split("\n"):
        kind, *items = line.split() or [""]
        vertices += kind == "v"
        if kind == "f":
            numbers = [int(item.partition("/")[0]) for item in items]
            if len(numbers) < 3 or 0 in numbers or min(numbers) < -vertices:
                raise FormatError("a face needs three corners or more, numbered from 1")
            faces.append(" ".join(["f", *(str(k if k > 0 else vertices + 1 + k) for k in numbers)]))
        others |= {kind} & {"l", "curv", "surf"}
    if others:
        notice(f"Only the faces are read, and not the lines marked {', '.join(sorted(others))}.")
    plain = "v 0 0 0\n" * vertices + "\n".join(faces)
    return _load("obj", plain.encode(), len(faces), first=1, maintain_order=True)


@parsing("PLY")
def ply(data: bytes) -> Simplices:
    header, _, body = data.partition(b"end_header")
    counts = {name: int(count) for name, count in re.findall(rb"element\s+(\w+)\s+(\d+)", header)}
    if b"ascii" in header and body.strip().count(b"\n") + 1 != sum(counts.values()):
        raise FormatError("it must have a line for each element that its header counts")
    if counts.get(b"edge"):
        notice("Only the faces are read, and not the separate edges.")
    return _load("ply", data, counts.get(b"face", 0), fix_texture=False)

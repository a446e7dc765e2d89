"""The JSON formats: the Hypergraph Interchange Format (HIF), XGI's and hypergraphx's."""

import json
import os
from collections.abc import Hashable, Iterable
from numbers import Integral
from pathlib import Path
from typing import Any

from horwdata.formats.files import FormatError, Simplices, check_brackets, notice, shown
from horwlib.complexes import SimplicialComplex


def _parse(text: str, top: type) -> Any:
    check_brackets(text)
    try:
        document = json.loads(text, object_pairs_hook=_without_repeats)
    except json.JSONDecodeError as error:
        raise FormatError(
            f"line {error.lineno}, column {error.colno} is not valid JSON: {error.msg}"
        ) from None
    if not isinstance(document, top):
        raise FormatError(f"its JSON must be {'a list' if top is list else 'an object'}")
    return document


def _without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    found: dict[str, Any] = {}
    for key, value in pairs:
        if key in found and found[key] != value:
            raise FormatError(f"the JSON key {shown(key)} has two different values")
        found[key] = value
    return found


def _is_id(value: object) -> bool:
    return type(value) in (str, int) or (type(value) is float and value.is_integer())


def _id(value: Any) -> Hashable:
    return value if isinstance(value, str) else int(value)


# For each field of HIF: its test, and what the test asks.
_RULES: dict[str, tuple[Any, str]] = {
    **dict.fromkeys(("node", "edge"), (_is_id, "a string or an integer")),
    **dict.fromkeys(("attrs", "metadata"), (lambda v: type(v) is dict, "an object")),
    **dict.fromkeys(("incidences", "nodes", "edges"), (lambda v: type(v) is list, "a list")),
    "weight": (lambda v: type(v) in (int, float), "a number"),
    "direction": (("head", "tail").__contains__, "'head' or 'tail'"),
    "network-type": (
        ("undirected", "directed", "asc").__contains__,
        "'undirected', 'directed' or 'asc'",
    ),
}
# For each kind of record: the required fields, and the optional ones.
_FIELDS = {
    "the document": (("incidences",), ("network-type", "metadata", "nodes", "edges")),
    "incidences": (("edge", "node"), ("weight", "direction", "attrs")),
    "nodes": (("node",), ("weight", "attrs")),
    "edges": (("edge",), ("weight", "attrs")),
}


def _fault(record: object, kind: str) -> str | None:
    required, optional = _FIELDS[kind]
    if not isinstance(record, dict):
        return f"must be an object, got {shown(record)}"
    for field in required:
        if field not in record:
            return f"lacks the field {field!r}"
    for field, value in record.items():
        if field not in required and field not in optional:
            return f"has the unknown field {shown(field)}"
        if not _RULES[field][0](value):
            return f"has {field!r} = {shown(value)}, which must be {_RULES[field][1]}"
    return None


def hif(text: str) -> Simplices:
    """Check a HIF document, and return the members of its edges and its lone nodes."""
    document = _parse(text, dict)
    if fault := _fault(document, "the document"):
        raise FormatError(f"not valid HIF: the document {fault}")
    seen = {"direction"} if document.get("network-type") == "directed" else set()
    for kind in ("incidences", "nodes", "edges"):
        for place, record in enumerate(document.get(kind, [])):
            if fault := _fault(record, kind):
                raise FormatError(f"not valid HIF: {kind}[{place}] {fault}")
            seen.update(record, {"weight"} & record.get("attrs", {}).keys())
    for ignored in sorted(seen & {"direction", "weight"}):
        notice(f"The {ignored}s are ignored.")
    members: dict[Hashable, list[Hashable]] = {}
    for incidence in document["incidences"]:
        members.setdefault(_id(incidence["edge"]), []).append(_id(incidence["node"]))
    return [*members.values(), *([_id(record["node"])] for record in document.get("nodes", []))]


def xgi(text: str) -> Simplices:
    """Check an XGI document, and return the members of its edges and its lone nodes."""
    document = _parse(text, dict)
    edges, nodes, data = (document.get(key, {}) for key in ("edge-dict", "node-data", "edge-data"))
    if "edge-dict" not in document or not all(
        isinstance(part, dict) for part in (edges, nodes, data)
    ):
        raise FormatError(
            "not valid XGI JSON: 'edge-dict', 'node-data' and 'edge-data' must be objects"
        )
    for name, members in edges.items():
        if not (isinstance(members, list) and all(map(_is_id, members))):
            problem = f"must be a list of ids, got {shown(members)}"
            raise FormatError(f"not valid XGI JSON: edge-dict[{shown(name)}] {problem}")
    if any(isinstance(attributes, dict) and "weight" in attributes for attributes in data.values()):
        notice("The weights are ignored.")
    # JSON keys are strings, so a member 7 and the node "7" are one vertex.
    return [[str(_id(member)) for member in members] for members in edges.values()] + [
        [v] for v in nodes
    ]


def hypergraphx(text: str) -> Simplices:
    """Return the members of a hypergraphx document's edges, and its nodes."""
    found = Simplices()
    ignored: set[str] = set()
    for place, record in enumerate(_parse(text, list)):
        match record:
            case {"type": "node", "idx": node}:
                members = [node]
            case {"type": "edge", "interaction": [list(sources), list(targets)]}:
                members = sources + targets
                ignored.add("direction")
            case {"type": "edge", "interaction": list(members)}:
                pass
            case {"hypergraph_type": _} | {"hypergraph_metadata": _}:
                continue
            case _:
                members = [None]
        if not all(map(_is_id, members)):
            raise FormatError(f"not valid hypergraphx JSON: record {place} is {shown(record)}")
        about = record.get("metadata")
        if isinstance(about, dict) and record["type"] == "edge":
            ignored |= about.keys() & {"weight", "time", "layer"}
        found.append(list(map(_id, members)))
    for name in sorted(ignored):
        notice(f"The {name}s are ignored.")
    return found


def write_hif(X: SimplicialComplex, path: str | os.PathLike[str]) -> None:
    """Write a complex as HIF, with an entry for every edge and every triangle.

    HIF is the Hypergraph Interchange Format, a kind of JSON that XGI and `read_complex` read back.

    Parameters
    ----------
    X
        The complex. Its vertices keep their labels, also those that lie on no edge.
    path
        The file to write. One that exists is replaced.

    Raises
    ------
    ValueError
        If a label is neither a string nor an integer, which is all that HIF allows.
    OSError
        If the file cannot be written.
    """

    def node(label: Hashable) -> int | str:
        if isinstance(label, bool) or not isinstance(label, Integral | str):
            raise ValueError(f"HIF labels are strings or integers, and {shown(label)} is neither")
        return label if isinstance(label, str) else int(label)

    simplices: Iterable[tuple[Hashable, ...]] = (*X.edges, *X.triangles)
    document = {
        "network-type": "asc",
        "nodes": [{"node": node(label)} for label in X.vertices],
        "incidences": [{"edge": e, "node": node(v)} for e, s in enumerate(simplices) for v in s],
    }
    Path(path).write_text(json.dumps(document) + "\n", encoding="utf-8")

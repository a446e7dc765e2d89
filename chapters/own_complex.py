"""The complex of the chapter on one's own data."""

import warnings
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

import horwlib as hw
from horwlib.formats.scholp import find_pair

OPTIONS = ("format", "header", "skip", "delimiter", "ignore", "encoding")


def parts(path: Path) -> Sequence[Path]:
    """List the files that hold a complex: the one named, or a ScHoLP pair."""
    return find_pair(path) or [path]


def load(values: Mapping[str, Any]) -> tuple[hw.SimplicialComplex, list[str]]:
    """Read the file that `path` names, or the example, with the reader's notices."""
    if values["path"] is None:
        import networkx as nx  # only the example needs it

        return hw.to_complex(nx.les_miserables_graph()), []
    options = {
        name: values[name] for name in OPTIONS if values.get(name) is not None
    }
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", hw.FormatNotice)
        try:
            X = hw.read_complex(Path(values["path"]).expanduser(), **options)
        except OSError as error:
            raise ValueError(
                f"Cannot read {values['path']}: {error.strerror}"
            ) from None
    return X, [
        str(note.message) for note in caught if note.category is hw.FormatNotice
    ]


def load_or_refuse(values: Mapping[str, Any]) -> hw.SimplicialComplex:
    """Return the component to walk on, or refuse the file in the chapter's terms."""
    try:
        X, _ = load(values)
    except ValueError as error:
        hint = "\nIn this chapter an option is a parameter: write --header as -p header true."
        raise ValueError(f"{error}{hint * (' --' in str(error))}") from None
    if not X.edges:
        raise ValueError(f"{values['path']} has no edges to walk on")
    return X.largest_component()

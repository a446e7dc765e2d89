"""The complex of the chapter on one's own data."""

import os
import warnings
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from horwlib.complexes import SimplicialComplex
from horwlib.formats import FormatNotice, read_complex, to_complex

__all__ = ["load"]

OPTIONS = ("format", "header", "skip", "delimiter", "ignore", "encoding")


def load(values: Mapping[str, Any]) -> tuple[SimplicialComplex, list[str]]:
    """Read the file that `path` names, or else the example; return it with the reader's notices.

    A relative path starts from where `horw` was called, though the kernel runs elsewhere.
    """
    options = {
        name: values[name] for name in OPTIONS if values.get(name) is not None
    }
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", FormatNotice)
        if values["path"] is None:
            import networkx as nx  # only the example needs it

            X = to_complex(nx.les_miserables_graph())
        else:
            path = Path(
                os.environ.get("HORW_CALLED_FROM", "."),
                Path(values["path"]).expanduser(),
            )
            try:
                X = read_complex(path, **options)
            except OSError as error:
                raise ValueError(
                    f"Cannot read {values['path']}: {error.strerror}"
                ) from None
    return X, [
        str(note.message) for note in caught if note.category is FormatNotice
    ]

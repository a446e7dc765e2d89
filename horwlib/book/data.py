import os
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import own_complex
from horwlib import SimplicialComplex


def load(values: Mapping[str, Any]) -> tuple[SimplicialComplex, list[str]]:
    """Read a complex. A file that is not beside the notebook is sought where `horw` was called."""
    if (path := values["path"]) is not None and not Path(path).expanduser().exists():
        path = Path(os.environ.get("HORW_CALLED_FROM", "."), path)
    return own_complex.load({**values, "path": path})

"""Turns parameterized notebooks into a site, runs, handouts and a PDF."""

from typing import Any

import horwlib  # noqa: F401, since it forwards the old names of the modules that have moved


def setup(app: Any) -> dict[str, Any]:
    """Be the Sphinx extension that `_config.yml` names."""
    app.setup_extension("horwbook.extension")
    return {"parallel_read_safe": True}

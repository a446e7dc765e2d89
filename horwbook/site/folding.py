"""Folding a section, which a comment under its heading asks for: ``<!-- folded: TEXT -->``.

The heading stays in view, and TEXT is the line that opens the rest. A notebook shows no comment,
so there the section is an ordinary one.
"""

import re
from html import escape

from docutils import nodes
from sphinx.application import Sphinx

_MARKER = re.compile(r"<!-- folded: (.+?) -->\s*", re.DOTALL)


def fold_sections(app: Sphinx, tree: nodes.document) -> None:
    """Put all that follows a marker in its section, subsections too, into one fold."""
    for raw in list(tree.findall(nodes.raw)):
        if marker := _MARKER.fullmatch(raw.astext()):
            opening = f'<details class="further"><summary>{escape(marker[1])}</summary>'
            raw.parent.append(nodes.raw("", "</details>", format="html"))
            raw.replace_self(nodes.raw("", opening, format="html"))

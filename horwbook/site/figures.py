"""The directive that shows a saved figure."""

import json
import posixpath
import re
from pathlib import Path

from docutils import nodes
from sphinx import addnodes
from sphinx.util.docutils import SphinxDirective

from horwbook.export.inserts import Executed, below_figure
from horwbook.notebook.records import RESULTS
from horwbook.site.markup import picture


class SavedFigure(SphinxDirective):
    """A figure that a chapter saved, with its caption and the links to its files."""

    has_content = True

    def run(self) -> list[nodes.Node]:
        about = json.loads("".join(self.content))
        stem = f"{RESULTS}/{posixpath.basename(self.env.docname)}/{about['name']}"
        image = picture(stem, about["alt"], about["width"])
        words, _ = self.state.inline_text(about["caption"], self.lineno)
        links = nodes.raw("", f'<p class="downloads">{about["links"]}</p>', format="html")
        figure = nodes.figure("", nodes.raw("", image, format="html"), classes=["saved"])
        figure += [nodes.caption(about["caption"], "", *words), nodes.legend("", links)]
        self.options["name"] = f"fig-{about['name']}"
        self.add_name(figure)
        entries = _index_entries(about["name"], figure["ids"][0])
        return [entries, figure, *self._extra(about["name"])]

    def _extra(self, name: str) -> list[nodes.Node]:
        """Return what the book puts under the figure, on a screen and not on paper."""
        if self.env.app.builder.name == "singlehtml":
            return []
        page = self.env.docname
        chapter = Executed(Path(self.config.horw_executed[page]), posixpath.basename(page))
        html = below_figure(chapter, name)
        return [nodes.raw("", html, format="html")] if html else []


def _index_entries(name: str, anchor: str) -> addnodes.index:
    """Let a search for "Figure 5" find the figure saved as fig5; full-text search drops digits."""
    numbered = re.fullmatch(r"fig(\d+)", name)
    terms = [f"{word} {numbered[1]}" for word in ("Figure", "Fig.", "Fig")] if numbered else []
    return addnodes.index(entries=[("single", term, anchor, "main", None) for term in terms])

"""Citations, which a page writes as plain links into the book's BibTeX file.

In JupyterLab, ``[Kac](references.bib#kac1947)`` opens that file. The site hands the key to
sphinxcontrib-bibtex, and a notebook that leaves the book gets a list of the works that it cites.
"""

import re
from dataclasses import dataclass, field
from functools import lru_cache
from pathlib import Path
from typing import Any

from horwbook.errors import BuildError
from horwbook.export.markdown import LINK, sub_prose

BIBLIOGRAPHY = Path("chapters/references.bib")
ON_THE_SITE = "{words} {{cite:p}}`{key}`"
IN_A_NOTEBOOK = "[{words}](#cite-{key})"
_HEADING = "## References"
# The end of a page that is built without the book's page of references.
OWN_LIST = f"{_HEADING}\n\n```{{bibliography}}\n:filter: docname in docnames\n```\n"


@lru_cache(maxsize=4)
def _entries(bibtex: str) -> Any:
    """Parse a bibliography once, and not for each citation."""
    from pybtex.database import parse_string

    return parse_string(bibtex, "bibtex").entries


@dataclass
class Citations:
    """Rewrites the citations of one page, and remembers the works that they name."""

    page: Path
    form: str
    works: dict[str, Any] = field(default_factory=dict)

    def convert(self, text: str) -> str:
        """Write each citation in `form`."""

        def cite(link: re.Match[str]) -> str:
            key = link["anchor"]
            if not key or Path(link["file"]).name != BIBLIOGRAPHY.name:
                return link[0]
            self.works[key] = self._look_up(link["file"], key)
            return self.form.format(words=link["words"], key=key)

        return sub_prose(LINK, cite, text)

    def _look_up(self, file: str, key: str) -> Any:
        from pybtex.exceptions import PybtexError  # slow to import

        try:
            entries = _entries((self.page.parent / file).read_text("utf-8-sig"))
        except (OSError, UnicodeError, PybtexError) as error:
            raise BuildError(f"{self.page.name} cites {key} from {file}: {error}") from None
        if key not in list(entries):  # pybtex would ignore the case, which Sphinx does not
            raise BuildError(f"{self.page.name} cites {key}, but {file} has no such key")
        return entries[key]

    def as_markdown(self) -> str:
        """List the works in full, under the anchors to which a notebook's citations lead."""
        from pybtex.exceptions import PybtexError
        from pybtex.style.formatting.plain import Style

        # JupyterLab may scroll a little past an anchor, so they all stand above the heading.
        anchors = "".join(f'<a id="cite-{key}"></a>' for key in self.works)
        lines = [anchors, "", _HEADING, ""]
        try:
            for work in Style().format_entries(self.works.values()):
                text = " ".join(work.text.render_as("markdown").split())
                lines.append(f"- {text}")
        except PybtexError as error:
            raise BuildError(f"{BIBLIOGRAPHY.name}: {error}") from None
        return "\n".join(lines)

"""Finding and changing the links in a notebook's Markdown."""

import re
from collections.abc import Callable
from pathlib import Path
from typing import Any

from horwbook.notebook.source import PAGES

# What is shown or run as it is typed: a fenced block, a span, or such an element of HTML.
CODE = (
    r"(?P<fence>`{3,}|~{3,})[^`\n]*\n[\s\S]*?(?P=fence)"
    r"|(?P<ticks>`+)(?:(?!\n\s*\n)[\s\S])+?(?P=ticks)"
    r"|<(?P<element>pre|code|script|style|textarea)\b[\s\S]*?</(?P=element)>"
)
# A link or a picture. Code and mathematics are matched only so that they are passed over.
LINK = re.compile(
    r"```\w[\s\S]*?```|`[^`\n]+`|\$\$[\s\S]*?\$\$|\$[^$]+\$|"
    r"(?P<picture>!?)\[(?P<words>[^\[\]]*)\]\((?P<file>[\w./%-]*?)(?:#(?P<anchor>[\w-]+))?\)"
)


def relink(text: str, change: Callable[[re.Match[str]], str]) -> str:
    """Rewrite the links to other pages, and those within a page."""

    def to_page(link: re.Match[str]) -> bool:
        is_link = link["words"] is not None and not link["picture"]
        return is_link and Path(link["file"]).suffix in ("", *PAGES)

    return LINK.sub(lambda link: change(link) if to_page(link) else link[0], text)


def rewrite(notebook: Any, change: Callable[[str], str]) -> None:
    """Change all of a notebook's Markdown, whether it was written or computed."""
    for cell in notebook["cells"]:
        if cell["cell_type"] == "markdown":
            cell["source"] = change(cell["source"])
        for output in cell.get("outputs", []):
            data = output.get("data", {})
            if "text/markdown" in data:
                data["text/markdown"] = change("".join(data["text/markdown"]))

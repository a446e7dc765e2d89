"""The links to other chapters in what a running notebook prints.

A build mends them when it makes a page or a file of the notebook. Anywhere else, only the working
folder knows what the other notebooks are called, and whether they are there at all.
"""

import re
from pathlib import Path

from horwbook.channel import kernel

_TO_A_PAGE = re.compile(r"(?<![!\\])\[([^\[\]]*)\]\(([\w-]+)(\.ipynb|\.md)(#[\w-]+)?\)")


def linked_here(text: str) -> str:
    """Aim each link at its notebook, numbered or not. If that is absent, keep only the words."""

    def aim(link: re.Match[str]) -> str:
        words, name, suffix, anchor = link.groups("")
        patterns = (name + suffix, f"[0-9][0-9]-{name}.ipynb")
        files = [path for pattern in patterns for path in Path().glob(pattern)]
        return f"[{words}]({files[0].name}{anchor})" if files else words

    return text if kernel.request else _TO_A_PAGE.sub(aim, text)

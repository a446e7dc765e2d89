"""Text for a notebook that has no folder of results beside it."""

import re
from collections.abc import Sequence

from horwbook.export.inserts import Executed
from horwbook.export.pictures import file_url
from horwbook.notebook.records import RESULTS

_RESULT = rf"(?:[\w./-]*/)?(?P<path>{RESULTS}/(?P<chapter>[^/\"\n]+)/[^\"()\n]+)"


def without_results(text: str, chapters: Sequence[Executed]) -> str:
    """Write saved pictures into the text, and name each other saved file in place of its link."""
    folders = {chapter.name: chapter.folder for chapter in chapters}

    def embed(picture: re.Match[str]) -> str:
        folder = folders.get(picture["chapter"])
        if folder is None or not (folder / picture["path"]).is_file():
            return picture[0]
        return f'<img src="{file_url(folder / picture["path"])}"'

    text = re.sub(rf'<a href="{_RESULT}">.*?</a>', r"<code>\g<path></code>", text)
    text = re.sub(rf"(?<!!)\[(?P<words>[^\[\]]*)\]\({_RESULT}\)", r"\g<words> (`\g<path>`)", text)
    return re.sub(rf'<img src="{_RESULT}"', embed, text)

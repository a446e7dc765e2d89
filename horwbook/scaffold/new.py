"""Adding a chapter to a book."""

import re
from pathlib import Path

from horwbook.errors import UsageError
from horwbook.pipeline.book import CONTENTS, Book
from horwbook.scaffold.init import TEMPLATES

TEMPLATE = TEMPLATES / "chapter.ipynb"


def _listed_after(contents: str, before: str, page: str) -> str:
    """Add a page to a table of contents as text, which keeps its comments and its layout."""
    file = rf"[\"']?{re.escape(before)}(?:\.ipynb)?[\"']?"
    entry = rf"(?m)^( *)- file: *{file} *(?:#.*)?\n(?:\1 +\S.*\n)*"
    listed, found = re.subn(entry, rf"\g<0>\1- file: {page}\n", contents.rstrip("\n") + "\n")
    if not found:
        raise UsageError(
            f"{CONTENTS} has no line '- file: {before}' to put the chapter after. "
            "Name another chapter with --after."
        )
    return listed


def add_chapter(book: Book, name: str, after: str | None) -> Path:
    """Write a working notebook under `chapters/`, and list it after a chapter, or the last."""
    if not Path.cwd().is_relative_to(book.root):
        raise UsageError("There is no book here. Make one with 'horw init DIR', and go into DIR.")
    name = name.removeprefix("chapters/").removesuffix(".ipynb")
    if not re.fullmatch(r"(\w[\w-]*/)*[^\W\d][\w-]*", name):
        raise UsageError(
            f"{name!r} cannot name a chapter. Begin with a letter, and use letters, digits, _ "
            "and -, as in rings or extra/rings."
        )
    path = book.root / "chapters" / f"{name}.ipynb"
    toc = book.root / CONTENTS
    chapters = [source.path for source in book.chapters.values()]
    for other in [*chapters, *path.parent.glob("*.ipynb"), *path.parent.glob("*.md")]:
        if other.stem.casefold() == path.stem.casefold():
            raise UsageError(f"{book.relative(other)} exists already; choose another name")
    before = book.chapter(after).path if after else (chapters or book.pages)[-1]
    contents = toc.read_text("utf-8")
    contents = _listed_after(contents, book.relative(before.with_suffix("")), f"chapters/{name}")
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(TEMPLATE.read_text("utf-8").replace("NAME", path.stem), "utf-8")
    toc.write_text(contents, "utf-8")
    return path

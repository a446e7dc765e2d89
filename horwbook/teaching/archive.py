"""The zip of notebooks that a site offers, and the links to it."""

import posixpath
from functools import cache
from pathlib import Path

from docutils import nodes
from sphinx.application import Sphinx
from sphinx_exercise.nodes import is_exercise_node

from horwbook.export.inserts import Executed
from horwbook.pipeline.book import CONTENTS, Book
from horwbook.teaching.course import Course

ZIP = "notebooks.zip"  # at the top of the site
MARKER = f"<!-- {ZIP} -->"  # where a page wants its link


def is_offered(app: Sphinx) -> bool:
    """Say whether this is the site of a whole book with notebooks, and not a run or a PDF."""
    is_whole = Path(app.config.external_toc_path).name == CONTENTS
    return app.builder.name == "html" and is_whole and bool(app.config.horw_executed)


@cache
def course_of(app: Sphinx) -> Course:
    """Return what the students of this site get."""
    folders = map(Path, app.config.horw_executed.values())
    made = [Executed(folder, folder.name) for folder in folders]
    names = [chapter.name for chapter in made]
    return Course(Book(Path(app.srcdir)), names, made, app.config.horw_solutions)


def _offer(page: str, purpose: str) -> nodes.raw:
    address = posixpath.relpath(ZIP, posixpath.dirname(page) or ".")
    link = f'<a href="{address}" download>download {ZIP}</a>'
    html = f'<p class="notebooks">{purpose}, {link}. Its README has the two commands.</p>'
    return nodes.raw("", html, format="html")


@cache
def _has_a_page_for_it(app: Sphinx) -> bool:
    """Say whether a page other than the front one offers the zip, so that chapters link there."""
    pages = Book(Path(app.srcdir)).pages[1:]
    return any(MARKER in path.read_text("utf-8") for path in pages if path.suffix == ".md")


def add_links(app: Sphinx, tree: nodes.document) -> None:
    """Link to the zip at the marker.

    Unless the book has a page for it, the front page has a link in any case, and so has each
    chapter above its exercises.
    """
    if not is_offered(app):
        return
    page = app.env.docname
    offer = _offer(page, "To run the chapters on your own machine")
    marker = next((raw for raw in tree.findall(nodes.raw) if raw.astext().strip() == MARKER), None)
    if marker is not None:
        marker.replace_self(offer)
    if _has_a_page_for_it(app):
        return
    if marker is None and page == app.config.root_doc:
        [tree, *tree.findall(nodes.section)][-1].append(offer)
    exercise = next(tree.findall(is_exercise_node), None)
    if exercise is not None and page in app.config.horw_executed:
        offer = _offer(page, "To work in this chapter's notebook, where you can check your code")
        exercise.parent.insert(exercise.parent.index(exercise), offer)

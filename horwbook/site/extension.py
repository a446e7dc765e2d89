"""The Sphinx extension: it puts executed chapters in the place of their output-free sources.

The setting `horw_executed` names the folder of each, by its page, and `horw_solutions` says
whether the solutions are published. `horw_figure_numbers` says whether Sphinx numbers the figures.
"""

import json
import posixpath
import re
import shutil
from functools import partial
from importlib.metadata import distribution
from pathlib import Path
from typing import Any

import nbformat
from docutils import nodes
from sphinx import addnodes
from sphinx.application import Sphinx
from sphinx.util.docutils import SphinxDirective

from horwbook.export.citations import BIBLIOGRAPHY, ON_THE_SITE, OWN_LIST, Citations
from horwbook.export.inserts import Executed, below_figure, fill
from horwbook.export.markdown import rewrite
from horwbook.export.notebooks import copy_results, portable
from horwbook.export.pictures import spell_out_attachments
from horwbook.notebook.folders import BUNDLED
from horwbook.notebook.records import RESULTS, read_json, write_json
from horwbook.notebook.source import tags, write_notebook
from horwbook.site.dialect import AsInJupyterLab, protect_formulas, set_switches
from horwbook.site.markup import cross_link, page_cells, picture
from horwbook.site.rendering import LINES_PER_CELL
from horwbook.site.repository import web_address

MATHJAX = "tex-svg-full.js"
_STATIC = Path(__file__).parent / "static"
VERDICTS = "claims.json"  # those that any chapter saves are gathered at the top of the site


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


def _configure(app: Sphinx, config: Any) -> None:
    config.html_static_path = [*config.html_static_path, str(_STATIC)]
    config.html_favicon = config.html_favicon or str(_STATIC / "favicon.svg")
    config.mathjax_path = MATHJAX
    if not config.horw_figure_numbers:
        # The exercises need Sphinx's numbering on, so a figure's number is written as nothing.
        config.numfig_format = {**config.numfig_format, "figure": "%.0s"}
    options = config.html_theme_options
    repository = web_address(options.get("repository_url"))
    if repository:
        services = {"binderhub_url": "https://mybinder.org"}
        if repository.startswith("https://github.com/"):  # Colab opens no others
            services["colab_url"] = "https://colab.research.google.com"
        chosen = {key: value for key, value in options.get("launch_buttons", {}).items() if value}
        options["launch_buttons"] = services | chosen | {"notebook_interface": "jupyterlab"}


def _configure_reference(app: Sphinx, config: Any) -> None:
    """Set autodoc up here, so that a copy of the book needs nothing in its `_config.yml`."""
    config.default_role = config.default_role or "py:obj"  # `name` links to that name's entry
    config.add_module_names = False
    config.autodoc_typehints = "none"  # the docstrings say more, and a signature must fit a phone
    config.autodoc_preserve_defaults = True
    config.autodoc_member_order = "bysource"
    config.napoleon_use_param = False  # or an entry for "n, p, q" would stand there three times
    config.napoleon_use_rtype = False
    config.napoleon_use_ivar = True
    config.toc_object_entries_show_parents = "hide"


def _skip_bare_fields(app: Sphinx, what: str, name: str, member: Any, *rest: Any) -> bool | None:
    """Leave out a named tuple's fields, of which Python says only "Alias for field number 0"."""
    return True if str(member.__doc__).startswith("Alias for field number") else None


def _find_bibliography(app: Sphinx, config: Any) -> None:
    """Give sphinxcontrib-bibtex the book's file, unless the book has set that extension up."""
    if config.bibtex_bibfiles is not None:
        return
    exists = Path(app.srcdir, BIBLIOGRAPHY).is_file()
    config.bibtex_bibfiles = [str(Path(app.srcdir, BIBLIOGRAPHY))] if exists else []
    # The default anchors, id1, id2 and so on, would clash on the PDF's single page.
    config.bibtex_cite_id = "cite-{bibliography_count}-{key}"
    # Without a page of references, two chapters may each list the same work.
    config.suppress_warnings = [*config.suppress_warnings, "bibtex.duplicate_citation"]


def _drop_thebe(app: Sphinx, page: str, template: str, context: Any, tree: Any) -> None:
    """The book has no live kernel, and Thebe's scripts only raise an error on every page."""
    scripts = context["script_files"]
    scripts[:] = [s for s in scripts if "thebe" not in f"{s.filename}{s.attributes}".lower()]


def _reread_all(app: Sphinx, env: Any, *changes: set[str]) -> list[str]:
    """Sphinx cannot see that a chapter's results have changed."""
    return list(env.found_docs)


def _chapters(app: Sphinx, docname: str) -> list[Executed]:
    executed = app.config.horw_executed
    folder = posixpath.dirname(docname)
    return [Executed(Path(executed[page]), posixpath.relpath(page, folder)) for page in executed]


def _keeps_link(app: Sphinx, docname: str, link: str) -> bool:
    """Say whether a link stays one. That to a page which the contents leave out becomes words.

    In a whole book, a link to a page that never existed stays, so that Sphinx reports the mistake.
    """
    file = posixpath.normpath(posixpath.join(posixpath.dirname(docname), link))
    if posixpath.splitext(file)[0] in app.env.found_docs:
        return True
    left_out = any(Path(book, file).is_file() for book in (app.srcdir, BUNDLED))
    return len(app.env.found_docs) > 1 and not left_out


def _hand_over(app: Sphinx, docname: str, source: list[str]) -> None:
    executed = app.config.horw_executed
    name = posixpath.basename(docname)
    citations = Citations(Path(app.env.doc2path(docname)), ON_THE_SITE)
    listed_elsewhere = BIBLIOGRAPHY.with_suffix("").as_posix() in app.env.found_docs

    def finish(text: str) -> str:
        filled = citations.convert(fill(text, _chapters(app, docname)))
        keep = partial(_keeps_link, app, docname)
        return cross_link(filled, keep, app.config.horw_figure_numbers)

    if docname not in executed:
        source[0] = finish(source[0])
        if citations.works and not listed_elsewhere:
            source[0] += f"\n\n{OWN_LIST}"
        return
    notebook = nbformat.read(Path(executed[docname], f"{name}.ipynb"), as_version=4)
    for place, cell in enumerate(notebook.cells, 1):
        cell.metadata.place = place
        if cell.cell_type == "markdown":
            spell_out_attachments(cell)
    if not app.config.horw_solutions:
        notebook.cells = [cell for cell in notebook.cells if "solution" not in tags(cell)]
    rewrite(notebook, lambda text: protect_formulas(finish(text)))
    notebook.cells = list(page_cells(notebook, name))
    if citations.works and not listed_elsewhere:
        notebook.cells.append(nbformat.v4.new_markdown_cell(OWN_LIST))
    # A warning then names the cell as its author counts, whatever the page has added or moved.
    places = [cell.metadata.pop("place", 0) for cell in notebook.cells]
    notebook.metadata.source_map = [place * LINES_PER_CELL for place in places]
    for cell in notebook.cells:
        if app.builder.name == "singlehtml" and "hide-input" in tags(cell):  # paper does not unfold
            cell.metadata.tags = ["remove-input"]
    source[0] = nbformat.writes(notebook)


def _keep_punctuation(app: Sphinx, tree: nodes.document) -> None:
    """Tie a formula to the mark after it. A browser would start a new line with the comma."""
    for formula in list(tree.findall(nodes.math)):
        sentence = formula.parent
        # Texts are strings, so looking one up would find any equal one: we go by position.
        place = sentence.index(formula)
        after = sentence[place + 1] if place + 1 < len(sentence) else None
        mark = re.match(r"[.,;:?)]+", after) if isinstance(after, nodes.Text) else None
        if after and mark:
            together = nodes.inline("", "", formula, nodes.Text(mark[0]), classes=["unbroken"])
            sentence[place : place + 2] = [together, nodes.Text(after[mark.end() :])]


def _copy_mathjax(static: Path) -> None:
    """Its menu loads more parts on demand, and remembers to: with one missing, no formula shows."""
    files = distribution("sphinx-mathjax-offline").files or []
    script = Path(str(next(file.locate() for file in files if file.name == MATHJAX)))
    for part in ("a11y", "input", "output", "sre", "ui"):
        shutil.copytree(script.parent / part, static / part, dirs_exist_ok=True)
    shutil.copyfile(script, static / MATHJAX)


def _write_saving_script(download: Path) -> None:
    """A page that is opened from a file can neither save nor read another, but may run a script."""
    arguments = json.dumps([download.name, download.read_text("utf-8")])
    Path(f"{download}.js").write_text(f"saveText(...{arguments});\n", "utf-8")


def _publish(app: Sphinx, failure: Exception | None) -> None:
    if failure or app.builder.format != "html":
        return
    site = Path(app.outdir)
    solutions = app.config.horw_solutions
    verdicts = []
    _copy_mathjax(site / "_static")
    for page, folder in app.config.horw_executed.items():
        made = Path(folder)
        beside = site if app.builder.name == "singlehtml" else (site / page).parent
        shutil.rmtree(beside / RESULTS / made.name, ignore_errors=True)
        copy_results(made, beside, solutions)
        for path in made.glob(f"{RESULTS}/*/{VERDICTS}"):
            verdicts += read_json(path)
        # The download button then gives the notebook as it was run for this page.
        download = site / "_sources" / f"{page}.ipynb"
        if download.is_file():
            source = Path(app.srcdir, f"{page}.ipynb")
            alone = portable(source, _chapters(app, page), solutions, with_results=False)
            write_notebook(download, alone)
            _write_saving_script(download)
    if verdicts:
        write_json(site / VERDICTS, verdicts)


def setup(app: Sphinx) -> dict[str, Any]:
    """Register the extension."""
    app.setup_extension("horwbook.site.repository")
    app.setup_extension("sphinxcontrib.bibtex")
    app.setup_extension("sphinx.ext.napoleon")  # it brings autodoc
    app.add_config_value("horw_executed", {}, "env")
    app.add_config_value("horw_solutions", True, "env")
    app.add_config_value("horw_figure_numbers", True, "env")
    app.add_directive("saved-figure", SavedFigure)
    app.add_transform(AsInJupyterLab)
    app.add_css_file("horw.css")
    app.add_js_file("horw.js", priority=100)  # before MathJax
    app.connect("config-inited", _configure)
    app.connect("config-inited", set_switches)
    app.connect("config-inited", _find_bibliography)
    app.connect("config-inited", _configure_reference)
    app.connect("autodoc-skip-member", _skip_bare_fields)
    app.connect("env-get-outdated", _reread_all)
    app.connect("source-read", _hand_over)
    app.connect("doctree-read", _keep_punctuation)
    app.connect("html-page-context", _drop_thebe, priority=900)
    app.connect("build-finished", _publish)
    return {"parallel_read_safe": True}

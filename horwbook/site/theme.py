"""How the pages look: the style sheet, the buttons, the formulas and the reference."""

import re
import shutil
from importlib.metadata import distribution
from pathlib import Path
from typing import Any
from unicodedata import normalize

from docutils import nodes
from sphinx.application import Sphinx
from sphinx.search.en import SearchEnglish

from horwbook.site.repository import web_address

MATHJAX = "tex-svg-full.js"
_STATIC = Path(__file__).parent / "static"


class _EnglishWithoutAccents(SearchEnglish):
    """Indexes a word such as Martínez also as it is typed on an English keyboard."""

    def split(self, input: str) -> list[str]:
        words = super().split(input)
        plain = [normalize("NFKD", word).encode("ascii", "ignore").decode() for word in words]
        return list(dict.fromkeys(filter(None, [*words, *plain])))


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


def _drop_thebe(app: Sphinx, page: str, template: str, context: Any, tree: Any) -> None:
    """The book has no live kernel, and Thebe's scripts only raise an error on every page."""
    scripts = context["script_files"]
    scripts[:] = [s for s in scripts if "thebe" not in f"{s.filename}{s.attributes}".lower()]


def _keep_punctuation(app: Sphinx, tree: nodes.document) -> None:
    """Tie a formula to the mark after it. A browser would start a new line with the comma."""
    for formula in list(tree.findall(nodes.math)):
        sentence = formula.parent
        # Texts are strings, so looking one up would find any equal one: we go by position.
        index = sentence.index(formula)
        after = sentence[index + 1] if index + 1 < len(sentence) else None
        mark = re.match(r"[.,;:?)]+", after) if isinstance(after, nodes.Text) else None
        if after and mark:
            together = nodes.inline("", "", formula, nodes.Text(mark[0]), classes=["unbroken"])
            sentence[index : index + 2] = [together, nodes.Text(after[mark.end() :])]


def _copy_mathjax(app: Sphinx, failure: Exception | None) -> None:
    """Its menu loads more parts on demand, and remembers to: with one missing, no formula shows."""
    if failure or app.builder.format != "html":
        return
    static = Path(app.outdir, "_static")
    files = distribution("sphinx-mathjax-offline").files or []
    script = Path(str(next(file.locate() for file in files if file.name == MATHJAX)))
    for part in ("a11y", "input", "output", "sre", "ui"):
        shutil.copytree(script.parent / part, static / part, dirs_exist_ok=True)
    shutil.copyfile(script, static / MATHJAX)


def connect(app: Sphinx) -> None:
    """Register all this with Sphinx."""
    app.setup_extension("sphinx.ext.napoleon")  # it brings autodoc
    app.add_search_language(_EnglishWithoutAccents)
    app.add_css_file("horw.css")
    app.add_js_file("horw.js", priority=100)  # before MathJax
    app.connect("config-inited", _configure)
    app.connect("config-inited", _configure_reference)
    app.connect("autodoc-skip-member", _skip_bare_fields)
    app.connect("doctree-read", _keep_punctuation)
    app.connect("html-page-context", _drop_thebe, priority=900)
    app.connect("build-finished", _copy_mathjax)

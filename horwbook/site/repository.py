"""The address of the book's repository, from which the theme makes its buttons.

The theme takes only a web address, and only on a host that it knows. So the address is put in that
form before anything else happens, and one that has no such form is refused.
"""

import os
import re
from pathlib import Path
from typing import TYPE_CHECKING, Any
from urllib.parse import quote

import yaml

from horwbook.errors import UsageError

if TYPE_CHECKING:  # the quick commands import this module, and must not wait for Sphinx
    from sphinx.application import Sphinx

DEFAULT = "HORW_REPOSITORY_URL"  # the variable in which the Pages workflow names its repository
_UNSET = "https://github.com/executablebooks/jupyter-book"  # Jupyter Book's own default
_PROVIDERS = ("bitbucket", "github", "gitlab")  # the theme looks for these words in an address
# Only on these hosts does the web address follow from the one for ssh.
_PUBLIC_HOST = re.compile(
    r"^(?:git@|ssh://git@|https?://(?:www\.)?)(github\.com|gitlab\.com|bitbucket\.org)[:/]"
)
_WEB_ADDRESS = re.compile(r"https?://(?P<host>[\w.-]+)(:\d+)?(?P<path>(/[\w.~-]+){2,})", re.ASCII)


def web_address(configured: object) -> str:
    """Return the web address of the configured repository, or else of the workflow's, or "".

    Examples
    --------
    >>> web_address("git@github.com:you/book.git")
    'https://github.com/you/book'
    """
    is_set = configured and configured != _UNSET
    given = str(configured) if is_set else os.environ.get(DEFAULT, "")
    if not given:
        return ""
    address = _PUBLIC_HOST.sub(r"https://\1/", given).rstrip("/").removesuffix(".git")
    parts = _WEB_ADDRESS.fullmatch(address)
    is_inner_page = parts and (
        "/-/" in parts["path"] or (parts["host"] == "github.com" and parts["path"].count("/") > 2)
    )
    if not parts or is_inner_page:
        origin = "repository.url in _config.yml" if is_set else DEFAULT
        raise UsageError(
            f"{origin} must be the address of a repository's front page, got {given}\n"
            "Write it as https://HOST/OWNER/NAME, or leave it out."
        )
    return address


def repository_of(book: Path) -> str:
    """Return a book's address, and refuse a bad one now, before the chapters have run."""
    try:
        configured = yaml.safe_load((book / "_config.yml").read_bytes())["repository"]["url"]
    except (yaml.YAMLError, KeyError, TypeError):  # it has none; other faults are Jupyter Book's
        configured = None
    return web_address(configured)


def _tell_the_theme(app: "Sphinx", config: Any) -> None:
    options = config.html_theme_options
    if address := web_address(options.get("repository_url")):
        options["repository_url"] = address
        host = address.split("/")[2].lower()
        # The provider chooses an icon and the form of an edit link. Binder needs none.
        provider = next((name for name in _PROVIDERS if name in host), "gitlab")
        options.setdefault("repository_provider", provider)


def _escape_for_binder(app: "Sphinx", page: str, template: str, context: Any, tree: Any) -> None:
    """Binder wants the slashes of a self-hosted address escaped, and the theme leaves them."""
    address = app.config.html_theme_options.get("repository_url") or ""
    as_written = f"/v2/git/{quote(address)}/"
    escaped = f"/v2/git/{quote(address, safe='')}/"
    for menu in context.get("header_buttons", []):
        for button in menu.get("buttons", []):
            if button.get("text") == "Binder":
                button["url"] = button["url"].replace(as_written, escaped)


def connect(app: "Sphinx") -> None:
    """Register all this with Sphinx."""
    app.connect("config-inited", _tell_the_theme, priority=50)  # before any chapter is executed
    app.connect("html-page-context", _escape_for_binder, priority=950)  # once the buttons are made

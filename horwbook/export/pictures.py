"""The pictures to which Markdown refers, which must go wherever their text goes."""

import base64
import html
import mimetypes
import re
from collections.abc import Callable
from pathlib import Path
from urllib.parse import unquote

from horwbook.export.markdown import sub_prose
from horwbook.notebook.source import Cell

ATTACHMENT = "attachment:"
_ADDRESSES = ("bracketed", "plain", "defined", "quoted", "single", "unquoted")
_PICTURE = (
    r"!\[(?:[^\[\]]|\[[^\[\]]*\])*\]\(\s*"
    r"(?:<(?P<bracketed>[^<>\n]+)>|(?P<plain>(?:[^\s()]|\([^\s()]*\))+))"
    r"|^ {0,3}\[[^\[\]]+\]: *(?P<defined>\S+\.(?i:png|jpe?g|gif|svg|webp))(?!\S)"
    r"|<(?i:(?:img|video|audio|source)\b[^<>]*?\ssrc)\s*=\s*"
    r"""(?:"(?P<quoted>[^"]+)"|'(?P<single>[^']+)'|(?P<unquoted>[^\s"'<>]+))[^<>]*"""
)


def readdress(text: str, change: Callable[[str], str | None]) -> str:
    """Give each picture the address that `change` returns for its present one, unless None."""

    def replace(found: re.Match[str]) -> str:
        group = next(name for name in _ADDRESSES if found[name])
        address = change(html.unescape(found[group]))
        before = found.string[found.start() : found.start(group)]
        after = found.string[found.end(group) : found.end()]
        return before + (address or found[group]) + after

    return sub_prose(_PICTURE, replace, text)


def local_file(address: str, folder: Path) -> Path | None:
    """Return the file that an address names, whether it exists or not; None for a URL."""
    if re.match(r"[a-zA-Z][\w+.-]+:|//", address):
        return None
    return folder / unquote(re.split("[?#]", address)[0])


def bundle_of(content: bytes, name: str) -> dict[str, str]:
    """Return a file's content in the form in which a notebook holds an attachment."""
    kind, _ = mimetypes.guess_type(name)
    return {kind or "image/png": base64.b64encode(content).decode()}


def data_url(bundle: dict[str, str]) -> str:
    """Return an address that holds the picture itself."""
    kind, lines = next(iter(bundle.items()))
    content = "".join(lines)
    if content.lstrip().startswith("<"):  # some editors keep an SVG as text
        content = base64.b64encode(content.encode()).decode()
    return f"data:{kind};base64,{''.join(content.split())}"


def file_url(path: Path) -> str:
    """Return such an address for a file."""
    return data_url(bundle_of(path.read_bytes(), path.name))


def attach_pictures(cell: Cell, folder: Path) -> None:
    """Put into a Markdown cell the pictures that it takes from files, as if they were pasted."""

    def attach(address: str) -> str | None:
        path = local_file(address, folder)
        if not (path and path.is_file()):
            return None
        bundle = bundle_of(path.read_bytes(), path.name)
        if not next(iter(bundle)).startswith("image/"):
            return None
        attachments = cell.setdefault("attachments", {})
        name = re.sub(r"[^\w.-]", "-", address, flags=re.ASCII)
        while attachments.setdefault(name, bundle) != bundle:  # another picture has that name
            name = f"other-{name}"
        return ATTACHMENT + name

    cell["source"] = readdress(cell["source"], attach)


def inline_attachments(cell: Cell, prefix: str = "") -> None:
    """Write each pasted picture's data in the place of its name, for a reader of no attachments."""
    pasted = cell.pop("attachments", {})

    def spell_out(address: str) -> str | None:
        name = address.removeprefix(ATTACHMENT)
        bundle = pasted.get(name) or pasted.get(unquote(name))
        return prefix + data_url(bundle) if bundle and name != address else None

    cell["source"] = readdress(cell["source"], spell_out)

"""GML. Tools disagree on how to write its keys and numbers, so we look only for the few we need."""

import html
import re
from collections.abc import Hashable, Iterator

from horwdata.formats.files import FormatError, Simplices, limit_nesting, notice, shown
from horwdata.formats.graphs import by_names

# A comment, a text, a bracket or a word. In GML itself a backslash is a letter like any other.
_TOKEN = re.compile(r'#.*|"[^"]*+"(?![^\s\]])|[\[\]]|[^\s\[\]]+')
# Some tools put a backslash before a quote that is inside a text.
_TOKEN_WITH_ESCAPES = re.compile(r'#.*|"(?:[^"\\]|\\.)*+"(?![^\s\]])|"[^"]*+"|[\[\]]|[^\s\[\]]+')
_KEYS = ("id", "label", "source", "target", "directed", "weight", "value")


def _quote_gephis_ids(text: str) -> str:
    """Gephi writes an id as the rest of its line, with no quotes, even if it is a whole phrase."""
    if not re.search(r'Creator "?Gephi', text[:200]):
        return text
    line = r"(?m)^([ \t]*+(?:id|source|target) )(.*)"
    return re.sub(line, lambda found: f'{found[1]}"{html.escape(found[2].strip())}"', text)


def _tokens(text: str) -> Iterator[str]:
    """Cut a file by GML's own rule, unless that leaves a quote which bounds no text."""

    def cut(pattern: re.Pattern[str]) -> Iterator[str]:
        return (found[0] for found in pattern.finditer(text) if not found[0].startswith("#"))

    has_stray_quotes = any('"' in re.sub(r'^"[^"]*"$', "", token) for token in cut(_TOKEN))
    return cut(_TOKEN_WITH_ESCAPES if has_stray_quotes else _TOKEN)


def _blocks(text: str) -> Iterator[tuple[list[str], dict[str, str]]]:
    """Yield each pair of brackets as it closes: the names that lead to it, and its values."""
    names: list[str] = []
    values: list[dict[str, str]] = [{}]
    key = ""
    for token in _tokens(text):
        if token == "[":
            names.append(key.lower())
            values.append({})
            limit_nesting(len(names))
        elif token == "]":
            if not names:
                raise FormatError("it is not valid GML: a bracket is closed that was not opened")
            yield names, values.pop()
            names.pop()
        elif key in _KEYS:
            values[-1].setdefault(key, token)
            token = ""  # a value is never the next key
        key = token
    if names:
        raise FormatError(
            f"it is not valid GML: the bracket after {shown(names[-1])} is not closed"
        )


def _value(token: str) -> Hashable:
    word = html.unescape(token[1:-1]) if token.startswith('"') else token
    return int(word) if re.fullmatch(r"[-+]?[0-9]{1,99}", token) else word


def gml(text: str) -> Simplices:
    """Read the edges and the vertices of one graph."""
    edges = Simplices()
    labels: dict[Hashable, Hashable] = {}
    ignored = set()
    graphs = 0

    def vertex(values: dict[str, str], key: str, kind: str) -> str:
        if key not in values:
            raise FormatError(f"it is not valid GML: one {kind} has no {key}")
        return str(_value(values[key]))

    for names, values in _blocks(_quote_gephis_ids(text)):
        if names == ["graph", "node"]:
            node = vertex(values, "id", "node")
            if node in labels:
                raise FormatError(f"it is not valid GML: two nodes have the id {shown(node)}")
            labels[node] = _value(values.get("label", ""))
        elif names == ["graph", "edge"]:
            edges.append([vertex(values, end, "edge") for end in ("source", "target")])
            if {values.get("weight"), values.get("value")} - {None, "1", "1.0"}:
                ignored.add("weights")
        elif names == ["graph"]:
            graphs += 1
        if values.get("directed") == "1":
            ignored.add("directions")

    if graphs != 1:
        raise FormatError(
            "it holds several graphs. Save one alone." if graphs else "it holds no graph"
        )
    for edge in edges:
        for end in edge:
            if end not in labels:
                raise FormatError(f"it is not valid GML: no node has an edge's end, {shown(end)}")
    for name in sorted(ignored):
        notice(f"The {name} are ignored.")
    return by_names(edges + [[node] for node in labels], labels)

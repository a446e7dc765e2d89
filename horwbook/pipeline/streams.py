"""What a cell printed, as it looks when the cell has ended."""

import re
from collections.abc import Iterable
from itertools import groupby
from typing import Any


def _overwritten(line: str) -> str:
    """Return what is left of a line in which carriage returns and backspaces move the cursor."""
    shown, cursor = "", 0
    for piece in re.split("([\r\b])", line):
        if piece == "\r":
            cursor = 0
        elif piece == "\b":
            cursor = max(cursor - 1, 0)
        else:
            shown = shown[:cursor] + piece + shown[cursor + len(piece) :]
            cursor += len(piece)
    return shown


def join_streams(outputs: Iterable[dict[str, Any]]) -> list[dict[str, Any]]:
    """Join the pieces that a stream printed between other outputs, so that progress is one line."""
    joined: list[dict[str, Any]] = []
    for printed, group in groupby(outputs, lambda output: output["output_type"] == "stream"):
        if not printed:
            joined += group
            continue
        texts: dict[str, str] = {}
        for output in group:
            texts[output["name"]] = texts.get(output["name"], "") + "".join(output["text"])
        for name, text in texts.items():
            shown = "\n".join(map(_overwritten, text.split("\n")))
            joined.append({"output_type": "stream", "name": name, "text": shown})
    return joined

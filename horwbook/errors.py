"""Failures that are reported in a line or two, with no traceback."""

from collections.abc import Iterable
from difflib import get_close_matches


class UsageError(ValueError):
    """What was asked for is refused, before any work."""


class BuildError(RuntimeError):
    """The work began, and failed."""


def suggest(name: str, known: Iterable[str]) -> str:
    """Return the likeliest meaning of a misspelt name, or else all the choices."""
    choices = list(known)
    close = get_close_matches(name.lower(), choices, 1)
    return f"Did you mean {close[0]!r}?" if close else f"Choose from: {', '.join(choices)}."

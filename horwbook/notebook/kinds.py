"""Kinds of parameter value. Each reads typed text or a Python value, and checks its range.

The command line, YAML files and papermill all come through here, so that `1e-3`, `010` and
`false` mean the same in each.
"""

import re
from abc import ABC, abstractmethod
from dataclasses import dataclass
from fractions import Fraction
from os import PathLike
from typing import Annotated, Any

import numpy as np
from pydantic import Field, TypeAdapter, ValidationError

from horwbook.errors import UsageError

DECIMAL_COMMA = re.compile(r"\d+,\d+([eE][-+]?\d+)?")


class Kind(ABC):
    """A set of allowed values; `str` describes it."""

    @abstractmethod
    def read(self, name: str, given: Any) -> Any:
        """Return the value meant, or raise UsageError."""

    def refuse(self, name: str, given: Any, hint: str = "") -> UsageError:
        """Return the error for a value outside the set."""
        shown = " ".join(str(given).split())[:60] or "nothing"
        return UsageError(f"{name} must be {self}, got {shown}. {hint}".strip())


def _items(given: Any) -> list[Any]:
    """Split a list, or text such as "[1, 2]", "1,2" or "1 2"; a lone value is a list of one."""
    if isinstance(given, str):
        text = given.strip()
        inner = text[1:-1].strip() if text[:1] + text[-1:] in ("[]", "()") else text
        return re.split(r"\s*[,;]\s*|\s+", inner.removesuffix(",")) if inner else []
    return list(given) if isinstance(given, list | tuple | range | np.ndarray) else [given]


@dataclass(frozen=True)
class Number(Kind):
    """A real or whole number within bounds."""

    least: float
    most: float
    whole: bool = False

    def __str__(self) -> str:
        if self.whole:
            return f"a whole number from {self.least} to {self.most}"
        return f"a number from {self.least:g} to {self.most:g}"

    def read(self, name: str, given: Any) -> Any:
        if isinstance(given, str):
            if self.whole and re.fullmatch(r"\d{1,3}([.,]\d{3})+", given.strip()):
                raise self.refuse(name, given, "Write it with no separator, as in 1000.")
            if not self.whole and DECIMAL_COMMA.fullmatch(given.strip()):
                raise self.refuse(name, given, f"For a decimal write {given.replace(',', '.')}.")
        items = _items(given)
        if len(items) != 1 or isinstance(items[0], bool):
            raise self.refuse(name, given, "It takes one value here." * (len(items) > 1))
        bounds = Field(ge=self.least, le=self.most)
        allowed: Any = Annotated[int, bounds] if self.whole else Annotated[float, bounds]
        try:
            value = items[0]
            if isinstance(value, str) and not value.isdecimal():
                value = float(Fraction(value) if "/" in value else value)
            return TypeAdapter(allowed).validate_python(value) + 0
        except (ValueError, ArithmeticError):
            raise self.refuse(name, given) from None


@dataclass(frozen=True)
class Several(Kind):
    """One number or a list of them; always read as a list, in rising order."""

    item: Number
    most: int

    def __str__(self) -> str:
        return f"{self.item}, or a list of up to {self.most}"

    def read(self, name: str, given: Any) -> list[Any]:
        if isinstance(given, str) and not self.item.whole and "." not in given:
            pair = DECIMAL_COMMA.search(given)
            if pair and (pair[0] == given.strip() or re.search(r"[; ]|,.*,", given.strip())):
                raise UsageError(
                    f"{name} is {given}, which could be a list or have a decimal comma. Write "
                    f"{pair[0].replace(',', '.')} for one number, or "
                    f"[{pair[0].replace(',', ', ')}] for a list."
                )
        items = _items(given)
        if not 0 < len(items) <= self.most:
            raise self.refuse(name, f"{len(items)} values")
        values = [self.item.read(name, item) for item in items]
        if len(set(values)) < len(values):
            raise UsageError(f"{name} has the value {max(values, key=values.count)} more than once")
        return sorted(values)


@dataclass(frozen=True)
class Automatic(Kind):
    """A value, or None to let the chapter choose."""

    kind: Kind

    def __str__(self) -> str:
        return f"{self.kind}, or None"

    def read(self, name: str, given: Any) -> Any:
        unset = given is None or str(given).strip().lower() in ("none", "null", "~", "auto")
        return None if unset else self.kind.read(name, given)


class Realizations(Kind):
    """A number of complexes, or a rule that divides a budget by n."""

    count = Number(2, 10_000_000, whole=True)

    def __str__(self) -> str:
        return f"{self.count}, or a rule like 180000/n"

    def read(self, name: str, given: Any) -> int | str:
        if isinstance(given, str) and (rule := re.fullmatch(r"\s*(\S+?)\s*/\s*n\s*", given)):
            return f"{self.count.read(name, rule[1])}/n"
        return int(self.count.read(name, given))


class Flag(Kind):
    """A switch."""

    def __str__(self) -> str:
        return "true or false"

    def read(self, name: str, given: Any) -> bool:
        try:
            return TypeAdapter(bool).validate_python(given)
        except ValidationError:
            raise self.refuse(name, given) from None


@dataclass(frozen=True)
class Choice(Kind):
    """One of a few words."""

    options: tuple[str, ...]

    def __str__(self) -> str:
        return f"one of {', '.join(self.options)}"

    def read(self, name: str, given: Any) -> str:
        if given not in self.options:
            raise self.refuse(name, given)
        return str(given)


@dataclass(frozen=True)
class Text(Kind):
    """Text, taken as it is; with `several`, a list of such, split at commas."""

    several: bool = False

    def __str__(self) -> str:
        return "text, or a list" if self.several else "text"

    def read(self, name: str, given: Any) -> str | list[str]:
        if self.several:
            items = given.strip("[]").split(",") if isinstance(given, str) else _items(given)
            return [str(item).strip() for item in items]
        if given == "" or not isinstance(given, str | int | PathLike):
            raise self.refuse(name, given)
        return str(given)


class Pair(Kind):
    """An edge of X(n, p)."""

    def __str__(self) -> str:
        return "two different vertices, as in 1,2"

    def read(self, name: str, given: Any) -> tuple[int, ...]:
        vertex = Number(1, 2000, whole=True)
        pair = sorted(vertex.read(f"A vertex of {name}", item) for item in _items(given))
        if len(pair) != 2 or pair[0] == pair[1]:
            raise self.refuse(name, given)
        return tuple(pair)


@dataclass(frozen=True)
class Like(Kind):
    """A parameter that an author has added to a notebook: any value of its default's type."""

    default: Any

    def __str__(self) -> str:
        return f"a value of type {type(self.default).__name__}"

    def read(self, name: str, given: Any) -> Any:
        try:
            if isinstance(self.default, list | tuple) and self.default:
                return [Like(self.default[0]).read(name, item) for item in _items(given)]
            if self.default is None:
                return given
            return TypeAdapter(type(self.default)).validate_python(given)
        except ValidationError:
            raise self.refuse(name, given) from None

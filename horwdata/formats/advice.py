"""Refusals that come with a whole command, and with the reading that this command would give."""

import re
import warnings
from collections.abc import Callable, Iterator
from dataclasses import dataclass, fields, replace
from typing import Any, NamedTuple

from horwdata.formats.description import Reading, spell
from horwdata.formats.files import FormatError
from horwlib.complexes import SimplicialComplex
from horwlib.text import command_line, counted

MAX_DOUBTS = 12  # in one file; with more, it is no table
OPTIONS_THAT_EXIST = (
    "The options --columns, --ignore, --header, --skip, --delimiter and --format say how to read it"
)


@dataclass(frozen=True)
class Options:
    """How a file is to be read; see `read_complex`."""

    format: str | None = None
    header: bool | None = None
    skip: int = 0
    delimiter: str | None = None
    ignore: tuple[int | str, ...] = ()
    encoding: str | None = None
    fill: bool = False
    time: int | str | None = None
    window: float = 0
    max_size: int | None = None
    columns: tuple[int | str, ...] = ()

    def given(self) -> dict[str, Any]:
        """Return those that differ from their defaults."""
        return {
            field.name: getattr(self, field.name)
            for field in fields(self)
            if getattr(self, field.name) != field.default
        }

    def plus(self, more: dict[str, Any]) -> "Options":
        """Return these with some more. Naming the columns makes it needless to ignore any."""
        ignore = () if "columns" in more else (*self.ignore, *more.get("ignore", ()))
        return replace(replace(self, **more), ignore=ignore)


Speller = Callable[[str, Options], list[str]]


def analyze_command(path: str, options: Options) -> list[str]:
    """Spell options for `horw analyze`."""
    words = ["horw", "analyze", f"./{path}" if path.startswith("-") else path]
    for name, value in options.given().items():
        flag = name.replace("_", "-")
        if isinstance(value, bool):
            words.append(f"--{flag}" if value else f"--no-{flag}")
        elif name == "columns":
            words += ["--columns", ",".join(map(str, value))]
        elif name == "ignore":
            for column in value:
                words += ["--ignore", str(column)]
        else:
            words += [f"--{flag}", str(value)]
    return words


class Meaning(NamedTuple):
    """What a sign could mean, and the options for that. A known `outcome` needs no trial."""

    when: str
    options: dict[str, Any]
    outcome: str = ""


class Doubt(FormatError):
    """A sign that a file may be misread, with its meanings, the likeliest first."""

    def __init__(self, sign: str, *meanings: Meaning) -> None:
        super().__init__(sign)
        self.meanings = meanings


class Way(NamedTuple):
    """Options that do read a file, when they are right, and what they give."""

    when: str
    options: Options
    outcome: str


class Advice(FormatError):
    """A refusal, with the ways to read the file after all."""

    def __init__(self, problem: str, path: str = "", *ways: Way) -> None:
        super().__init__(problem, path, *ways)

    def spelt(self, speller: Speller) -> str:
        """Write the message, with commands of a certain kind."""
        problem, path, *ways = self.args
        commands = [
            f"If {way.when}, run `{command_line(speller(path, way.options))}`, which {way.outcome}"
            for way in ways
        ]
        return ". ".join([problem, *(commands or [OPTIONS_THAT_EXIST])]) + "."

    def __str__(self) -> str:
        return self.spelt(analyze_command)


def _outcome(X: SimplicialComplex, reading: Reading) -> str:
    return (
        f"reads {counted(len(X.vertices), 'vertex')}, {counted(len(X.ends), 'edge')} and "
        f"{counted(len(X.sides), 'triangle')}, beginning with {spell(reading.first_simplices[:2])}"
    )


def _are_alike(X: SimplicialComplex) -> bool:
    """Say whether the labels are all whole numbers or all names, with no score or keyword."""
    numbers = [str(label) for label in X.vertices if re.fullmatch(r"[-+]?\d*[.,]?\d+", str(label))]
    return len(numbers) in (0, len(X.vertices)) and all(map(str.isdecimal, numbers))


def advise(
    first: Doubt,
    options: Options,
    read: Callable[[Options], tuple[SimplicialComplex, Reading]],
    name: str,
    path: str,
) -> Advice:
    """Try each meaning of a doubt, and the likeliest of each further one, until the file reads."""
    signs = [str(first)]  # those that are met on the likeliest road

    def follow(doubt: Doubt, so_far: Options, whens: list[str], main: bool) -> Iterator[Way]:
        for place, meaning in enumerate(doubt.meanings if main else doubt.meanings[:1]):
            tried = so_far.plus(meaning.options)
            conditions = [*whens, meaning.when]
            likeliest = main and place == 0
            if meaning.outcome and not whens:
                yield Way(meaning.when, tried, meaning.outcome)
                continue
            try:
                X, reading = read(tried)
            except ValueError as further:
                if likeliest:
                    signs.append(str(further))
                if isinstance(further, Doubt) and len(whens) < MAX_DOUBTS:
                    yield from follow(further, tried, conditions, likeliest)
                continue
            # That format turns every check off, so it must itself be checked.
            unchecked = tried.format == "simplices" and options.format is None
            unsafe = unchecked and (len(signs) > 1 or reading.header or not _are_alike(X))
            if len(X.ends) and not unsafe:
                yield Way(" and ".join(conditions), tried, _outcome(X, reading))

    with warnings.catch_warnings(action="ignore"):
        ways = {way.options: way for way in follow(first, options, [], True)}
    problem = "; ".join(sign.removesuffix(".") for sign in dict.fromkeys(signs))
    return Advice(f"{name}: {problem}", path, *ways.values())

"""From a preset, a file and the command line to checked values for each chapter."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from functools import cache
from typing import Any

from horwbook.build.sources import Book, Notebook, Parameter, tags
from horwbook.errors import UsageError, suggest
from horwbook.notebook.kinds import Number, Several
from horwbook.notebook.parameters import NEEDS, PRESETS, Values, settle
from horwbook.notebook.records import versions
from horwlib._fingerprint import digest, source_digest
from horwlib.book.data import load
from horwlib.sampling import Thinned


@dataclass(frozen=True)
class Job:
    """A chapter, the values of all its parameters, and those that differ from the defaults."""

    notebook: Notebook
    values: Values
    changed: Values
    needs: tuple["Job", ...] = ()  # the chapters whose tables it reads
    data: str = ""  # a digest of the file that it reads

    @property
    def name(self) -> str:
        return self.notebook.name

    def stamp(self) -> str:
        """Digest all that the executed chapter depends on."""
        cells = [(cell.cell_type, cell.source, tags(cell)) for cell in self.notebook.read().cells]
        library = source_digest("**/*.py", "../horwbook/**/*.py", "../chapters/**/*.py")
        needs = [job.stamp() for job in self.needs]
        return digest(cells, self.values, library, versions(), needs, self.data)


def _check_names(declared: Mapping[str, Mapping[str, Parameter]], file: Mapping[str, Any]) -> None:
    shared = list(dict.fromkeys(name for names in declared.values() for name in names))
    for key, entry in file.items():
        if isinstance(entry, dict):
            if key not in declared:
                raise UsageError(f"There is no chapter {key!r}. {suggest(key, declared)}")
            for name in entry:
                if name not in declared[key]:
                    hint = suggest(name, declared[key]) if declared[key] else "It has none."
                    raise UsageError(f"Chapter {key} has no parameter {name!r}. {hint}")
        elif key in declared:
            if entry:
                raise UsageError(f"Under {key}:, give indented lines of the form 'name: value'")
        elif key not in shared:
            raise UsageError(f"No chapter has a parameter {key!r}. {suggest(key, shared)}")


def _shared(
    chapter: str, name: str, parameter: Parameter, given: Any, tell: Callable[[str], None]
) -> Any:
    """Read a value set for the whole book; a chapter that shows one value takes a list's least."""
    try:
        if name in ("n", "p", "q") and isinstance(parameter.kind, Number):
            loose = type(parameter.kind)()
            given, *others = Several(loose, 200).read(name, given)
            if others:
                tell(f"Chapter {chapter} shows one value of {name}, and takes {given}.")
        return parameter.kind.read(name, given)
    except UsageError as error:
        way_out = f"To set it for this chapter alone, put it under '{chapter}:'."
        raise UsageError(f"Chapter {chapter}: {error}\n{way_out}") from None


def _data(chapter: str, values: Values) -> str:
    """Read a chapter's file now, so that a bad one is refused before any work."""
    if chapter != "own_data" or values["path"] is None:
        return ""
    try:
        X, notices = load(values)
        if not X.edges:
            raise ValueError(f"{values['path']} has no edges to walk on")
    except ValueError as error:
        hint = "\nIn this chapter an option is a parameter: write --header as -p header true."
        raise UsageError(f"Chapter {chapter}: {error}{hint * (' --' in str(error))}") from None
    return digest(Thinned(X).key, notices)


def make_jobs(
    book: Book,
    chapters: Iterable[str],
    preset: str = "standard",
    file: Mapping[str, Any] | None = None,
    typed: Mapping[str, Values] | None = None,
    tell: Callable[[str], None] = print,
) -> list[Job]:
    """Resolve the parameters of some chapters.

    Each source overrides those before it: defaults, the preset, the file's top level, the
    file's section for the chapter, and the values typed for the chapter.
    """
    file, typed, notebooks = file or {}, typed or {}, book.notebooks()
    declared = {name: notebook.parameters() for name, notebook in notebooks.items()}
    _check_names(declared, file)
    _check_names(declared, typed)
    notices: list[str] = []

    @cache
    def make(chapter: str) -> Job:
        own, values, changed = {**(file.get(chapter) or {}), **typed.get(chapter, {})}, {}, {}
        for name, parameter in declared[chapter].items():
            given = own.get(name, PRESETS[preset].get(chapter, {}).get(name, parameter.default))
            if name in file and name not in own:
                given = _shared(chapter, name, parameter, file[name], notices.append)
            try:
                values[name] = parameter.kind.read(name, given)
            except UsageError as error:
                raise UsageError(f"Chapter {chapter}: {error}") from None
            if values[name] != parameter.default:
                changed[name] = values[name]
        settle(chapter, values)
        needs = tuple(make(other) for other in NEEDS.get(chapter, ()) if other in notebooks)
        return Job(notebooks[chapter], values, changed, needs, _data(chapter, values))

    jobs = [make(chapter) for chapter in chapters]
    for notice in notices:
        tell(notice)
    return jobs

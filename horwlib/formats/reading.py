"""Telling the formats apart."""

import os
import re
from collections.abc import Hashable, Sequence
from pathlib import Path

from horwlib._checks import whole
from horwlib.complexes import SimplicialComplex
from horwlib.formats import scholp, structured, tables
from horwlib.formats.cells import DELIMITERS
from horwlib.formats.files import FormatError, read_text

FORMATS = ("hif", "xgi", "scholp", "simplices", "membership", "groups")


def read_complex(
    path: str | os.PathLike[str],
    *,
    format: str | None = None,
    header: bool | None = None,
    skip: int = 0,
    delimiter: str | None = None,
    ignore: int | str | Sequence[int | str] = (),
    encoding: str | None = None,
) -> SimplicialComplex:
    """Read a complex from a file, gzipped or not. A larger simplex brings all its faces.

    Whatever is ignored or assumed is reported as a `FormatNotice` warning. Messages spell the
    options as on the command line: ``--no-header`` is ``header=False``.

    Parameters
    ----------
    path
        HIF, XGI JSON, either file of a ScHoLP pair or their folder, or a table in text or CSV.
    format
        "hif", "xgi", "scholp", "simplices" (one a line), "membership" (a node and a group a
        line) or "groups" (the other way round). By default it is detected.
    header
        Whether a table begins with the names of its columns. By default it is detected.
    skip
        Lines to drop from the top of a table.
    delimiter
        One character, or "tab", "semicolon", "comma", "pipe" or "space".
    ignore
        Columns to leave out: by name, by number from 1, or "last".
    encoding
        By default UTF-8, UTF-16 or UTF-32 as the file shows, and otherwise Windows-1252.

    Raises
    ------
    FormatError
        If the file is malformed, ambiguous or past a limit.
    OSError
        If it cannot be opened.
    """
    path, skip = Path(path), whole("skip", skip, 0)
    columns = [ignore] if isinstance(ignore, int | str) else list(ignore)
    if format is not None and format not in FORMATS:
        raise ValueError(f"format must be one of {', '.join(FORMATS)}; got {format!r}")
    if delimiter is not None:
        delimiter = DELIMITERS.get(delimiter, delimiter.replace("\\t", "\t"))
        if len(delimiter) != 1 or delimiter in '"\r\n':
            raise ValueError(f"delimiter must be one character, or one of {', '.join(DELIMITERS)}")
    path.stat()  # a missing file is an OSError, whatever its name suggests

    def not_a_table(simplices: list[list[Hashable]]) -> SimplicialComplex:
        if header is not None or skip or delimiter or columns:
            raise FormatError("--header, --skip, --delimiter and --ignore apply only to tables")
        return SimplicialComplex(simplices)

    try:
        if format in (None, "scholp") and (pair := scholp.find_pair(path)):
            return not_a_table(scholp.scholp_simplices(pair, encoding))
        text = read_text(path, encoding)
        lone = (
            format is None and scholp.PART.fullmatch(path.name) and not re.search(r"[^\d\n]", text)
        )
        if format == "scholp" or lone:
            raise FormatError("a ScHoLP pair needs both NAME-nverts.txt and NAME-simplices.txt")
        json = {".json", ".hif"} & {*map(str.lower, path.suffixes)} or re.match(
            r'\s*(\{\s*("[^"]*"\s*:|\})|\[\s*[\[{])', text
        )
        if format in ("hif", "xgi") or (format is None and json):
            document = structured.parse_json(text)
            xgi = format == "xgi" or (format is None and "edge-dict" in document)
            return not_a_table(
                (structured.xgi_simplices if xgi else structured.hif_simplices)(document)
            )
        return SimplicialComplex(
            tables.table_simplices(text, format, delimiter, header, skip, columns)
        )
    except ValueError as error:
        raise FormatError(f"{path.name}: {error}") from None

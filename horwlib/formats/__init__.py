"""Complexes from files and from other libraries, and back to HIF."""

from horwlib.formats.files import FormatError, FormatNotice
from horwlib.formats.objects import to_complex
from horwlib.formats.reading import read_complex
from horwlib.formats.structured import write_hif

__all__ = ["FormatError", "FormatNotice", "read_complex", "to_complex", "write_hif"]

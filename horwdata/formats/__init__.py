"""Complexes from files and from other libraries, and back to HIF."""

from horwdata.formats.files import FormatError, FormatNotice
from horwdata.formats.objects import to_complex
from horwdata.formats.reading import read_complex
from horwdata.formats.structured import write_hif

__all__ = ["FormatError", "FormatNotice", "read_complex", "to_complex", "write_hif"]

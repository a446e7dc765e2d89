"""Names that notebooks and copies of the book in format 1 import. Each module only forwards."""

from horwbook.notebook.folders import find_book, share_modules

share_modules(find_book())

"""What notebooks and copies of the book in format 1 import, under the name `horwlib.book`."""

from horwbook.notebook.folders import find_book, share_modules

share_modules(find_book())

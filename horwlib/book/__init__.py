"""Names that notebooks and copies of the book in format 1 import. Each module only forwards."""

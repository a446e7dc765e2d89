"""A notebook as it leaves the book: with its pictures, its citations and no dead link."""

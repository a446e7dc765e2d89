"""One's own data: `formats` reads a complex from a file, and `analysis` reports on it.

No figure of the paper needs this package. `horwlib` offers its public names too, as in
`hw.read_complex` and `hw.analyze`, and imports it only when one of them is used.
"""

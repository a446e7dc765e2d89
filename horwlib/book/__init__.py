"""The book's machinery: parameters, execution and pages.

Notebooks use `chapter`, `claims`, `data`, `explorer`, `peaks` and `prose`. The other modules serve
the `horw` command, and are not part of the public interface.
"""

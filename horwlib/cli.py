"""Forwards to `horwbook.cli`, for scripts and installations that name this module."""

from horwbook.cli import main

__all__ = ["main"]

if __name__ == "__main__":
    raise SystemExit(main())

"""Printing the book with Chromium."""

import os
import shutil

_NAMES = ("chromium", "chromium-browser", "google-chrome", "google-chrome-stable", "chrome")


def find_chromium() -> str | None:
    """Return the browser that HORW_CHROMIUM names, or else one on PATH."""
    names = [os.environ["HORW_CHROMIUM"]] if "HORW_CHROMIUM" in os.environ else _NAMES
    return next(filter(None, map(shutil.which, names)), None)

"""Turns parameterized notebooks into a site, runs, handouts and a PDF."""

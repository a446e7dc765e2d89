"""From executed chapters to pages, with Sphinx, and to a PDF, with Chromium."""

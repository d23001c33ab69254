"""Presents results as terminal text, Markdown, CSV, charts and HTML."""

"""Measurements of speed and accuracy. Each module has a ``report`` that returns Markdown."""

"""Regenerate a paper's tables from its manifest, and judge each printed cell."""

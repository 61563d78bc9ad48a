"""Typed, immutable data. Knows nothing of files."""

"""Deck tree to checked model: every rule about input, once."""

from framecli.builder.deck import build, expectation

__all__ = ["build", "expectation"]

"""Deck tree to checked model: every rule about input, once."""

from framecli.builder.deck import (
    build,
    build_expanded,
    declared_sections,
    expanded_tree,
    expectation,
    expects_invalid,
    section_forces,
)

__all__ = [
    "build",
    "build_expanded",
    "declared_sections",
    "expanded_tree",
    "expectation",
    "expects_invalid",
    "section_forces",
]

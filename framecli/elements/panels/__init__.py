"""Flat shell elements: the cells of the panels' meshes."""

from framecli.elements.panels.panel_set import PanelSet

__all__ = ["PanelSet"]

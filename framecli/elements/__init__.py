"""Stiffness, equivalent loads and recovery, one family of elements at a time."""

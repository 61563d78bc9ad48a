"""Freedoms, constraints, assembly, factorisations and mechanisms."""

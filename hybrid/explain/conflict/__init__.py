"""Finds a minimal set of rows of the full form that cannot all hold."""

"""Holds `solve` to exact arithmetic on small random programs with awkward numbers."""

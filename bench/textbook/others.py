"""Seeded data for three more models, with no planted answer."""

GENERATORS = {}

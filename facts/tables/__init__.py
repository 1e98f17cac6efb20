"""Batches of rows into SQLite tables, and the checks on them."""

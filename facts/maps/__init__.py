"""Maps: where each relation is in a source that has its own names."""

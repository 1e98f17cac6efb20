"""Readers turn a source into a stream of batches; see batch.py."""

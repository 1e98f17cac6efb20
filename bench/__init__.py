"""Experiments in batch, their reports, and the papers' tables."""

from .running.batch import Batch, Watcher, run_suite

__all__ = ["Batch", "Watcher", "run_suite"]

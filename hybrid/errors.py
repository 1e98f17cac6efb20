"""Errors of the framework. Bad data and bad usage are facts.DataError; these add to it."""

import inspect
from pathlib import Path

from ..facts import DataError, Place, Problem

_PACKAGE = str(Path(__file__).parent)


def caller_place() -> Place | None:
    """The nearest line on the stack that belongs to a model and not to the framework."""
    frame = inspect.currentframe()
    while frame is not None and frame.f_code.co_filename.startswith(_PACKAGE):
        frame = frame.f_back
    return None if frame is None else Place(frame.f_code.co_filename, frame.f_lineno)


def mistake(cause: str, remedy: str, place: Place | None = None) -> DataError:
    """A mistake in a declaration, pointing at the line that made it."""
    return DataError([Problem(cause, remedy, place or caller_place())])


class SolveError(Exception):
    """The solver crashed, or a plan or a bound failed its check."""


class OutOfMemory(SolveError):
    """The run needed more memory than it was allowed."""
